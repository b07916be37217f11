// This file has what the tests share: one simulated run, ways to write it as a log, and checks of what is read back.

package triplog_test

import (
	"fmt"
	"math"
	"os"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/drawbar-rail/drawbar/ingest/triplog"
	. "github.com/drawbar-rail/drawbar/internal/testkit/fixture"
	"github.com/drawbar-rail/drawbar/train"
)

func TestMain(m *testing.M) {
	Seed()
	os.Exit(m.Run())
}

// The simulated run of these tests and of testdata: it gains speed for 200 s, holds 72 km/h for 100 s, and
// slows for 100 s, to 36 km/h.
const (
	runSeconds = 400
	runMetres  = 5500.0
	runStart   = 1500.0 // m; the position of the first row
)

// metresPerDegree is the length of a degree of latitude at 21° N, on WGS 84.
const metresPerDegree = 110717

// departure is shortly before midnight, so that the date changes during the run.
var departure = time.Date(2025, time.February, 19, 23, 57, 10, 0, time.UTC)

// sample is a row of the run.
type sample struct {
	at     time.Time
	second int     // since the departure
	metres float64 // the position
	kmh    float64
}

// simulatedRun gives the run with a sample every second.
func simulatedRun() []sample {
	const (
		acceleration = 0.1 // m/s², both in gaining speed and in slowing
		topSpeed     = 20  // m/s
		kmhPerSecond = 3.6 * acceleration
	)
	samples := make([]sample, runSeconds+1)
	for second := range samples {
		t := float64(second)
		gaining := min(t, 200)   // s spent gaining speed so far
		slowing := max(t-300, 0) // s spent slowing so far
		samples[second] = sample{
			at:     departure.Add(time.Duration(second) * time.Second),
			second: second,
			metres: runStart + acceleration/2*gaining*gaining + topSpeed*(t-gaining) - acceleration/2*slowing*slowing,
			kmh:    kmhPerSecond * (gaining - slowing),
		}
	}
	return samples
}

// runWith gives the simulated run with a change applied to each sample.
func runWith(change func(*sample)) []sample {
	samples := simulatedRun()
	for i := range samples {
		change(&samples[i])
	}
	return samples
}

// runBack is the return journey. It starts where the simulated run ends, ten minutes later.
func runBack() []sample {
	return runWith(func(s *sample) {
		s.at = s.at.Add(1000 * time.Second)
		s.metres = 2*runStart + runMetres - s.metres
	})
}

func (s sample) timestamp() string { return s.at.Format(time.DateTime) }

// latitude lays the run due north from 21° N.
func (s sample) latitude() float64 { return 21 + s.metres/metresPerDegree }

// between reports whether the sample's second is in a range, which excludes its end.
func (s sample) between(from, to int) bool { return s.second >= from && s.second < to }

// csvOf writes a log with a row for each sample. It separates the cells as the headings are separated, by commas or
// by semicolons.
func csvOf(headings string, samples []sample, cells func(sample) []any) string {
	separator := ","
	if strings.Contains(headings, ";") {
		separator = ";"
	}
	lines := []string{headings}
	for _, s := range samples {
		var texts []string
		for _, value := range cells(s) {
			if number, ok := value.(float64); ok {
				value = strings.TrimSuffix(strings.TrimRight(fmt.Sprintf("%.7f", number), "0"), ".")
			}
			texts = append(texts, fmt.Sprint(value))
		}
		lines = append(lines, strings.Join(texts, separator))
	}
	return strings.Join(lines, "\n") + "\n"
}

// ownHeadings are drawbar's own, which state their units.
const ownHeadings = "time;position_m;speed_kmh"

// These give the cells of a row for csvOf: the time, the place, and the speed in km/h.
func inMetres(s sample) []any     { return []any{s.timestamp(), s.metres, s.kmh} }
func inKilometres(s sample) []any { return []any{s.timestamp(), s.metres / 1e3, s.kmh} }
func inDegrees(s sample) []any    { return []any{s.timestamp(), s.latitude(), 75.5, s.kmh} }

func read(text string, options triplog.Options) (*triplog.Log, error) {
	return triplog.Read(strings.NewReader(text), options)
}

func mustRead(t testing.TB, text string) *triplog.Log {
	t.Helper()
	return Must(read(text, triplog.Options{}))(t)
}

// onlyTrip stops the test unless the log has exactly one trip.
func onlyTrip(t testing.TB, log *triplog.Log) triplog.Trip {
	t.Helper()
	if len(log.Trips) != 1 {
		t.Fatalf("%d trips, want one; warnings: %q", len(log.Trips), log.Warnings)
	}
	return log.Trips[0]
}

func withoutNaN(values []float64) []float64 {
	return slices.DeleteFunc(slices.Clone(values), math.IsNaN)
}

// choose returns one of two values, for a cell that differs in some rows.
func choose[T any](condition bool, ifTrue, ifFalse T) T {
	if condition {
		return ifTrue
	}
	return ifFalse
}

// checkIsTheRun checks a trip against the run, within a share of its distance and top speed.
func checkIsTheRun(t testing.TB, trip triplog.Trip, share float64) {
	t.Helper()
	positions := withoutNaN(trip.Position)
	Near(t, "duration", trip.Time[trip.Len()-1], runSeconds, 1e-3)
	Within(t, "distance", math.Abs(positions[len(positions)-1]-positions[0]), runMetres, share)
	if speeds := withoutNaN(trip.Speed); len(speeds) > 0 {
		Within(t, "top speed", slices.Max(speeds), 72*train.KMH, share)
	}
}

func checkStart(t testing.TB, trip triplog.Trip, want time.Time) {
	t.Helper()
	if !trip.Start.Equal(want) {
		t.Errorf("starts at %v, want %v", trip.Start, want)
	}
}

// columnNames lists what the first table's columns were read as.
func columnNames(log *triplog.Log) (names []string) {
	for _, column := range log.Tables[0].Columns {
		names = append(names, column.Name)
	}
	return names
}
