package replay

import (
	"fmt"
	"math"

	"github.com/drawbar-rail/drawbar/replay/internal/model/chain"
	"github.com/drawbar-rail/drawbar/train"
)

// ErrDiverged is wrapped by the error of a replay or a simulation whose forces, motion or energy became impossible.
// That comes from a wrong figure of the train, most often a slip of units, and the error says what to check.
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

// finite is given a sum to check several figures at once: the sum is finite only if each of them is.
func finite(x float64) bool { return !math.IsNaN(x) && !math.IsInf(x, 0) }
