package handling

import (
	"github.com/drawbar-rail/drawbar/internal/phrase"
	"github.com/drawbar-rail/drawbar/schemas/ranges"
)

// Rule names a rule of handling.
type Rule string

// definitions lists every rule. The tables store a trip's figures in this order, so a new rule goes last.
var definitions = []*definition{
	&overspeedRule,
	&powerBrakingRule,
	&pauseRule,
	&slowReleaseRule,
	&notchJumpRule,
	&idlingRule,
	&brakeTestRule,
}

// Thresholds has, for each rule, the worst size of episode that does not yet break the rule. An episode is one occasion
// on which the rule applied, and its size is a figure such as the length of a pause. Thresholds are a depot's settings.
// Notches are scaled to a controller of eight, where the train's has more.
//
// A field's range tag gives the values that a depot may set. Each rule's measurement drops the episodes that no value
// in that range would count as a breach, so a wider range needs a change to the measurement too.
type Thresholds struct {
	// OverspeedKMH is the most by which the train may pass the speed limit.
	OverspeedKMH float64 `json:"overspeed_kmh" range:"3..100 km/h"`
	// PowerBrakingNotch is the highest notch of power with the air brake on.
	PowerBrakingNotch float64 `json:"power_against_brakes_notch" range:"0..8"`
	// PauseS is the shortest pause between power and dynamic brake.
	PauseS float64 `json:"pause_before_dynamic_brake_s" range:"0..60 s"`
	// ReleaseKMH is the lowest speed at which the air brake may be released without stopping.
	ReleaseKMH float64 `json:"release_at_low_speed_kmh" range:"0..60 km/h"`
	// NotchesPerS is the fastest move of the controller.
	NotchesPerS float64 `json:"notch_jump_per_s" range:"1..8"`
	// IdlingMin is the longest that a diesel may idle in one stop.
	IdlingMin float64 `json:"idling_min" range:"5..1440 min"`
	// BrakeTestKM is the furthest that the train may run before the air brake is tried.
	BrakeTestKM float64 `json:"running_brake_test_km" range:"0.1..10000 km"`
}

// definition is all that drawbar knows of one rule.
type definition struct {
	rule  Rule
	title string
	// unit is that of the threshold and of an episode's size. It is empty for a number of notches.
	unit phrase.Unit
	// threshold points to the rule's field in Thresholds.
	threshold        func(*Thresholds) *float64
	defaultThreshold float64
	// smallerIsWorse is set where the threshold is a minimum, as for a pause.
	smallerIsWorse bool

	// asks says what the rule asks of the driver, with %s for the threshold.
	asks string
	// happened says what happened in an episode, with %s for its size.
	happened string
	// needs names what the log must record, as a noun phrase such as "the notch and the brake pipe".
	needs string

	// assessable reports whether the log records enough to check the trip against the rule.
	assessable func(*trip) bool
	// measure lists the trip's episodes. It is called only for a trip that is assessable.
	measure func(*trip) []Episode
}

// definition looks the rule up. For a rule that is not known, it gives an empty definition.
func (r Rule) definition() *definition {
	for _, d := range definitions {
		if d.rule == r {
			return d
		}
	}
	return &definition{threshold: func(*Thresholds) *float64 { return new(0.0) }}
}

// Rules lists all the rules, in the order in which they are stored.
func Rules() []Rule {
	rules := make([]Rule, len(definitions))
	for i, d := range definitions {
		rules[i] = d.rule
	}
	return rules
}

// Title names the rule for people.
func (r Rule) Title() string { return r.definition().title }

// Needs says what a log must hold for the rule to be assessed.
func (r Rule) Needs() string { return r.definition().needs }

// Describe says what happened in an episode, in metric units.
func (r Rule) Describe(e Episode) string { return r.DescribeSentence(e).String() }

// DescribeSentence is [Rule.Describe] with the size kept as a quantity with its unit, for a page to show in its
// reader's units.
func (r Rule) DescribeSentence(e Episode) phrase.Sentence {
	d := r.definition()
	return phrase.Format(d.happened, d.unit.Fixed(e.Size, 0))
}

// Badness turns an episode's size into a figure that is greater when the episode is worse, whatever the rule.
func (r Rule) Badness(size float64) float64 {
	if r.definition().smallerIsWorse {
		return -size
	}
	return size
}

// DefaultThresholds are for a depot to replace with those of its own rule book.
func DefaultThresholds() Thresholds {
	var thresholds Thresholds
	for _, d := range definitions {
		*d.threshold(&thresholds) = d.defaultThreshold
	}
	return thresholds
}

// Check refuses a threshold that lies outside its range.
func (t Thresholds) Check() error { return ranges.Check(t) }

// Of gives a rule's threshold, in the unit of its episodes.
func (t Thresholds) Of(rule Rule) float64 { return *rule.definition().threshold(&t) }

// Broken reports whether an episode breaks its rule.
func (t Thresholds) Broken(rule Rule, e Episode) bool {
	return rule.Badness(e.Size) > rule.Badness(t.Of(rule))
}

// Asks says what a rule asks of the driver, in metric units.
func (t Thresholds) Asks(rule Rule) string { return t.AsksSentence(rule).String() }

// AsksSentence is [Thresholds.Asks] with the threshold kept as a quantity with its unit, for a page to show in its
// reader's units.
func (t Thresholds) AsksSentence(rule Rule) phrase.Sentence {
	d := rule.definition()
	return phrase.Format(d.asks, d.unit.Exact(t.Of(rule)))
}
