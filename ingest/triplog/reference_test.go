// This file reads the logs in the reference data, which is kept outside the project. See package refdata.

package triplog_test

import (
	"os"
	"path/filepath"
	"testing"
	"time"

	"github.com/drawbar-rail/drawbar/ingest/routefile"
	"github.com/drawbar-rail/drawbar/ingest/triplog"
	"github.com/drawbar-rail/drawbar/internal/disk"
	. "github.com/drawbar-rail/drawbar/internal/testkit/fixture"
	"github.com/drawbar-rail/drawbar/internal/testkit/refdata"
	"github.com/drawbar-rail/drawbar/replay"
	"github.com/drawbar-rail/drawbar/train"
)

func TestExportLayouts(t *testing.T) {
	want := refdata.JSON[struct {
		Start    string  `json:"start_time"`
		Duration float64 `json:"duration_s"`
		Distance float64 `json:"distance_km"`
		MaxSpeed float64 `json:"max_speed_kmh"`
	}](t, "export-layouts/expected.json")
	for _, path := range Must(disk.Files(refdata.Path(t, "export-layouts")))(t) {
		if filepath.Base(path) == "expected.json" {
			continue
		}
		t.Run(filepath.Base(path), func(t *testing.T) {
			trip := onlyTrip(t, mustRead(t, fileText(t, path)))
			got := Must(replay.OutlineTrip(&trip.Trip, nil))(t)
			checkStart(t, trip, Must(time.Parse("2006-01-02T15:04:05", want.Start))(t))
			Within(t, "duration", got.Duration, want.Duration, 0.02)
			Within(t, "distance", got.Distance/train.Kilometre, want.Distance, 0.02)
			Within(t, "top speed", got.MaxSpeed/train.KMH, want.MaxSpeed, 0.02)
			t.Logf("%.0f s, %.3f km, %.1f km/h", got.Duration, got.Distance/train.Kilometre, got.MaxSpeed/train.KMH)
		})
	}
}

// routeOf builds a route from one file. The trip chooses the way through a network of tracks, and may be nil.
func routeOf(t *testing.T, path string, trip *train.Trip) *train.Route {
	t.Helper()
	var builder routefile.Builder
	file := Must(os.Open(path))(t)
	defer func() { _ = file.Close() }()
	if err := builder.Add(path, file); err != nil {
		t.Fatal(err)
	}
	route, _, err := builder.Route(trip)
	return Must(route, err)(t)
}

func TestOneWorkbookGivesItsRouteAndFourTrips(t *testing.T) {
	const distanceTolerance = 0.007 // a share; docs/investigator/validation.md gives 0.6 % for the worst trip
	path := refdata.Path(t, "ferrovia-do-aco/workbook.xlsx")
	want := refdata.JSON[map[string]struct {
		Distance float64 `json:"distance_km"`
	}](t, "ferrovia-do-aco/expected.json")
	route := routeOf(t, path, nil)
	trips := mustRead(t, fileText(t, path)).Trips
	if len(trips) != 4 {
		t.Fatalf("%d trips", len(trips))
	}
	for _, trip := range trips {
		name := trip.TrainNumber + "-" + trip.Locomotive
		got := Must(replay.OutlineTrip(&trip.Trip, route))(t)
		Within(t, name, got.Distance/train.Kilometre, want[name].Distance, distanceTolerance)
		t.Logf("%s: %.1f km", name, got.Distance/train.Kilometre)
	}
}

func TestMeasuredGNSSLogs(t *testing.T) {
	const fastest = 160 * train.KMH // a higher top speed is taken to come from false fixes
	paths := Must(filepath.Glob(filepath.Join(refdata.Path(t, "infrabel-gnss"), "*.csv")))(t)
	if len(paths) != 3 {
		t.Fatalf("%d logs", len(paths))
	}
	for _, path := range paths {
		t.Run(filepath.Base(path), func(t *testing.T) {
			trip := onlyTrip(t, mustRead(t, fileText(t, path)))
			route := routeOf(t, refdata.Path(t, "infrabel-gnss/network_airport.geojson"), &trip.Trip)
			matched, _, err := trip.Place(route, triplog.Anchor{})
			if err != nil || len(matched) != 1 {
				t.Fatalf("%d trips on the line, error %v", len(matched), err)
			}
			alone := Must(replay.OutlineTrip(&trip.Trip, nil))(t)
			onLine := Must(replay.OutlineTrip(&matched[0].Trip, route))(t)
			if max(alone.MaxSpeed, onLine.MaxSpeed) > fastest {
				t.Errorf("top speeds of %.0f and %.0f km/h", alone.MaxSpeed/train.KMH, onLine.MaxSpeed/train.KMH)
			}
			Within(t, "distance without the line", alone.Distance, onLine.Distance, 0.05)
			t.Logf("alone %.0f m at up to %.0f km/h; on the line %.0f m at up to %.0f km/h",
				alone.Distance, alone.MaxSpeed/train.KMH, onLine.Distance, onLine.MaxSpeed/train.KMH)
		})
	}
}
