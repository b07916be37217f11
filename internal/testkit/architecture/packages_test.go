// Package architecture_test holds the code to the rules of docs/contributor/architecture.md.
//
//	imports_test.go    which folder may import which, and what must do no input or output
//	layout_test.go     how many files the large folders may keep at their top
//	promise_test.go    what a release has promised to keep working
//	packages_test.go   the list of the module's packages, for the tests above
package architecture_test

import (
	"bytes"
	"encoding/json"
	"fmt"
	"os/exec"
	"slices"
	"strings"
	"sync"
	"testing"

	. "github.com/drawbar-rail/drawbar/internal/testkit/fixture"
)

const module = "github.com/drawbar-rail/drawbar/"

// goPackage is what go list tells of a package, without its tests.
type goPackage struct {
	ImportPath string
	// Imports are the direct imports. Deps also has all that those import in turn.
	Imports, Deps []string
	// IgnoredGoFiles are the source files for other systems.
	GoFiles, IgnoredGoFiles []string
}

// listPackages runs go list once, for all the tests.
var listPackages = sync.OnceValues(func() ([]byte, error) {
	const fields = "-json=ImportPath,Imports,Deps,GoFiles,IgnoredGoFiles"
	list := exec.Command("go", "list", fields, module+"...")
	var complaints bytes.Buffer
	list.Stderr = &complaints
	printed, err := list.Output()
	if err != nil {
		return nil, fmt.Errorf("go list: %w\n%s", err, &complaints)
	}
	return printed, nil
})

// packages returns the module's packages by their path within it, such as "analytics/report".
func packages(t *testing.T) map[string]goPackage {
	t.Helper()
	all := map[string]goPackage{}
	decoder := json.NewDecoder(bytes.NewReader(Must(listPackages())(t)))
	for decoder.More() {
		var p goPackage
		Check(t, decoder.Decode(&p))
		all[strings.TrimPrefix(p.ImportPath, module)] = p
	}
	if len(all["cmd/drawbar"].Deps) == 0 {
		t.Fatal("go list did not give the program")
	}
	return all
}

// packagesIn returns the packages in a folder and below it. It fails the test if there is none,
// so that a rule does not pass unnoticed after its folder has moved.
func packagesIn(t *testing.T, folder string) map[string]goPackage {
	t.Helper()
	found := map[string]goPackage{}
	for path, p := range packages(t) {
		if isIn(path, folder) {
			found[path] = p
		}
	}
	if len(found) == 0 {
		t.Fatalf("there is no package in %s/", folder)
	}
	return found
}

// isIn reports whether an import path is one of the folders, or lies below one.
func isIn(path string, folders ...string) bool {
	return slices.ContainsFunc(folders, func(folder string) bool {
		return path == folder || strings.HasPrefix(path, folder+"/")
	})
}

// topFolder returns the first element of a path.
func topFolder(path string) string {
	folder, _, _ := strings.Cut(path, "/")
	return folder
}

// ours keeps the import paths that are in this module, and makes them relative to it.
func ours(importPaths []string) (paths []string) {
	for _, importPath := range importPaths {
		if path, found := strings.CutPrefix(importPath, module); found {
			paths = append(paths, path)
		}
	}
	return paths
}
