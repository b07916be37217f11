package projector

import (
	"testing"
	"time"

	"github.com/drawbar-rail/drawbar/analytics/internal/tables"
)

func TestWhenAResultIsOutdated(t *testing.T) {
	const revision, epoch, budget = 3<<tables.ModelBits | 6, 2, time.Minute
	for name, c := range map[string]struct {
		stored tables.TripRow
		want   bool
	}{
		"never stored":                       {tables.TripRow{}, true},
		"up to date":                         {tables.TripRow{Revision: revision, Epoch: epoch}, false},
		"a fact has arrived since":           {tables.TripRow{Revision: 2<<tables.ModelBits | 6, Epoch: epoch}, true},
		"of an older model":                  {tables.TripRow{Revision: revision - 1, Epoch: epoch}, true},
		"put off as slow":                    {tables.TripRow{Revision: 3 << tables.ModelBits, Epoch: epoch}, true},
		"of a newer model":                   {tables.TripRow{Revision: revision + 1, Epoch: epoch}, false},
		"by a worker that has seen more":     {tables.TripRow{Revision: 4<<tables.ModelBits | 5}, false},
		"from before a rebuild":              {tables.TripRow{Revision: revision}, true},
		"out of time with a smaller budget":  {tables.TripRow{Revision: revision, Epoch: epoch, TimedOutS: 59}, true},
		"out of time with this budget":       {tables.TripRow{Revision: revision, Epoch: epoch, TimedOutS: 60}, false},
		"out of time with a larger one, too": {tables.TripRow{Revision: revision, Epoch: epoch, TimedOutS: 600}, false},
	} {
		if got := isOutdated(c.stored, revision, epoch, budget); got != c.want {
			t.Errorf("%s: outdated is %v", name, got)
		}
	}
}

func TestWhenMoreSamplesMayOutdateAResult(t *testing.T) {
	const epoch = 2
	for name, c := range map[string]struct {
		stored tables.TripRow
		want   bool
	}{
		"never stored":          {tables.TripRow{Epoch: epoch}, true},
		"known to be running":   {tables.TripRow{ID: "a", Epoch: epoch}, false},
		"ended or closed":       {tables.TripRow{ID: "a", Epoch: epoch, Finished: true}, true},
		"from before a rebuild": {tables.TripRow{ID: "a"}, true},
	} {
		if got := samplesMayOutdate(c.stored, epoch); got != c.want {
			t.Errorf("%s: it gives %v", name, got)
		}
	}
}
