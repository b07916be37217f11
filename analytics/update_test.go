package analytics

import (
	"testing"
	"time"
)

func TestWhenAResultIsOutdated(t *testing.T) {
	const revision, epoch, budget = 3<<modelBits | 6, 2, time.Minute
	for name, c := range map[string]struct {
		stored tripRow
		want   bool
	}{
		"never stored":                       {tripRow{}, true},
		"up to date":                         {tripRow{Revision: revision, Epoch: epoch}, false},
		"a fact has arrived since":           {tripRow{Revision: 2<<modelBits | 6, Epoch: epoch}, true},
		"of an older model":                  {tripRow{Revision: revision - 1, Epoch: epoch}, true},
		"put off as slow":                    {tripRow{Revision: 3 << modelBits, Epoch: epoch}, true},
		"of a newer model":                   {tripRow{Revision: revision + 1, Epoch: epoch}, false},
		"by a worker that has seen more":     {tripRow{Revision: 4<<modelBits | 5}, false},
		"from before a rebuild":              {tripRow{Revision: revision}, true},
		"out of time with a smaller budget":  {tripRow{Revision: revision, Epoch: epoch, TimedOutS: 59}, true},
		"out of time with this budget":       {tripRow{Revision: revision, Epoch: epoch, TimedOutS: 60}, false},
		"out of time with a larger one, too": {tripRow{Revision: revision, Epoch: epoch, TimedOutS: 600}, false},
	} {
		if got := isOutdated(c.stored, revision, epoch, budget); got != c.want {
			t.Errorf("%s: outdated is %v", name, got)
		}
	}
}
