package architecture_test

import (
	"strings"
	"testing"
)

// mayImport has, for each top folder, the other folders whose packages it may import.
// A new folder needs a row here, and in docs/contributor/architecture.md.
var mayImport = map[string][]string{
	"internal":  nil,
	"train":     nil,
	"examples":  nil,
	"schemas":   {"internal", "train"},
	"ingest":    {"internal", "train", "schemas"},
	"registry":  {"internal", "train", "schemas"},
	"replay":    {"internal", "train"},
	"optimizer": {"internal", "train", "replay"},
	"analytics": {"internal", "train", "schemas", "ingest", "registry", "replay", "optimizer"},
	"web":       {"internal", "train", "schemas", "ingest", "registry", "replay", "optimizer", "analytics"},
	"grafana":   {"internal", "analytics"},
}

// testkit is what tests share. It may import anything, and only tests may import it.
const testkit = "internal/testkit"

func TestFoldersImportOnlyWhatLiesBelowThem(t *testing.T) {
	for path, p := range packages(t) {
		if isIn(path, "cmd", testkit) {
			continue
		}
		folder := topFolder(path)
		allowed, hasRule := mayImport[folder]
		if !hasRule {
			t.Errorf("%s/ has no rule", folder)
		}
		for _, imported := range ours(p.Imports) {
			if !isIn(imported, folder) && !isIn(imported, allowed...) {
				t.Errorf("%s imports %s, which %s/ may not", path, imported, folder)
			}
		}
	}
}

func TestOnlyTestsImportTheTestkit(t *testing.T) {
	for path, p := range packages(t) {
		// A package that serves other packages' tests is known by its import of "testing".
		if isIn(path, testkit) || importsAny(p, "testing") {
			continue
		}
		for _, imported := range ours(p.Imports) {
			if isIn(imported, testkit) {
				t.Errorf("%s imports %s", path, imported)
			}
		}
	}
}

func importsAny(p goPackage, folders ...string) bool {
	for _, imported := range p.Imports {
		if isIn(imported, folders...) {
			return true
		}
	}
	return false
}

// Reading files, reaching servers and logging are left to the callers of these folders.
// The rule also binds every package of ours that they use, so that a helper is no way round it.
func TestThePhysicsAndTheAnalysisDoNoInputOrOutput(t *testing.T) {
	inputOutput := []string{
		"os", "io/fs", "net", "log", "database", "syscall",
		"github.com/ClickHouse", "github.com/segmentio/kafka-go", "modernc.org/sqlite", module + "ingest/eventlog",
	}
	all := packages(t)
	for path, p := range all {
		isPhysics := isIn(path, "train", "replay", "optimizer")
		if !isPhysics && !isIn(path, "registry", "analytics/analysis") || importsAny(p, "testing") {
			continue
		}
		// The analysis may write a result to an io.Writer that it is given. The physics has no use for one.
		if isPhysics && importsAny(p, "io") {
			t.Errorf("%s imports io", path)
		}
		for _, user := range append(ours(p.Deps), path) {
			for _, imported := range all[user].Imports {
				if isIn(imported, inputOutput...) {
					t.Errorf("%s must do no input or output, but %s imports %s", path, user, imported)
				}
			}
		}
	}
}

// forbidDependencies fails the test if a package in a folder depends on one in the forbidden folders,
// directly or through other packages.
func forbidDependencies(t *testing.T, folder string, forbidden ...string) {
	t.Helper()
	for path, p := range packagesIn(t, folder) {
		for _, dependency := range p.Deps {
			if isIn(dependency, forbidden...) {
				t.Errorf("%s depends on %s", path, dependency)
			}
		}
	}
}

func TestTheAnalysisKnowsNeitherTheWorkerNorTheQueries(t *testing.T) {
	forbidDependencies(t, "analytics/analysis", module+"analytics/projector", module+"analytics/query")
}

func TestTheQueriesDoNotKnowTheWorker(t *testing.T) {
	forbidDependencies(t, "analytics/query", module+"analytics/projector")
}

func TestThePagesKnowNothingOfTheCommandLine(t *testing.T) {
	forbidDependencies(t, "web", "github.com/spf13/cobra", "github.com/spf13/pflag")
}

// Grafana's SDK takes minutes to compile.
func TestTheProgramHoldsNoGrafanaAndNoTestCode(t *testing.T) {
	for _, dependency := range packages(t)["cmd/drawbar"].Deps {
		isTestCode := strings.Contains(dependency, "chromedp") || isIn(dependency, module+testkit)
		if isTestCode || strings.Contains(dependency, "grafana") {
			t.Errorf("drawbar is built with %s", dependency)
		}
	}
}
