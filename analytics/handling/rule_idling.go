package handling

import (
	"math"

	"github.com/drawbar-rail/drawbar/train"
)

// Idling is the rule to shut a diesel's engines down in a long stop. An episode is one such stop, and its size is the
// time idled, in minutes.
const Idling Rule = "idling"

var idlingRule = definition{
	rule:             Idling,
	title:            "Idling",
	unit:             "min",
	threshold:        func(t *Thresholds) *float64 { return &t.IdlingMin },
	defaultThreshold: 30, // a judgement, not a measured value
	asks:             "Shut the engines down in a stop of over %s",
	happened:         "%s of idling",
	needs:            "a diesel's fuel",
	assessable:       func(t *trip) bool { return t.Meter == train.Fuel && t.body.DieselShare > 0 },
	measure:          idlingStops,
}

const (
	minute = 60 // s
	// shortestIdling is the lowest threshold that a depot may set. Less idling can never break the rule, so it makes no
	// episode.
	shortestIdling = 5 * minute
	// A stop counts only if the fuel burnt is at least leastFuelShare of what the model burns in idling for that time.
	// This keeps a flickering gauge from being taken for a running engine. The figure is a judgement.
	leastFuelShare = 0.25
	// sameStop is how far the position may move within one stop. The figure is a judgement.
	sameStop = 100 // m
)

// idlingStops times each stop from its start to the last sample at which the fuel used had risen.
func idlingStops(t *trip) []Episode {
	var episodes []Episode
	for i := 0; i < len(t.Time); i++ {
		first := i
		lastBurning := i
		for ; i < len(t.Time) && t.Speed[i] < movingSpeed && math.Abs(t.Along[i]-t.Along[first]) < sameStop; i++ {
			if t.Drawn[i] > t.Drawn[lastBurning] {
				lastBurning = i
			}
		}
		idled := t.Time[lastBurning] - t.Time[first]
		burnt := t.Drawn[lastBurning] - t.Drawn[first]
		if idled > shortestIdling && burnt >= leastFuelShare*t.body.Idling(idled) {
			episodes = append(episodes, t.episodeAt(first, idled/minute))
		}
	}
	return episodes
}
