package hump

import "github.com/drawbar-rail/drawbar/train"

// Kind is a kind of finding.
type Kind string

// The kinds of finding, each with what its Amount is.
const (
	CatchUp       Kind = "catch-up"         // the seconds that the cut is too soon behind Ahead
	NoTimeToThrow Kind = "no-time-to-throw" // the same, at Switch
	MayNotReach   Kind = "may-not-reach"    // the metres by which, as a worse roller, it falls short of its track
	StopsShort    Kind = "stops-short"      // the gap that it leaves in its track
	HardCoupling  Kind = "hard-coupling"    // the closing speed
	HeldBack      Kind = "held-back"        // how much nearer it is aimed, to couple gently
	TrackFull     Kind = "track-full"
	// WeakLocomotive is at the last cut up to which the locomotives cannot hold the speed.
	WeakLocomotive Kind = "weak-locomotive"
)

// Finding is something that goes wrong when the cuts are rolled.
type Finding struct {
	Kind Kind
	// Cut is an index. Ahead is that of the other cut of a conflict.
	Cut, Ahead int
	Switch     *train.Switch
	// Possible marks a conflict that takes worse and better rollers than those listed.
	Possible bool
	// Moving marks a coupling with a cut that is still rolling.
	Moving           bool
	Position, Amount float64
}

// Conflict reports whether two cuts are too close on the way down.
func (f Finding) Conflict() bool { return f.Kind == CatchUp || f.Kind == NoTimeToThrow }

func (h *hump) find(f Finding) { h.result.Findings = append(h.result.Findings, f) }

func (h *hump) checkPair(p pair, speeds []float64) {
	speedOf := func(i int) float64 { return speeds[i] }
	listed, worst := h.spacing(p, speedOf, asListed), h.spacing(p, speedOf, atWorst)
	if p.behind == p.ahead+1 && p.parting != nil {
		h.result.Cuts[p.behind].SwitchSpare = listed.atSwitch
	}
	if worst.rolling < 0 {
		h.find(Finding{Kind: CatchUp, Cut: p.behind, Ahead: p.ahead, Possible: listed.rolling >= 0, Position: worst.closest, Amount: -worst.rolling})
	}
	if worst.atSwitch < 0 {
		h.find(Finding{
			Kind: NoTimeToThrow, Cut: p.behind, Ahead: p.ahead, Switch: p.parting, Possible: listed.atSwitch >= 0,
			Position: p.parting.CircuitFrom, Amount: -worst.atSwitch,
		})
	}
}
