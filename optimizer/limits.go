package optimizer

import (
	"errors"
	"fmt"
	"math"

	"github.com/drawbar-rail/drawbar/replay"
	"github.com/drawbar-rail/drawbar/train"
)

// The limits on one run. A plan needs memory by the kilometre, and a run that follows it by the second.
const (
	mostKilometres = 20_000 // twice the longest railway
	mostDays       = 35
	longestTime    = mostDays * 86400 // s
	// farthestPost is in metres. Within it a float64 tells apart the micrometres that are looked at beside a limit's edge.
	farthestPost = 1e9
)

var errNotFinite = fmt.Errorf("%w: the plan's forces or times are not finite numbers; "+
	"check the train's masses, resistance and forces, and the route's gradients and limits", replay.ErrDiverged)

func finite(x float64) bool { return math.Abs(x) <= math.MaxFloat64 }

// check refuses a request that makes no sense, or is past the limits. Each comparison fails for NaN.
func (r *Request) check() error {
	switch {
	case !(r.To-r.From >= 1) || !(min(r.Time, r.EntrySpeed, r.ExitSpeed) >= 0):
		return errors.New("a plan needs a metre or more to run, and a time and speeds that are not negative")
	case r.To-r.From > mostKilometres*train.Kilometre:
		return fmt.Errorf("the run is %.0f km long, and the limit for one plan is %d; check the route's unit, or plan a part of it",
			(r.To-r.From)/train.Kilometre, mostKilometres)
	case max(math.Abs(r.From), math.Abs(r.To)) > farthestPost:
		return errors.New("the run lies over a million kilometres from the zero of its route; check the route's unit")
	case r.Time > longestTime:
		return fmt.Errorf("the running time is %g s, and the limit for one plan is %d days", r.Time, mostDays)
	case !finite(r.EntrySpeed + r.ExitSpeed + r.Tolerance + r.MotorRise):
		return errors.New("a plan's speeds and its motors' temperature must be finite numbers")
	}
	return nil
}
