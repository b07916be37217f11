package main

// These tests damage the files of a data folder. drawbar must then be right, or say what is wrong and how to recover.

import (
	"bytes"
	"flag"
	"fmt"
	"io/fs"
	"math/rand/v2"
	"net/http"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/drawbar-rail/drawbar/analytics"
	. "github.com/drawbar-rail/drawbar/internal/testkit/fixture"
)

const pageSize = 4096 // bytes, as in SQLite's files

// fileDamage is a way to damage a file.
type fileDamage struct {
	name string
	do   func(content []byte) []byte
}

var (
	emptied  = fileDamage{name: "emptied", do: func([]byte) []byte { return nil }}
	cutShort = fileDamage{name: "cut short", do: func(content []byte) []byte { return content[:len(content)/2] }}
)

func zeroed(page int) fileDamage {
	return fileDamage{name: fmt.Sprint("page ", page, " zeroed"), do: func(content []byte) []byte {
		clear(content[page*pageSize : min((page+1)*pageSize, len(content))])
		return content
	}}
}

func (damage fileDamage) apply(t *testing.T, path string) {
	t.Helper()
	Check(t, os.WriteFile(path, damage.do(Must(os.ReadFile(path))(t)), 0o600))
}

func copyOfFolder(t *testing.T, folder string) string {
	copied := filepath.Join(t.TempDir(), "data")
	Check(t, exec.CommandContext(t.Context(), "cp", "-a", folder, copied).Run())
	return copied
}

// tableFile finds a file in a table's newest part, which is what ClickHouse calls one folder of rows.
func tableFile(t *testing.T, folder, table, name string) string {
	found := Must(filepath.Glob(filepath.Join(folder, "clickhouse", "tables", "data", "drawbar", table, "all_*",
		name)))(t)
	return found[len(found)-1]
}

func tableDefinition(folder, table string) string {
	return filepath.Join(folder, "clickhouse", "tables", "metadata", "drawbar", table+".sql")
}

// upgradedDataFolder is releasedDataFolder after today's program has processed it.
func upgradedDataFolder(t *testing.T) string {
	NeedsServices(t)
	folder := releasedDataFolder(t)
	runJSON[processedTrips](t, "process", "--data", folder)
	return folder
}

// checkFails runs a command that must fail, and checks that its standard error has each of some texts.
func checkFails(t *testing.T, args []string, says ...string) {
	t.Helper()
	_, stderr, status := drawbar(args...)
	Says(t, []string{stderr}, says...)
	if status != exitFailed {
		t.Errorf("%v ended with status %d", args, status)
	}
}

// shownFigures is what a user reads off a data folder:
// the trips, the totals, the findings with their verdicts and names, and the prices.
// It is nil, with the reason, where drawbar refuses to show them or warns of damage.
func shownFigures(t *testing.T, folder string) (figures map[string]string, message string) {
	if _, stderr, status := drawbar("trips", "--data", folder); status != 0 || strings.Contains(stderr, "damaged") {
		return nil, stderr
	}
	figures = map[string]string{}
	serveWithNoWorker(t, folder, func(get func(path string) (int, []byte)) {
		for _, path := range []string{"/api/v1/trips", "/api/v1/totals?by=driver", "/api/v1/findings?verdict=any"} {
			status, body := get(path)
			figures[path] = string(body)
			if status != http.StatusOK {
				message += string(body)
			}
		}
	})
	if message != "" {
		return nil, message
	}
	return figures, ""
}

var damageEveryFile = flag.Bool("every-file", false,
	"damage every file of a data folder in every way, and not a few of them")

func TestOneDamagedFileNeverGivesAWrongTotalInSilence(t *testing.T) {
	sound := upgradedDataFolder(t)
	// A rebuild leaves no outdated data files, in which damage would have no effect.
	runJSON[processedTrips](t, "rebuild", "--data", sound)
	want, message := shownFigures(t, sound)
	if want == nil {
		t.Fatal(message)
	}
	type damageCase struct {
		file       string
		fileDamage fileDamage
	}
	var cases []damageCase
	random := rand.New(rand.NewPCG(1, 0))
	Check(t, filepath.WalkDir(sound, func(path string, entry fs.DirEntry, err error) error {
		if info, _ := entry.Info(); err == nil && info.Mode().IsRegular() && info.Size() > 0 {
			file := Must(filepath.Rel(sound, path))(t)
			pages := int(info.Size()-1)/pageSize + 1
			for _, damage := range []fileDamage{emptied, cutShort, zeroed(random.IntN(pages))} {
				cases = append(cases, damageCase{file: file, fileDamage: damage})
			}
		}
		return err
	}))
	if !*damageEveryFile {
		random.Shuffle(len(cases), func(i, j int) { cases[i], cases[j] = cases[j], cases[i] })
		cases = append(cases[:4], damageCase{file: "events.db", fileDamage: emptied},
			damageCase{file: "entries.json", fileDamage: cutShort})
	}
	outcomes := map[string]int{}
	for _, c := range cases {
		t.Run(c.file+" "+c.fileDamage.name, func(t *testing.T) {
			folder := copyOfFolder(t, sound)
			c.fileDamage.apply(t, filepath.Join(folder, c.file))
			got, message := shownFigures(t, folder)
			outcome := "right"
			if got == nil && c.file == "events.db" {
				Says(t, []string{message}, "event log is damaged", "import")
				outcomes["told to restore the log"]++
				return
			}
			if got == nil { // the message must name the command that repairs the tables
				Says(t, []string{message}, "damaged", "drawbar rebuild")
				outcome = "rebuild"
				if strings.Contains(message, "drawbar process") {
					outcome = "process"
				}
				runJSON[processedTrips](t, outcome, "--data", folder)
				got, message = shownFigures(t, folder)
				if got == nil {
					t.Fatalf("after %s it still says %s", outcome, message)
				}
			}
			if diff := cmp.Diff(want, got); diff != "" {
				t.Errorf("the figures are wrong (%s):\n%s", outcome, diff)
			}
			outcomes[outcome]++
		})
	}
	t.Logf("%d cases: %v", len(cases), outcomes)
}

func TestServeRestoresALostPartBeforeItShowsATotal(t *testing.T) {
	NeedsServices(t)
	folder := releasedDataFolder(t)
	emptied.apply(t, tableFile(t, folder, "figures", "data.bin"))
	status := runJSON[analytics.Status](t, "status", "--data", folder)
	Says(t, status.Problems, "damaged")
	if !status.Damaged {
		t.Errorf("the status is %+v", status)
	}
	Says(t, []string{serveFolder(t, folder).ask(http.StatusOK, "GET", "/api/v1/totals", "")}, `"trips":4,`)
}

// The folder is that of the first release, so the tables are the only copy of its settings, roster and erasure.
func TestARebuildNeedsNothingOfTheOldTablesAndKeepsWhatWasEntered(t *testing.T) {
	NeedsServices(t)
	overwritten := fileDamage{name: "overwritten", do: func(content []byte) []byte {
		copy(content[30:], "XXXXXXXX")
		return content
	}}
	for name, damage := range map[string]func(t *testing.T, folder string){
		"the checkpoints and epochs": func(t *testing.T, folder string) {
			for _, table := range []string{"checkpoints", "epochs"} {
				overwritten.apply(t, tableFile(t, folder, table, "data.bin"))
			}
		},
		"the definitions of the trips and the roster": func(t *testing.T, folder string) {
			cutShort.apply(t, tableDefinition(folder, "trips"))
			emptied.apply(t, tableDefinition(folder, "roster"))
		},
	} {
		t.Run(name, func(t *testing.T) {
			folder := releasedDataFolder(t)
			damage(t, folder)
			checkFails(t, commandLine("process", "--data", folder), "damaged", "drawbar rebuild")
			_, stderr, status := drawbar("rebuild", "--data", folder)
			setAside := Must(filepath.Glob(filepath.Join(folder, "clickhouse", "damaged-*")))(t)
			if status != 0 || (len(setAside) > 0) != strings.Contains(stderr, "have been moved to") {
				t.Fatalf("the rebuild ended with %d, set %v aside, and said %s", status, setAside, stderr)
			}
			if trips, _ := checkReleasedData(t, folder); len(trips.Trips) != 4 {
				t.Errorf("the trips are %+v", trips)
			}
			for _, tables := range setAside {
				parts := Must(filepath.Glob(filepath.Join(tables, "data", "drawbar", "roster", "all_*")))(t)
				if len(parts) > 0 {
					t.Errorf("names are left in %v, where no erasure reaches them", parts)
				}
			}
		})
	}
}

func TestTheLossOfTheOnlyCopyOfTheSettingsIsReportedUntilTheyAreEnteredAgain(t *testing.T) {
	NeedsServices(t)
	folder := releasedDataFolder(t)
	emptied.apply(t, tableFile(t, folder, "settings", "data.bin"))
	Says(t, runJSON[analytics.Status](t, "status", "--data", folder).Problems, "settings was damaged",
		"drawbar settings FILE")
	runJSON[struct{}](t, "settings", filepath.Join(examples, "settings.yaml"), "--data", folder)
	if problems := runJSON[analytics.Status](t, "status", "--data", folder).Problems; len(problems) > 0 {
		t.Errorf("it still says %q", problems)
	}
}

func TestAnEngineThatCannotStartCostsNoTables(t *testing.T) {
	NeedsServices(t)
	folder := releasedDataFolder(t)
	t.Run("with a broken engine", func(t *testing.T) {
		t.Setenv("CHDB_LIB_PATH", WriteFile(t, filepath.Join(t.TempDir(), "libchdb.so"), "not a library"))
		checkFails(t, commandLine("rebuild", "--data", folder), "did not start")
	})
	if trips, _ := checkReleasedData(t, folder); len(trips.Trips) != 4 {
		t.Errorf("the trips are %+v", trips)
	}
}

func TestServeOutlivesTheDeletionOfItsTables(t *testing.T) {
	folder := upgradedDataFolder(t)
	a := serveFolder(t, folder)
	before := a.ask(http.StatusOK, "GET", "/api/v1/totals?by=driver", "")
	Eventually(t, "the folder was deleted", func() bool {
		return os.RemoveAll(filepath.Join(folder, "clickhouse")) == nil
	})
	runJSON[processedTrips](t, "rebuild", "--data", folder)
	if after := a.ask(http.StatusOK, "GET", "/api/v1/totals?by=driver", ""); after != before {
		t.Errorf("the totals were %s, and are %s", before, after)
	}
	runJSON[struct{}](t, commandLine("ingest", logFile(t, "L1", 120), modelFiles(t), "--data", folder)...)
	a.await(nil, 5, 0)
}

// pageOfEvents finds a page of the log that holds events, about the middle of the file.
func pageOfEvents(t *testing.T, path string) int {
	const tableLeaf = 0x0d // the first byte of a page that holds rows
	pages := slices.Collect(slices.Chunk(Must(os.ReadFile(path))(t), pageSize))
	for page := len(pages) / 2; page < len(pages); page++ {
		if pages[page][0] == tableLeaf && bytes.Contains(pages[page], []byte("/started")) {
			return page
		}
	}
	t.Fatal("the log has no such page")
	return 0
}

func TestADamagedLogCostsNeitherTheTablesNorTheBackup(t *testing.T) {
	NeedsServices(t)
	const trips = 30
	folder, files := t.TempDir(), t.TempDir()
	for i := range trips {
		WriteFile(t, filepath.Join(files, fmt.Sprint(i, ".csv")), CSV(Run(fmt.Sprint("L", i), Morning, 120)))
	}
	runJSON[struct{}](t, commandLine("ingest", files, modelFiles(t), "--data", folder)...)
	runJSON[processedTrips](t, "process", "--data", folder)
	backup := filepath.Join(t.TempDir(), "backup.events.gz")
	whole := runJSON[backupCounts](t, "export", backup, "--data", folder)
	good := Must(os.ReadFile(backup))(t)

	for _, damage := range []fileDamage{zeroed(pageOfEvents(t, filepath.Join(folder, "events.db"))), cutShort} {
		t.Run(damage.name, func(t *testing.T) {
			folder := copyOfFolder(t, folder)
			damage.apply(t, filepath.Join(folder, "events.db"))
			stdout, stderr, _ := drawbar("status", "--data", folder)
			Says(t, []string{stdout, stderr}, "event log is damaged", "backup")
			checkFails(t, commandLine("rebuild", "--data", folder), "event log is damaged", "drawbar export", "backup")
			if listed := runJSON[analytics.Listing](t, "trips", "--data", folder); len(listed.Trips) != trips {
				t.Errorf("%d trips are left", len(listed.Trips))
			}

			checkFails(t, commandLine("export", backup, "--data", folder), "is kept as it was")
			if !bytes.Equal(Must(os.ReadFile(backup))(t), good) {
				t.Error("the good backup was replaced")
			}
			rest := filepath.Join(t.TempDir(), "rest.events.gz")
			saved := runJSON[backupCounts](t, "export", rest, "--data", folder)
			if len(saved.Lost) == 0 || saved.Events < whole.Events/3 || saved.Events >= whole.Events {
				t.Errorf("of %d events, the export has %+v", whole.Events, saved)
			}
			restored := t.TempDir()
			runJSON[backupCounts](t, "import", backup, "--data", restored)
			runJSON[backupCounts](t, "import", rest, "--data", restored)
			if again := runJSON[backupCounts](t, "export", rest, "--data", restored); again.Events != whole.Events {
				t.Errorf("the restored log has %+v", again)
			}
		})
	}
}

func TestABackupHoldsAllThatWasEntered(t *testing.T) {
	NeedsServices(t)
	folder, files := releasedDataFolder(t), t.TempDir()
	first := filepath.Join(files, "first.gz")
	second := filepath.Join(files, "second.gz")
	third := filepath.Join(files, "third.gz")
	oldRoster := filepath.Join(firstRelease, "roster.csv")
	names := func(args ...any) map[string]string {
		return runJSON[struct{ Roster map[string]string }](t,
			commandLine(append([]any{"roster"}, args...)...)...).Roster
	}

	// No worker has run since the upgrade, so the log has neither the settings nor the erasure.
	runJSON[backupCounts](t, "export", first, "--data", folder)
	restored := filepath.Join(t.TempDir(), "restored")
	runJSON[backupCounts](t, "import", first, "--data", restored)
	runJSON[processedTrips](t, "rebuild", "--data", restored)
	names(oldRoster, "--data", restored)
	checkReleasedData(t, restored)

	// Neither an older backup nor a name that was entered after the erasure brings a person back.
	names("--erase", "D1", "--data", restored)
	runJSON[backupCounts](t, "import", first, "--data", restored)
	runJSON[backupCounts](t, "export", second, "--data", restored)
	elsewhere := t.TempDir()
	names(oldRoster, "--data", elsewhere)
	runJSON[backupCounts](t, "import", second, "--data", elsewhere)
	for _, folder := range []string{restored, elsewhere} {
		diff := cmp.Diff(map[string]string{"D1": "", "D2": "Driver Two", "D3": ""}, names("--data", folder))
		if diff != "" {
			t.Error(diff)
		}
		if bytes.Contains(Must(os.ReadFile(filepath.Join(folder, "events.db")))(t), []byte("Driver ")) ||
			bytes.Contains(Must(os.ReadFile(filepath.Join(folder, "entries.json")))(t), []byte("Driver One")) {
			t.Error("a name is in the event log, or an erased one in the data folder")
		}
	}

	// A name that was brought back with --restore also survives the import of an older backup.
	want := names(oldRoster, "--restore", "--data", elsewhere)
	runJSON[backupCounts](t, "export", third, "--data", elsewhere)
	runJSON[backupCounts](t, "import", third, "--data", restored)
	runJSON[backupCounts](t, "import", second, "--data", restored)
	runJSON[processedTrips](t, "rebuild", "--data", restored)
	if diff := cmp.Diff(want, names("--data", restored)); diff != "" || want["D1"] != "Driver One" {
		t.Errorf("the roster is %v:\n%s", want, diff)
	}
}
