package architecture_test

import (
	"crypto/sha256"
	"fmt"
	"io/fs"
	"os"
	"os/exec"
	"path"
	"path/filepath"
	"strings"
	"testing"

	. "github.com/drawbar-rail/drawbar/internal/testkit/fixture"
	"github.com/drawbar-rail/drawbar/internal/testkit/refdata"
)

const projectRoot = "../../.."

// The check compiles a program that uses every exported name of each release.
func TestProgramsWrittenAgainstAReleaseStillCompile(t *testing.T) {
	script := Must(filepath.Abs(refdata.Path(t, "promise/check")))(t)
	check := exec.CommandContext(t.Context(), "bash", script)
	check.Dir = projectRoot
	printed, err := check.CombinedOutput()
	if err != nil {
		t.Fatalf("%v:\n%s", err, printed)
	}
	Says(t, []string{string(printed)}, "still compile")
}

// releasedMigrations has the SHA-256 of each migration that users' tables have already run.
var releasedMigrations = map[string]string{
	"0001_trips.sql.tmpl": "616778ff4032167997add60cd22d37a2f4be8366d78be794bd64c7aed525c034",
}

func TestReleasedMigrationsAreNeverEdited(t *testing.T) {
	project := os.DirFS(projectRoot)
	found := map[string]bool{}
	Check(t, fs.WalkDir(project, "analytics", func(file string, _ fs.DirEntry, err error) error {
		want, released := releasedMigrations[path.Base(file)]
		if err != nil || !released {
			return err
		}
		found[path.Base(file)] = true
		// A checkout on Windows may have changed the ends of lines.
		text := strings.ReplaceAll(string(Must(fs.ReadFile(project, file))(t)), "\r\n", "\n")
		if fmt.Sprintf("%x", sha256.Sum256([]byte(text))) != want {
			t.Errorf("%s has been edited; put it back, and add a new migration", file)
		}
		return nil
	}))
	for name := range releasedMigrations {
		if !found[name] {
			t.Errorf("the migration %s is gone", name)
		}
	}
}
