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
// slows for 100 s.
const (
	runSeconds = 400
	runMetres  = 5500.0
	runStart   = 1500.0
)

var departure = time.Date(2025, time.February, 19, 23, 57, 10, 0, time.UTC)

// sample is a row of the run. Speed is in km/h.
type sample struct {
	at          time.Time
	second      int
	metres, kmh float64
}

func run() []sample {
	samples := make([]sample, runSeconds+1)
	for second := range samples {
		t := float64(second)
		gaining, slowing := min(t, 200), max(t-300, 0)
		samples[second] = sample{
			departure.Add(time.Duration(second) * time.Second), second,
			runStart + 0.05*gaining*gaining + 20*(t-gaining) - 0.05*slowing*slowing, 0.36 * (gaining - slowing),
		}
	}
	return samples
}

// changed is the run with each sample altered.
func changed(change func(*sample)) []sample {
	samples := run()
	for i := range samples {
		change(&samples[i])
	}
	return samples
}

// runBack starts where the run ends, ten minutes later.
func runBack() []sample {
	return changed(func(s *sample) {
		s.at, s.metres = s.at.Add(1000*time.Second), 2*runStart+runMetres-s.metres
	})
}

func (s sample) stamp() string { return s.at.Format(time.DateTime) }

// latitude lays the run due north from 21° N, where a degree is 110,717 m.
func (s sample) latitude() float64 { return 21 + s.metres/110717 }

func (s sample) between(from, to int) bool { return s.second >= from && s.second < to }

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

const ownHeadings = "time;position_m;speed_kmh"

func inMetres(s sample) []any     { return []any{s.stamp(), s.metres, s.kmh} }
func inKilometres(s sample) []any { return []any{s.stamp(), s.metres / 1e3, s.kmh} }
func inDegrees(s sample) []any    { return []any{s.stamp(), s.latitude(), 75.5, s.kmh} }

func read(text string, options triplog.Options) (*triplog.Log, error) {
	return triplog.Read(strings.NewReader(text), options)
}

func mustRead(t testing.TB, text string) *triplog.Log {
	t.Helper()
	return Must(read(text, triplog.Options{}))(t)
}

func only(t testing.TB, log *triplog.Log) triplog.Trip {
	t.Helper()
	if len(log.Trips) != 1 {
		t.Fatalf("%d trips, want one; warnings: %q", len(log.Trips), log.Warnings)
	}
	return log.Trips[0]
}

func present(values []float64) []float64 { return slices.DeleteFunc(slices.Clone(values), math.IsNaN) }

// checkIsTheRun checks a trip against the run, within a share of its distance and top speed.
func checkIsTheRun(t testing.TB, trip triplog.Trip, share float64) {
	t.Helper()
	positions := present(trip.Position)
	Near(t, "duration", trip.Time[trip.Len()-1], runSeconds, 1e-3)
	Within(t, "distance", math.Abs(positions[len(positions)-1]-positions[0]), runMetres, share)
	if speeds := present(trip.Speed); len(speeds) > 0 {
		Within(t, "top speed", slices.Max(speeds), 72*train.KMH, share)
	}
}

func startsAt(t testing.TB, trip triplog.Trip, want time.Time) {
	t.Helper()
	if !trip.Start.Equal(want) {
		t.Errorf("starts at %v, want %v", trip.Start, want)
	}
}

func namesOf(log *triplog.Log) (names []string) {
	for _, column := range log.Tables[0].Columns {
		names = append(names, column.Name)
	}
	return names
}
