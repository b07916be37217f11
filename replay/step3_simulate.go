package replay

// Step 3 of a replay: driving the coupler model along the estimated motion, and checking that it did not diverge.
// Package simulate does the work.

import (
	"context"
	"fmt"
	"math"

	"github.com/drawbar-rail/drawbar/replay/internal/detect"
	"github.com/drawbar-rail/drawbar/replay/internal/estimate"
	"github.com/drawbar-rail/drawbar/replay/internal/model/chain"
	"github.com/drawbar-rail/drawbar/replay/internal/simulate"
	"github.com/drawbar-rail/drawbar/train"
)

// followTrip drives the coupler model along the whole trip, and notes the time step and the correction in Quality.
// The correction is the acceleration that was needed to keep the model on the estimated motion.
// It returns the detector of step 4, which has watched the forces all the way.
func (r *Result) followTrip(ctx context.Context, trip *estimate.Trip, options Options) (*detect.Detector, error) {
	model, err := chain.New(trip.Body.Consist, trip.Body.Track, options.LongestStep)
	if err != nil {
		return nil, err
	}
	follower := simulate.NewFollower(trip, model)
	detector := r.newDetector(model, options)
	detector.Watch(follower)
	if err := follower.Follow(ctx, math.Inf(1)); err != nil {
		return nil, err
	}
	r.Quality.Step = model.Step
	r.Quality.Correction = follower.Correction()
	return detector, nil
}

// ErrDiverged is wrapped by the error of a replay or a simulation whose forces, motion or energy became impossible.
// That comes from a wrong figure of the train, most often a wrong unit, and the error says what to check.
var ErrDiverged = chain.ErrDiverged

// checkEnergy finds a divergence that shows only in the energy, and not in a force or a speed.
func (r *Result) checkEnergy() error {
	var work train.Work
	for _, run := range r.Runs {
		for k := range run {
			work = work.Plus(run[k].Work)
		}
	}
	if !finite(r.Body.SourceEnergy(work, r.Duration) + work.Braking() + r.Quality.Correction) {
		return fmt.Errorf("%w: its energy is not a finite number; check the train's masses, forces and efficiencies",
			ErrDiverged)
	}
	return nil
}

// finite reports whether x is neither NaN nor infinite. Callers pass a sum to check several figures at once.
func finite(x float64) bool { return !math.IsNaN(x) && !math.IsInf(x, 0) }
