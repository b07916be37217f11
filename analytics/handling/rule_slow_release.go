package handling

import (
	"github.com/drawbar-rail/drawbar/internal/phrase"
	"github.com/drawbar-rail/drawbar/train"
)

// SlowRelease is the rule not to release the air brake at low speed and run on. The head releases first, and can pull
// the train apart while the tail still brakes. An episode is one such release, and its size is the speed at the
// release, in km/h.
const SlowRelease Rule = "release-at-low-speed"

var slowReleaseRule = definition{
	rule:             SlowRelease,
	title:            "Release at low speed",
	unit:             phrase.KMH,
	threshold:        func(t *Thresholds) *float64 { return &t.ReleaseKMH },
	defaultThreshold: 16, // the 10 mph of the US Navy's P-301
	smallerIsWorse:   true,
	asks:             "Release the air brake above %s, or stop",
	happened:         "a release at %s",
	needs:            "the brake pipe, and a brake that cannot be eased",
	assessable:       func(t *trip) bool { return t.showsBrakePipe() && !t.body.Consist.AirBrake.GraduatedRelease },
	measure:          runningReleases,
}

const (
	// fastestRelease is the highest threshold that a depot may set. A release at a higher speed can never break the
	// rule, so it makes no episode.
	fastestRelease = 60 * train.KMH
	// stopAfterRelease is the time within which a stop shows that the driver was stopping anyway. The figure is a
	// judgement, not a measured value.
	stopAfterRelease = 20.0 // s
)

// runningReleases lists the releases after which the train ran on.
func runningReleases(t *trip) []Episode {
	var episodes []Episode
	for _, applied := range t.applications() {
		release := applied.end
		// The speed at the release is known only if the brake came off before the log ended, and not during a gap.
		recorded := release < len(t.Time) && t.Time[release]-t.Time[release-1] <= longestPipeInterval
		if recorded && keptMoving(t, applied) && t.Speed[release] < fastestRelease {
			episodes = append(episodes, t.episodeAt(release, t.Speed[release]/train.KMH))
		}
	}
	return episodes
}

// keptMoving reports whether the train moved throughout an application, and for stopAfterRelease after it.
func keptMoving(t *trip, applied application) bool {
	until := t.Time[applied.end] + stopAfterRelease
	for i := applied.first; i < len(t.Time) && t.Time[i] <= until; i++ {
		if !t.moving(i) {
			return false
		}
	}
	return true
}
