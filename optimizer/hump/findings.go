package hump

import "github.com/drawbar-rail/drawbar/train"

// Kind is a kind of finding.
type Kind string

// The kinds of finding.
const (
	// CatchUp is a cut that comes too near to the cut Ahead. Amount is how many seconds too early it is.
	CatchUp Kind = "catch-up"
	// NoTimeToThrow is a cut that reaches a Switch before that is thrown. Amount is as for CatchUp.
	NoTimeToThrow Kind = "no-time-to-throw"
	// MayNotReach is a cut that stops before its track if it rolls worse than the cut list says.
	// Amount is the metres by which it falls short.
	MayNotReach Kind = "may-not-reach"
	// StopsShort is a cut that stops in its track without coupling. Amount is the gap that it leaves, in metres.
	StopsShort Kind = "stops-short"
	// HardCoupling is a coupling above the yard's MaxCouplingSpeed. Amount is the closing speed, in m/s.
	HardCoupling Kind = "hard-coupling"
	// HeldBack is a cut that is braked more than usual, so that it couples gently. Amount is how many metres sooner
	// than usual it is slowed to the coupling speed.
	HeldBack Kind = "held-back"
	// TrackFull is a cut for which its track has no room.
	TrackFull Kind = "track-full"
	// WeakLocomotive says that the locomotives cannot hold the speed as they push a cut to the crest.
	// It is given only for the last such cut.
	WeakLocomotive Kind = "weak-locomotive"
)

// Finding is something that goes wrong when the cuts are rolled. A cut is the wagons that roll down together.
type Finding struct {
	Kind Kind
	// Cut is the index of the cut. Ahead is the index of the other cut in a conflict.
	Cut, Ahead int
	// Switch is set only for NoTimeToThrow.
	Switch *train.Switch
	// Possible marks a conflict that happens only if the cuts roll better or worse than listed.
	Possible bool
	// Moving marks a coupling with a cut that is still rolling.
	Moving bool
	// Position is in metres from the crest. What Amount means depends on the Kind.
	Position, Amount float64
}

// Conflict reports whether the finding is of two cuts that are too close on the way down.
func (f Finding) Conflict() bool { return f.Kind == CatchUp || f.Kind == NoTimeToThrow }
