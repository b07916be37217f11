package triplog_test

import (
	"slices"
	"testing"
	"time"

	. "github.com/drawbar-rail/drawbar/internal/testkit/fixture"
)

func TestDaysByAClockThatRestartsAreSeparateTrips(t *testing.T) {
	const headings = "time,position_m,speed_kmh"
	slower := runWith(func(s *sample) {
		s.metres = runStart + 0.9*(s.metres-runStart)
		s.kmh *= 0.9
	})
	// The first day is in the file twice, as it is when downloads are joined.
	log := mustRead(t, csvOf(headings, slices.Concat(simulatedRun(), slower, simulatedRun()), inMetres))
	if len(log.Trips) != 2 || log.Trips[1].Len() != len(slower) {
		t.Fatalf("there are %d trips", len(log.Trips))
	}
	Says(t, log.Warnings, "the clock starts again")

	// Two downloads of one journey also go back in time, and are still one trip.
	onlyTrip(t, mustRead(t, csvOf(headings, slices.Concat(simulatedRun()[:300], simulatedRun()), inMetres)))
}

func TestABurstOfWrongTimestampsSplitsNoFile(t *testing.T) {
	for _, by := range []time.Duration{170000 * time.Hour, -300000 * time.Hour, time.Hour, -4 * time.Minute} {
		// A burst is its first row, and the row after its last.
		for _, burst := range [][2]int{{0, 1}, {250, 251}, {250, 260}, {400, 401}} {
			if burst[0] == 0 && by == -4*time.Minute {
				continue // the train stands in the first row, so this is an ordinary wait
			}
			samples := runWith(func(s *sample) {
				if s.between(burst[0], burst[1]) {
					s.at = s.at.Add(by)
				}
			})
			trip := onlyTrip(t, mustRead(t, csvOf("time,position_m,speed_kmh", samples, inMetres)))
			if duration := slices.Max(withoutNaN(trip.Time)); duration > runSeconds+1 {
				t.Errorf("rows %v shifted by %v give a trip of %.0f s", burst, by, duration)
			}
		}
	}
}
