package report

import (
	"fmt"
	"math"
	"strings"

	"github.com/drawbar-rail/drawbar/internal/phrase"
	"github.com/drawbar-rail/drawbar/optimizer/hump"
)

// explain says what a finding is, and what to do.
func (h *Hump) explain(f hump.Finding) string {
	c, ahead := h.Cuts[f.Cut], h.Cuts[f.Ahead].Cut
	pause := fmt.Sprintf("Pause %.0f s before it.", math.Ceil(f.Amount))
	either := func(second bool, first, other string) string {
		if second {
			return other
		}
		return first
	}
	switch f.Kind {
	case hump.CatchUp:
		return fmt.Sprintf("Cut %s %s up with cut %s, worst at %.0f m. %s", c.Cut, either(f.Possible, "catches", "may catch"), ahead, f.Position, pause)
	case hump.NoTimeToThrow:
		return fmt.Sprintf("Cut %s %s switch %s no time to throw behind cut %s. %s", c.Cut, either(f.Possible, "leaves", "may leave"), f.Switch.Name, ahead, pause)
	case hump.MayNotReach:
		return fmt.Sprintf("Cut %s may stop %.0f m short of track %d, if it rolls worse than listed. See it clear before the next goes that way.", c.Cut, math.Ceil(f.Amount), c.Track)
	case hump.StopsShort:
		return fmt.Sprintf("Cut %s stops in track %d, %.0f m short of coupling.", c.Cut, c.Track, math.Ceil(f.Amount))
	case hump.HardCoupling:
		return fmt.Sprintf("Cut %s strikes %s in track %d at %.2f m/s, with %s kN. %s", c.Cut, either(f.Moving, "standing wagons", "a rolling cut"), c.Track,
			f.Amount, phrase.Number(c.ImpactKN), either(f.Moving, "It needs more braking.", "Pause before it, until that one has gone further."))
	case hump.HeldBack:
		return fmt.Sprintf("Aim cut %s at %.0f m in track %d, %.0f m nearer than usual, or it strikes the cut ahead hard.", c.Cut, f.Position, c.Track, f.Amount)
	case hump.TrackFull:
		return fmt.Sprintf("Track %d has no room for cut %s. Clear it first; the plan takes it as empty from then on.", c.Track, c.Cut)
	}
	return fmt.Sprintf("Up to cut %s the locomotives cannot hold the speed with so much train. Add one, or hump it in parts.", c.Cut)
}

// Verdict says the outcome of the check in plain words.
func (h *Hump) Verdict() string {
	switch h.Conflicts {
	case 0:
		return "Rolled together, no cut catches another on the way down, and every switch has time to throw."
	case 1:
		return "Not safe without a pause: there is 1 conflict."
	}
	return fmt.Sprintf("Not safe without pauses: there are %d conflicts.", h.Conflicts)
}

// Worth says the yearly saving and the payback.
func (h *Hump) Worth() string {
	if h.YearlySaving == nil {
		return "not priced; give economics in the yard file"
	}
	worth := strings.TrimSpace(phrase.Number(*h.YearlySaving)+" "+h.Currency) + " a year"
	switch {
	case h.PaybackYears != nil:
		return fmt.Sprintf("%s, which repays the investment in %.1f years", worth, *h.PaybackYears)
	case h.Layout.Economics.Investment > 0:
		return worth + ", which never repays the investment"
	}
	return worth
}

// Coupling says how a cut ends.
func (c HumpCut) Coupling() string {
	if c.CouplingSpeed == 0 {
		return "stops short"
	}
	return fmt.Sprintf("%.1f m/s, %s kN", c.CouplingSpeed, phrase.Number(c.ImpactKN))
}

// Order tells the driver what to do on the way to a cut's separation.
func (h *Hump) Order(cut int) string {
	switch {
	case cut == 0:
		return "start at"
	case h.Cuts[cut].SpeedKMH > h.Cuts[cut-1].SpeedKMH:
		return "raise to"
	case h.Cuts[cut].SpeedKMH < h.Cuts[cut-1].SpeedKMH:
		return "slow to"
	}
	return "hold"
}
