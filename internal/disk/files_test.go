package disk_test

import (
	"os"
	"path/filepath"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/drawbar-rail/drawbar/internal/disk"
	. "github.com/drawbar-rail/drawbar/internal/testkit/fixture"
)

func TestFilesPassesOverJunk(t *testing.T) {
	folder := t.TempDir()
	for _, name := range []string{"b.csv", "march/a.csv", ".hidden/c.csv", "~$b.xlsx", "Thumbs.db"} {
		path := filepath.Join(folder, name)
		if err := os.MkdirAll(filepath.Dir(path), 0o755); err != nil || os.WriteFile(path, nil, 0o644) != nil {
			t.Fatal("cannot make", path)
		}
	}
	want := []string{filepath.Join(folder, "b.csv"), filepath.Join(folder, "march", "a.csv")}
	if diff := cmp.Diff(want, Must(disk.Files(folder))(t)); diff != "" {
		t.Error(diff)
	}
}
