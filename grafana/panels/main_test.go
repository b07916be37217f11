package main

import (
	"bytes"
	"os"
	"testing"

	. "github.com/drawbar-rail/drawbar/internal/testkit/fixture"
)

func TestTheCommittedDashboardsAreThoseGenerated(t *testing.T) {
	files := Must(generate())(t)
	committed := Must(os.ReadDir("../dashboards"))(t)
	if len(committed) != len(files) {
		t.Errorf("%d dashboards are committed, and %d generated", len(committed), len(files))
	}
	for name, content := range files {
		if !bytes.Equal(Must(os.ReadFile("../dashboards/"+name))(t), content) {
			t.Errorf("%s is out of date; run go generate ./grafana", name)
		}
	}
}
