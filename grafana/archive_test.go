package grafana

// This file tests what the plugin's archive holds, and that drawbar itself is built without Grafana's SDK.

import (
	"bytes"
	"debug/elf"
	"encoding/json"
	"os"
	"path/filepath"
	"regexp"
	"runtime"
	"strings"
	"testing"
	"time"

	"github.com/drawbar-rail/drawbar/grafana/internal/datasource"
	. "github.com/drawbar-rail/drawbar/internal/testkit/fixture"
)

// manifest has those keys of Grafana's plugin.json that this plugin may use.
type manifest struct {
	Type, Name, ID, Executable              string
	Backend, Metrics, Annotations, Alerting bool
	Info                                    struct {
		Description, Version, Updated string
		Author                        struct{ Name string }
		Keywords                      []string
		Logos                         struct{ Small, Large string }
	}
	Dependencies struct {
		GrafanaDependency string
		Plugins           []any
	}
}

// testArchive checks the manifest, the files and the executable of the unpacked archive.
func testArchive(t *testing.T, p *plugin) {
	var m manifest
	strict := json.NewDecoder(bytes.NewReader(Must(os.ReadFile(filepath.Join(p.folder, "plugin.json")))(t)))
	strict.DisallowUnknownFields()
	Check(t, strict.Decode(&m))
	Must(time.Parse(time.DateOnly, m.Info.Updated))(t)
	for rule, kept := range map[string]bool{
		"the id is the backend's, in Grafana's form": m.ID == datasource.PluginID &&
			regexp.MustCompile(`^[0-9a-z]+-([0-9a-z]+-)?datasource$`).MatchString(m.ID),
		"it is a data source with a name": m.Type == "datasource" && m.Name != "" &&
			len(m.Info.Keywords) > 0,
		"it serves panels, annotations and alerts": m.Backend && m.Metrics && m.Annotations && m.Alerting,
		"it has a version, and names Grafana's": "v"+m.Info.Version == packedVersion &&
			m.Dependencies.GrafanaDependency != "",
	} {
		if !kept {
			t.Errorf("plugin.json breaks the rule that %s", rule)
		}
	}
	for _, file := range []string{m.Info.Logos.Small, m.Info.Logos.Large, "LICENSE"} {
		Must(os.ReadFile(filepath.Join(p.folder, file)))(t)
	}
	module := Must(os.ReadFile(filepath.Join(p.folder, "module.js")))(t)
	if bytes.Contains(module, []byte("node_modules")) {
		t.Error("module.js holds a library, where Grafana supplies all that it needs")
	}
	checkRunsWithoutLibc(t, p.executable)
}

// checkRunsWithoutLibc checks that a program would start in an Alpine image.
func checkRunsWithoutLibc(t *testing.T, program string) {
	t.Helper()
	if runtime.GOOS != "linux" {
		return
	}
	file := Must(elf.Open(program))(t)
	defer func() { Check(t, file.Close()) }()
	if file.Section(".interp") != nil {
		t.Errorf("%s needs a dynamic loader", filepath.Base(program))
	}
}

func TestTheProgramDoesNotImportGrafana(t *testing.T) {
	imports := runInRoot(t, "go", "list", "-deps", "./cmd/drawbar")
	Says(t, []string{imports}, "drawbar/analytics")
	if strings.Contains(imports, "grafana") {
		t.Error("drawbar imports Grafana's SDK, which takes minutes to compile")
	}
}
