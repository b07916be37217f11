package ingest_test

import (
	"bytes"
	"io/fs"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"testing"

	"github.com/drawbar-rail/drawbar/ingest/routefile"
	"github.com/drawbar-rail/drawbar/ingest/trainfile"
	. "github.com/drawbar-rail/drawbar/internal/testkit/fixture"
	"github.com/drawbar-rail/drawbar/internal/testkit/refdata"
)

// The limits on the numbers in route and train files must refuse none of the examples, and no published reference file.
func TestEveryKnownRouteAndTrainIsWithinTheRanges(t *testing.T) {
	isTrain := regexp.MustCompile(`(?m)^vehicles:|"vehicles"|"max traction force"`)
	isRoute := regexp.MustCompile(`(?m)^speed_limits:|"speed_limits"|"speed limits"|characteristic_sections`)
	load := func(folder string) (routes, trains int) {
		files := os.DirFS(folder)
		Check(t, fs.WalkDir(files, ".", func(path string, _ fs.DirEntry, err error) error {
			isDocument := slices.Contains([]string{".json", ".yaml"}, filepath.Ext(path))
			if err != nil || !isDocument || filepath.Base(path) == "expected.json" {
				return err
			}
			data := Must(fs.ReadFile(files, path))(t)
			switch {
			case isTrain.Match(data):
				trains++
				_, err = trainfile.Read(path, bytes.NewReader(data), trainfile.Options{})
			case isRoute.Match(data):
				routes++
				err = new(routefile.Builder).Add(path, bytes.NewReader(data))
			}
			if err != nil {
				t.Errorf("%s: %v", path, err)
			}
			return nil
		}))
		t.Logf("%d routes and %d trains", routes, trains)
		return routes, trains
	}
	if routes, trains := load("../examples"); routes < 3 || trains < 9 {
		t.Error("some examples were passed over")
	}
	if routes, trains := load(filepath.Dir(refdata.Path(t, "altrios"))); routes < 50 || trains < 35 {
		t.Error("some reference files were passed over")
	}
}
