package main

import "testing"

func TestWhatGitDescribesBecomesASemanticVersion(t *testing.T) {
	for described, want := range map[string]string{
		"v1.2.3":                  "1.2.3",
		"0.0.0":                   "0.0.0",
		"v1.2.3-4-g0a1b2c3-dirty": "1.2.3-4-g0a1b2c3-dirty",
		"0123456":                 "0.0.0-dev-0123456",
		"try/1":                   "0.0.0-dev-try-1",
	} {
		if got := semanticVersion(described); got != want {
			t.Errorf("%s becomes %s, want %s", described, got, want)
		}
	}
}
