package estimate

// Finding where the controller may have been moved suddenly toward braking, in a log that has no notches.
//
// The fit of the motion sees the train as one body. So it takes a sudden move of the controller for a slow one, and
// cannot tell the dynamic brake from the air brake. The logged speeds can: when the locomotives alone hold back, the
// slack closes behind them, and their speed dips below the train's. This file finds such dips, and braking that follows
// straight on from power. hypotheses.go then decides what happened there.

import (
	"context"
	"sort"

	"github.com/drawbar-rail/drawbar/replay/internal/model/chain"
	"github.com/drawbar-rail/drawbar/train"
)

// The window around a dip that is looked at. The figures are judgements, not measured values.
const (
	beforeDip = 16.0 // s
	afterDip  = 20.0 // s
)

// findSuddenMoves rewrites a run's commands wherever other commands explain the logged speeds better.
func (t *Trip) findSuddenMoves(ctx context.Context, run *Run) error {
	log := t.Log
	var model *chain.Chain // built when it is first needed
	for _, section := range run.Sections() {
		earliest := section.Start() // the earliest time at which the next window may start
		row := sort.SearchFloat64s(log.Time, earliest)
		for ; row+2 < log.Len() && log.Time[row] < section.End()-afterDip; row++ {
			if err := ctx.Err(); err != nil {
				return err
			}
			if log.Time[row] < earliest+beforeDip {
				continue
			}
			dip, suspected := t.suspectedMove(section, row)
			if !suspected {
				continue
			}
			window := Section{Run: run, From: section.StepAt(dip-beforeDip) - 1, To: section.StepAt(dip + afterDip)}
			if !t.effortFalls(window) {
				continue
			}
			if model == nil {
				var err error
				model, err = chain.New(t.Body.Consist, t.Body.Track, 0)
				if err != nil {
					return err
				}
			}
			test := hypothesisTest{Section: window, whole: section, trip: t, chain: model}
			replaced, err := test.decide(ctx, dip)
			if err != nil {
				return err
			}
			// The search goes on from beforeDip/2 after this dip. If the commands were replaced, the next window must
			// not overlap this one.
			earliest = dip - beforeDip/2
			if replaced {
				earliest = window.End()
			}
		}
	}
	return nil
}

// What counts as sudden braking in the fitted motion, and where its dip is looked for.
// The figures are judgements, not measured values.
const (
	rampMargin      = 1.5 // the dynamic brake must build up this many times faster than its usual ramp
	latestDip       = 8.0 // s after the braking starts for which a dip is looked for
	assumedDipDelay = 2.0 // s after the braking starts at which a dip is assumed if none is found
)

// suspectedMove reports whether the controller may have been moved suddenly at a row, and gives the time of the dip.
func (t *Trip) suspectedMove(s Section, row int) (dip float64, suspected bool) {
	time := t.Log.Time[row]
	if t.speedDips(s, row) {
		return time, true
	}
	k := max(s.StepAt(time), 2) // the first step has none before it
	notch, notchBefore := s.Commands[k].Notch, s.Commands[k-1].Notch
	// Notch −1 is the first of the dynamic brake.
	if notch > -1 {
		return 0, false
	}
	// The braking is sudden only if the notch fell clearly faster than the usual slow ramp of dynamic_brake.go.
	// rampStep is that ramp's change of notch in one step, and is negative.
	lowest, _ := t.Body.Consist.Notches()
	rampStep := float64(lowest) * (s.Points[k].Time - s.Points[k-1].Time) / rampTime
	if notch > min(notchBefore, 0)+rampMargin*rampStep {
		return 0, false
	}
	for ; row < t.Log.Len() && t.Log.Time[row] < time+latestDip; row++ {
		if t.speedDips(s, row) {
			return t.Log.Time[row], true
		}
	}
	return time + assumedDipDelay, true
}

// What counts as a dip of the logged speed below the fitted one. The figures are judgements, not measured values.
const (
	dipTime   = 2.5 // s over which the mean is taken
	leastDip  = 0.5 * train.KMH
	dipSigmas = 2 // times the speeds' noise, if that is more
)

// speedDips reports whether the logged speed lies clearly below the fitted one for dipTime from a row.
func (t *Trip) speedDips(s Section, row int) bool {
	log := t.Log
	if log.SpeedDerived {
		return false
	}
	var sum, count float64
	for i := row; i < log.Len() && log.Time[i] < log.Time[row]+dipTime; i++ {
		k := s.StepAt(log.Time[i])
		from, to := &s.Points[k-1], &s.Points[k]
		fittedGain := (to.Speed - from.Speed) * (log.Time[i] - from.Time) / (to.Time - from.Time)
		sum += log.Speed[i] - from.Speed - fittedGain
		count++
	}
	return sum/count < -max(leastDip, dipSigmas*log.SpeedNoise)
}

// leastEffortFall is how much effort must be lost over a window for a sudden move there to matter.
// The figure is a judgement, not a measured value.
const leastEffortFall = 100 * train.Kilonewton

// effortFalls reports whether the effort that the fitted motion needs falls by leastEffortFall or more over a window.
// It is false if the window has recorded air braking, or if the train crawls in it.
func (t *Trip) effortFalls(window Section) bool {
	for k := window.From + 1; k <= window.To; k++ {
		if window.airBraking.force(k-1) > 0 || window.Points[k].Speed < crawlingSpeed {
			return false
		}
	}
	neededIn := func(k int) float64 { return t.neededEffort(window.Points[k-1].State, window.Points[k].State) }
	return neededIn(window.From+1)-neededIn(window.To) >= leastEffortFall
}
