package grafana

import (
	"path/filepath"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/drawbar-rail/drawbar/analytics"
	. "github.com/drawbar-rail/drawbar/internal/testkit/fixture"
)

// testNoUsableDate is a step of TestStack. It adds a trip dated in the year 2300, which must be in no time range
// and still be open to review.
func (s *stack) testNoUsableDate(t *testing.T) {
	const driver = "with-a-wrong-clock"
	example := func(name string) string { return Must(filepath.Abs("../examples/" + name))(t) }
	text := strings.ReplaceAll(readText(t, example("trip.csv")), "2026-", "2300-")
	log := WriteFile(t, filepath.Join(t.TempDir(), "undated.csv"), text)
	ingest := s.command(t, "drawbar", "ingest", log, "--driver", driver, "--route", example("route.yaml"), "--train",
		example("train.yaml"))
	if printed, err := ingest.CombinedOutput(); err != nil {
		t.Fatalf("ingest: %v\n%s", err, printed)
	}
	Eventually(t, "the trip was analysed", func() bool {
		return len(Must(s.store.Trips(t.Context(), analytics.Filter{Driver: driver}))(t).Trips) == 1
	})

	Says(t, []string{s.ask(t, "totals", nil).Meta.Notices[0].Text}, "no usable date")
	Near(t, "its trips in a time range", sum(t, s.ask(t, "totals", parameters{"driver": driver}), "trips"), 0, 0)
	allDays := parameters{"driver": driver, "days": "all"}
	Near(t, "its trips on all days", sum(t, s.ask(t, "totals", allDays), "undated_trips"), 1, 0)
	for _, kind := range []string{"totals", "findings", "driver-trips"} {
		times := field(t, s.ask(t, kind, allDays), "time")
		if at, known := times.ConcreteAt(0); known || times.Config.NoValue != "no usable date" {
			t.Errorf("%s gives the time %v", kind, at)
		}
	}

	// The queue's link still opens the minutes around a finding.
	queue := s.ask(t, "findings", allDays)
	moments := s.ask(t, "moments", parameters{"finding": texts(t, queue, "finding")[0]})
	Says(t, []string{moments.Meta.Notices[0].Text}, "no usable date")
	from := Must(strconv.ParseInt(texts(t, queue, "from_ms")[0], 10, 64))(t)
	first := field(t, moments, "time").At(0).(time.Time)
	Near(t, "the first moment, in ms", float64(first.UnixMilli()), float64(from), 1000)
}
