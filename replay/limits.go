package replay

import (
	"fmt"
	"math"

	"github.com/drawbar-rail/drawbar/replay/internal/chain"
	"github.com/drawbar-rail/drawbar/replay/internal/clean"
	"github.com/drawbar-rail/drawbar/train"
)

// ErrDiverged is wrapped by the error of a replay or a simulation whose forces, motion or energy became impossible.
// That comes from a wrong figure of the train, most often a slip of units, and the error says what to check.
var ErrDiverged = chain.ErrDiverged

// The limits on one trip. An analysis needs memory by the second in motion and by the kilometre, however few rows
// the log has. The longest through services run for about ten days, and 13,000 km.
const (
	mostRunningDays = 31
	mostKilometres  = 100_000
)

// checkSize refuses a trip that is past the limits, before any memory is spent on it.
func checkSize(log *clean.Log) error {
	const day = 86400 // s
	var time, distance float64
	for _, run := range log.Runs {
		first, last := log.Ends(run)
		time += last.Time - first.Time
		distance += math.Abs(last.Along - first.Along)
	}
	if !(time <= mostRunningDays*day) {
		return fmt.Errorf("the train is in motion for %.4g days, and the limit for one trip is %d; "+
			"check the time column and its unit, or split the log", time/day, mostRunningDays)
	}
	if !(distance <= mostKilometres*train.Kilometre) {
		return fmt.Errorf("the train runs %.0f km, and the limit for one trip is %d; "+
			"check the position column and its unit, or split the log", distance/train.Kilometre, mostKilometres)
	}
	return nil
}

// checkFigures finds a divergence that the chain's own checks have missed: one that was brief, or is only in the energy.
func (r *Result) checkFigures() error {
	for j, peaks := range r.Couplers {
		if !chain.PossibleForce(peaks.Draft) || !chain.PossibleForce(peaks.Buff) {
			return chain.Diverged(r.Body.Track, r.ForceMap.placeOfPeak(j))
		}
	}
	var work train.Work
	for _, run := range r.Runs {
		for k := range run {
			work = work.Plus(run[k].Work)
		}
	}
	sum := r.Body.SourceEnergy(work, r.Duration) + work.Braking() + r.Quality.Correction
	if math.IsNaN(sum) || math.IsInf(sum, 0) {
		return fmt.Errorf("%w: its energy is not a finite number; check the train's masses, forces and efficiencies", ErrDiverged)
	}
	return nil
}
