package handling

import (
	"github.com/drawbar-rail/drawbar/internal/phrase"
	"github.com/drawbar-rail/drawbar/train"
)

// BrakeTest is the rule to try the air brake in motion soon after the start: the running brake test.
// A trip has one episode, whose size is the distance run before the test, in km.
const BrakeTest Rule = "running-brake-test"

var brakeTestRule = definition{
	rule:             BrakeTest,
	title:            "Running brake test",
	unit:             phrase.KM,
	threshold:        func(t *Thresholds) *float64 { return &t.BrakeTestKM },
	defaultThreshold: 10, // a judgement, not a measured value
	asks:             "Try the air brake within %s of the start",
	happened:         "no application in the first %s",
	needs:            "the brake pipe, from a start at rest",
	assessable:       func(t *trip) bool { return t.showsBrakePipe() && t.Speed[0] < movingSpeed },
	measure:          distanceToBrakeTest,
}

const (
	// leastTestSpeed is the least speed at which an application counts as a test. The figure is a judgement.
	leastTestSpeed = 10 * train.KMH
	// A gap in the log may hide a test if it is longer than both this time and this distance. Both are judgements.
	hidingGapTime     = 3 * longestPipeInterval // s
	hidingGapDistance = 100                     // m
)

// distanceToBrakeTest measures the distance from the trip's start to the first application of the air brake in motion,
// or to an earlier gap in the log that may hide one.
// With neither, it measures to the trip's end.
func distanceToBrakeTest(t *trip) []Episode {
	tested := len(t.Time) - 1
	for _, applied := range t.applications() {
		if t.Speed[applied.first] >= leastTestSpeed {
			tested = applied.first
			break
		}
	}
	for i := range tested {
		if t.Time[i+1]-t.Time[i] > hidingGapTime && t.Along[i+1]-t.Along[i] > hidingGapDistance {
			tested = i
			break
		}
	}
	return []Episode{t.episodeAt(0, (t.Along[tested]-t.Along[0])/train.Kilometre)}
}
