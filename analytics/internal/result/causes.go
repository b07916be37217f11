package result

import (
	"fmt"
	"strings"

	"github.com/drawbar-rail/drawbar/internal/lists"
	"github.com/drawbar-rail/drawbar/replay"
)

// causeWords has, for each cause, what happened and what would have avoided it.
var causeWords = map[replay.Cause]struct{ what, remedy string }{
	replay.ThrottleOff:          {"power shut off quickly", "Reduce a notch at a time, letting the slack settle."},
	replay.ThrottleOffOverCrest: {"power shut off over a crest", "Ease off a notch at a time before the summit, and keep some power until half the train is over."},
	replay.DynamicBrakeTooSoon:  {"dynamic brake too soon after power", "Reduce a notch at a time, wait 10 s in idle, and let the slack gather in the first notch of brake."},
	replay.DynamicBrakeTooFast:  {"dynamic brake built up quickly", "Let the slack gather in the first notch, then add a notch at a time."},
	replay.DynamicBrakeOff:      {"dynamic brake taken off quickly", "Reduce the dynamic brake a notch at a time."},
	replay.PowerTooFast:         {"power added quickly", "Stretch the train in the first notch, then add a notch at a time."},
	replay.HardStart:            {"a hard start", "Stay in the first notch until the whole train moves."},
	replay.RemoteOutOfStep:      {"a remote locomotive out of step with the lead", "Move the groups together, or ease the one behind before the one ahead."},
	replay.AirBrakeApplied:      {"the air brake taking hold from the front", "Start with a light reduction, and deepen it once it has reached the tail."},
	replay.EmergencyBrake:       {"an emergency application", "None in the handling, if the emergency was real; a locomotive that vents the pipe from the rear lessens it."},
	replay.LocomotiveBrake:      {"the locomotive brake", "Apply it by degrees, and use the dynamic or the train's brake at speed."},
	replay.Release:              {"a release of the air brake", "Keep the dynamic brake on, and add no power, until the tail has released."},
	replay.ReleaseAtLowSpeed:    {"a release at low speed", "Release sooner, or leave the brake on and stop."},
	replay.Sag:                  {"the rear running down into a sag", "Add power gently as the head leaves the sag, to keep the train stretched."},
	replay.Crest:                {"the head running away over a crest", "Ease off before the summit, and gain no speed until half the train is over."},
	replay.EmptiesAheadOfLoads:  {"empties ahead of loads", "Marshal the empty wagons at the rear."},
	replay.HighPower:            {"more power than these couplers or wagons can take", "Use a lower notch here, or move a locomotive further back."},
	replay.HighDynamicBrake:     {"more dynamic brake than these couplers or wagons can take", "Use less dynamic brake here, and make it up with the air brake."},
	replay.Rebound:              {"the rebound of the impact before it", "Avoid that impact."},
	replay.SlackAction:          {"free slack, with no one move or gradient to blame", "Keep the train stretched with light power, or bunched with light dynamic brake."},
}

// CauseInWords says what set a finding off, or nothing for an overspeed.
func (f Finding) CauseInWords() string { return causeWords[f.Cause].what }

// CauseInferred reports whether the cause lies in a control that the log did not record.
func (f Finding) CauseInferred(quality Quality) bool {
	byAir := f.Cause == replay.AirBrakeApplied || f.Cause == replay.Release || f.Cause == replay.ReleaseAtLowSpeed
	return quality.ControlsInferred() || byAir && quality.AirBrake != recorded
}

func (f Finding) explanation(quality Quality) string {
	text := "Set off by " + f.CauseInWords()
	if len(f.Factors) > 0 {
		text += ", and made worse by " + strings.Join(lists.Map(f.Factors, func(c replay.Cause) string { return causeWords[c].what }), " and ")
	}
	if f.CauseInferred(quality) {
		text += " (as inferred from the motion)"
	}
	text += "."
	if w := f.Wave; w != nil && w.FromCoupler != w.ToCoupler {
		text += fmt.Sprintf(" The wave ran from coupler %d to %d", w.FromCoupler, w.ToCoupler)
		if w.SpeedMS > 0 {
			text += fmt.Sprintf(" at about %.0f m/s", w.SpeedMS)
		}
		text += "."
	}
	return text
}

func (f Finding) remedy() string {
	text := causeWords[f.Cause].remedy
	for _, factor := range f.Factors {
		if factor == replay.EmptiesAheadOfLoads {
			text += " " + causeWords[factor].remedy
		}
	}
	return text
}

// Remedy says what avoids a cause of force.
func Remedy(cause replay.Cause) string { return causeWords[cause].remedy }
