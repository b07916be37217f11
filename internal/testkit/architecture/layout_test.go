package architecture_test

import (
	"slices"
	"strings"
	"testing"
)

// The work of these folders belongs in packages below them, so that a folder's listing shows the order of its steps.
func TestTheLargeFoldersKeepFewFilesAtTheirTop(t *testing.T) {
	const mostSourceFiles = 16 // about fifteen, and doc.go
	for _, folder := range []string{"analytics", "web", "replay", "optimizer"} {
		top := packagesIn(t, folder)[folder]
		files := slices.Concat(top.GoFiles, top.IgnoredGoFiles)
		files = slices.DeleteFunc(files, func(name string) bool { return strings.HasSuffix(name, "_test.go") })
		if len(files) > mostSourceFiles {
			t.Errorf("%s/ has %d source files at its top, and may have %d; move a step into a package below it",
				folder, len(files), mostSourceFiles)
		}
	}
}
