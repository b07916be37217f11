// Package refdata gives tests the reference data, which is not part of the project.
package refdata

import (
	"encoding/csv"
	"encoding/json"
	"os"
	"path/filepath"
	"runtime"
	"strconv"
	"strings"
	"testing"

	"github.com/drawbar-rail/drawbar/schemas"
	"github.com/drawbar-rail/drawbar/train"
)

// Path locates a file under $DRAWBAR_REFERENCE_DATA or, if that is not set, under ../shared beside the project.
// It looks first in the subfolder "data", and then in the folder itself.
// If the file is absent the test is skipped, except in CI, where it fails.
func Path(t testing.TB, name string) string {
	t.Helper()
	root := os.Getenv("DRAWBAR_REFERENCE_DATA")
	if root == "" {
		_, here, _, _ := runtime.Caller(0)
		root = filepath.Join(filepath.Dir(here), "..", "..", "..", "..", "shared")
	}
	for _, path := range []string{filepath.Join(root, "data", name), filepath.Join(root, name)} {
		if _, err := os.Stat(path); err == nil {
			return path
		}
	}
	report := t.Skipf
	if os.Getenv("CI") != "" {
		report = t.Fatalf
	}
	report("the reference file %s is not under %s; set DRAWBAR_REFERENCE_DATA", name, root)
	return ""
}

func load[T any](t testing.TB, name string, parse func([]byte) (T, error)) T {
	t.Helper()
	data, err := os.ReadFile(Path(t, name))
	if err != nil {
		t.Fatal(err)
	}
	value, err := parse(data)
	if err != nil {
		t.Fatalf("%s: %v", name, err)
	}
	return value
}

// Route reads a route file.
func Route(t testing.TB, name string) *train.Route {
	t.Helper()
	return load(t, name, schemas.ParseRoute)
}

// Train reads a train file.
func Train(t testing.TB, name string) *train.Consist {
	t.Helper()
	return load(t, name, schemas.ParseTrain)
}

// JSON reads a file of expected figures.
func JSON[T any](t testing.TB, name string) T {
	t.Helper()
	return load(t, name, func(data []byte) (value T, err error) {
		err = json.Unmarshal(data, &value)
		return value, err
	})
}

// Row is a row of a CSV file, by heading.
type Row map[string]string

// Number reads a cell. It gives zero for one that is absent, empty or not a number.
func (r Row) Number(heading string) float64 {
	number, _ := strconv.ParseFloat(r[heading], 64)
	return number
}

// Rows reads a plain CSV file.
func Rows(t testing.TB, name string) []Row {
	t.Helper()
	records := load(t, name, func(data []byte) ([][]string, error) {
		return csv.NewReader(strings.NewReader(string(data))).ReadAll()
	})
	rows := make([]Row, len(records)-1)
	for i, record := range records[1:] {
		rows[i] = Row{}
		for column, heading := range records[0] {
			rows[i][heading] = record[column]
		}
	}
	return rows
}

// Trip reads a simulated log or a table of controls, without going through the product's reader.
func Trip(t testing.TB, name string) *train.Trip {
	t.Helper()
	trip := &train.Trip{Samples: train.Samples{Channels: map[train.Channel][]float64{}}}
	for _, row := range Rows(t, name) {
		trip.Time = append(trip.Time, row.Number("time_s"))
		trip.Position = append(trip.Position, row.Number("position_m"))
		trip.Speed = append(trip.Speed, row.Number("speed_kmh")*train.KMH+row.Number("speed_m_s")) // only one is given
		if _, recorded := row["notch"]; recorded {
			trip.Channels[train.Notch] = append(trip.Channels[train.Notch], row.Number("notch"))
		}
	}
	return trip
}
