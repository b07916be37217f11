package main

import (
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	. "github.com/drawbar-rail/drawbar/internal/testkit/fixture"
)

func TestADateThatCannotBeBelievedIsWarnedOf(t *testing.T) {
	folder, model := t.TempDir(), modelFiles(t)
	for date, warned := range map[string]bool{
		"2300-03-02": true, "0001-03-02": true, "02.03.0001": true, "1970-01-01": true, "1980-01-06": true,
		"2000-01-01": true, "2099-12-31": true,
		"1998-06-03": false, "2000-02-01": false, "13.03.01": false, "2026-01-01": false, "2050-03-02": false,
	} {
		text := strings.ReplaceAll(CSV(Run("L1", Morning, 100)), "2026-03-02T", date+" ")
		log := WriteFile(t, filepath.Join(folder, "log.csv"), text)
		for _, args := range [][]string{{"inspect", log}, commandLine("ingest", log, model, "--data", t.TempDir())} {
			_, stderr, status := drawbar(args...)
			if status != 0 || strings.Contains(stderr, "no usable date") != warned {
				t.Errorf("%s of a log dated %s ended with status %d: %s", args[0], date, status, stderr)
			}
		}
	}
}

func TestTheListMarksATripWithNoUsableDate(t *testing.T) {
	NeedsServices(t)
	folder, model := t.TempDir(), modelFiles(t)
	t.Setenv("DRAWBAR_DATA", folder)
	farFuture := WriteFile(t, filepath.Join(folder, "wild.csv"), CSV(Run("L1", Morning.AddDate(274, 0, 0), 100)))
	unstamped := WriteFile(t, filepath.Join(folder, "unstamped.csv"),
		"time_s,position_m,speed_kmh\n0,0,36\n10,100,36\n20,200,36\n30,300,36\n")
	Check(t, os.Chtimes(unstamped, time.Time{}, time.Unix(1, 0)))
	_, stderr, _ := drawbar(commandLine("ingest", farFuture, unstamped, model)...)
	Says(t, []string{stderr}, "its clock reads 2300-03-02", "its file has no usable date")
	runJSON[struct{}](t, "process")
	if list, _, _ := drawbar("trips"); strings.Count(list, "no usable date") != 2 {
		t.Errorf("the list is:\n%s", list)
	}
}
