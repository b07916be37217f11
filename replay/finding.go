package replay

import "github.com/drawbar-rail/drawbar/train"

// Kind is a kind of finding.
type Kind string

// The kinds of finding.
const (
	RunIn  Kind = "run-in"
	RunOut Kind = "run-out"
	// OverLimit is a force beyond the train's rule set that no impact accounts for.
	OverLimit Kind = "over-limit"
	Overspeed Kind = "overspeed"
)

// Finding is something worth a look, at its peak.
type Finding struct {
	Kind Kind
	train.State
	// Duration is how long the wave and its echoes, or the excess, lasted.
	Duration float64
	// Limit is the speed limit of an overspeed. The rest is for findings of force.
	Limit float64

	// Coupler is counted from 1. Force is positive, and Draft says that it is tension.
	Coupler int
	Force   float64
	Draft   bool
	// Low and High bound the force over plausible states of the train. In a simulation, where all is known, they equal it.
	Low, High float64
	Exposure  Exposure
	// Wave is zero but for an impact.
	Wave Wave
	// Cause set it off, and Factors made it worse.
	Cause   Cause
	Factors []Cause
}

// Exposure is where a finding came nearest to a force limit, which need not be where its force was greatest.
type Exposure struct {
	Force float64
	Limit train.ForceLimit
	// Along is where the vehicle at risk was, and Curvature, 1/|radius|, that of the track there.
	Along, Curvature float64
}

// Share is the force over its limit, or zero where there is none.
func (e Exposure) Share() float64 {
	if e.Force == 0 {
		return 0
	}
	return e.Force / e.Limit.Force
}

// Wave is how slack closed along the train.
type Wave struct {
	// From is the coupler where it began, at the time Start, and To the furthest that took an impact. Both count from 1.
	From, To int
	Start    float64
	// Speed is its mean along the train up to the peak, or zero where it was too short to tell.
	Speed float64
}

// Share is a finding's size over its limit, of force or of speed.
func (f *Finding) Share() float64 {
	if f.Kind == Overspeed {
		return f.Speed / f.Limit
	}
	return f.Exposure.Share()
}

// Severity grades a finding.
type Severity string

// The grades, from the least.
const (
	Minor    Severity = "minor"
	Moderate Severity = "moderate"
	Major    Severity = "major"
	Severe   Severity = "severe"
)

// Severity goes by the share of the force limit, or by the excess of speed. A force over its limit is severe.
func (f *Finding) Severity() Severity {
	size, steps := f.Share(), [3]float64{0.5, 0.75, 1}
	if f.Kind == Overspeed {
		size, steps = (f.Speed-f.Limit)/train.KMH, [3]float64{5, 10, 16}
	}
	switch {
	case size > steps[2]:
		return Severe
	case size > steps[1]:
		return Major
	case size > steps[0]:
		return Moderate
	}
	return Minor
}
