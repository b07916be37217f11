// Package handling holds a trip against the rules of train handling.
//
// It measures and does not judge: each episode has a size, which is held against a depot's threshold when it is read.
// So a change of threshold needs no new analysis. docs/depot/scores.md gives the rules' sources.
package handling

import (
	"fmt"

	"github.com/drawbar-rail/drawbar/schemas/ranges"
)

// Rule names a rule of handling.
type Rule string

// The rules.
const (
	Overspeed    Rule = "overspeed"
	PowerBraking Rule = "power-against-brakes"
	Pause        Rule = "pause-before-dynamic-brake"
	SlowRelease  Rule = "release-at-low-speed"
	NotchJump    Rule = "notch-jump"
	Idling       Rule = "idling"
	BrakeTest    Rule = "running-brake-test"
)

// Rules lists them all. The order is stored, so a new rule goes last.
func Rules() []Rule {
	return []Rule{Overspeed, PowerBraking, Pause, SlowRelease, NotchJump, Idling, BrakeTest}
}

// Thresholds are the last sizes that still keep each rule. Notches are scaled to a controller of eight, where it has more.
type Thresholds struct {
	OverspeedKMH      float64 `json:"overspeed_kmh" range:"3..100 km/h"`
	PowerBrakingNotch float64 `json:"power_against_brakes_notch" range:"0..8"`
	PauseS            float64 `json:"pause_before_dynamic_brake_s" range:"0..60 s"`
	ReleaseKMH        float64 `json:"release_at_low_speed_kmh" range:"0..60 km/h"`
	NotchesPerS       float64 `json:"notch_jump_per_s" range:"1..8"`
	IdlingMin         float64 `json:"idling_min" range:"5..1440 min"`
	BrakeTestKM       float64 `json:"running_brake_test_km" range:"0.1..10000 km"`
}

// DefaultThresholds are for a depot to replace with those of its own rule book.
func DefaultThresholds() Thresholds {
	return Thresholds{OverspeedKMH: 5, PowerBrakingNotch: 4, PauseS: 10, ReleaseKMH: 16, NotchesPerS: 2, IdlingMin: 30, BrakeTestKM: 10}
}

// Episodes that no threshold could make a breach are not kept. These are bounds in the tags of Thresholds too.
const (
	leastOverspeed = 3  // km/h, the margin of a finding
	longestPause   = 60 // s
	fastestRelease = 60 // km/h
	leastIdling    = 5  // min
)

// Check refuses a threshold beyond what is measured.
func (t Thresholds) Check() error { return ranges.Check(t) }

// Of gives a rule's threshold, in the unit of its episodes.
func (t Thresholds) Of(rule Rule) float64 {
	return map[Rule]float64{
		Overspeed: t.OverspeedKMH, PowerBraking: t.PowerBrakingNotch, Pause: t.PauseS, SlowRelease: t.ReleaseKMH,
		NotchJump: t.NotchesPerS, Idling: t.IdlingMin, BrakeTest: t.BrakeTestKM,
	}[rule]
}

// Badness turns a size into one that is worse when it is greater.
func (r Rule) Badness(size float64) float64 {
	if r == Pause || r == SlowRelease {
		return -size
	}
	return size
}

// Broken reports whether an episode breaks its rule.
func (t Thresholds) Broken(rule Rule, e Episode) bool {
	return rule.Badness(e.Size) > rule.Badness(t.Of(rule))
}

var words = map[Rule]struct{ title, asks, happened, needs string }{
	Overspeed:    {"Overspeed", "Stay within %g km/h of the limit", "%.0f km/h over the limit", "the speed"},
	PowerBraking: {"Power against the brakes", "Use no more than notch %g with the air brake on", "notch %.0f with the brake on", "the notch and the brake pipe"},
	Pause:        {"Pause before dynamic brake", "Wait %g s in idle between power and dynamic brake", "a pause of %.0f s at most", "the notch every 2.5 s, and a dynamic brake"},
	SlowRelease:  {"Release at low speed", "Release the air brake above %g km/h, or stop", "a release at %.0f km/h", "the brake pipe, and a brake that cannot be eased"},
	NotchJump:    {"Notch jumps", "Move the controller by no more than %g notches a second", "%.0f notches in a second", "the notch every 2.5 s"},
	Idling:       {"Idling", "Shut the engines down in a stop of over %g min", "%.0f min of idling", "a diesel's fuel"},
	BrakeTest:    {"Running brake test", "Try the air brake within %g km of the start", "no application in the first %.0f km", "the brake pipe, from a start at rest"},
}

// Title names the rule for people.
func (r Rule) Title() string { return words[r].title }

// Needs says what a log must hold for the rule to be assessed.
func (r Rule) Needs() string { return words[r].needs }

// Describe says what happened in an episode.
func (r Rule) Describe(e Episode) string { return fmt.Sprintf(words[r].happened, e.Size) }

// Asks says what a rule asks of the driver.
func (t Thresholds) Asks(rule Rule) string { return fmt.Sprintf(words[rule].asks, t.Of(rule)) }
