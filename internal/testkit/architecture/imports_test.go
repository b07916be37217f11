// Package architecture_test holds the rules of docs/contributor/architecture.md.
package architecture_test

import (
	"os/exec"
	"slices"
	"strings"
	"testing"

	. "github.com/drawbar-rail/drawbar/internal/testkit/fixture"
)

const module = "github.com/drawbar-rail/drawbar/"

var mayImport = map[string]string{
	"train":     "",
	"schemas":   "train",
	"ingest":    "train schemas",
	"replay":    "train",
	"optimizer": "train replay",
	"analytics": "train schemas ingest replay optimizer",
	"web":       "train schemas ingest replay optimizer analytics",
	"grafana":   "analytics",
}

// listed gives a field of each package, such as its imports, by its path within the module.
func listed(t *testing.T, field string) map[string][]string {
	printed := Must(exec.CommandContext(t.Context(), "go", "list", "-f", `{{.ImportPath}} {{join .`+field+` " "}}`, module+"...").Output())(t)
	packages := map[string][]string{}
	for line := range strings.Lines(string(printed)) {
		paths := strings.Fields(line)
		packages[strings.TrimPrefix(paths[0], module)] = paths[1:]
	}
	if len(packages["cmd/drawbar"]) == 0 {
		t.Fatal("go list did not give the program")
	}
	return packages
}

func folderOf(path string) string {
	folder, _, _ := strings.Cut(path, "/")
	return folder
}

func TestFoldersImportOnlyWhatLiesBelowThem(t *testing.T) {
	imports := listed(t, "Imports")
	var check func(folder, path string)
	check = func(folder, path string) {
		for _, imported := range imports[path] {
			imported, ours := strings.CutPrefix(imported, module)
			switch other := folderOf(imported); {
			case !ours || other == folder:
			case other == "internal" && folder != "train":
				check(folder, imported) // a helper is no way round the rule
			case !slices.Contains(strings.Fields(mayImport[folder]), other):
				t.Errorf("%s imports %s, which %s/ may not", path, imported, folder)
			}
		}
	}
	for path := range imports {
		folder := folderOf(path)
		if _, ruled := mayImport[folder]; ruled {
			check(folder, path)
		} else if !slices.Contains([]string{"cmd", "internal", "examples"}, folder) {
			t.Errorf("%s/ has no rule", folder)
		}
	}
}

func TestThePhysicsDoesNoInputOrOutput(t *testing.T) {
	for path, imports := range listed(t, "Imports") {
		for _, imported := range imports {
			if slices.Contains([]string{"train", "replay", "optimizer"}, folderOf(path)) && slices.Contains([]string{"os", "io", "net", "log", "database"}, folderOf(imported)) {
				t.Errorf("%s imports %s", path, imported)
			}
		}
	}
}

func TestTheProgramHoldsNoGrafanaAndNoTestCode(t *testing.T) {
	for _, dependency := range listed(t, "Deps")["cmd/drawbar"] {
		if strings.Contains(dependency, "grafana") || strings.Contains(dependency, "chromedp") || dependency == module+"internal/testkit/fixture" {
			t.Errorf("drawbar is built with %s", dependency)
		}
	}
}
