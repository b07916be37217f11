package solver

// This file keeps a plan's motors within their temperature limit, by putting a cap on the motor current.

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/drawbar-rail/drawbar/optimizer/internal/problem"
	"github.com/drawbar-rail/drawbar/optimizer/internal/trajectory"
	"github.com/drawbar-rail/drawbar/train"
)

// The search for the cap. The figures are judgements, not measured values.
const (
	capStep       = 0.96 // the factor by which the cap is lowered at each try
	capBisections = 5    // within the last step, which find the cap to about 0.1 %
	minCurrentCap = 1    // amperes; the cap is lowered no further once it has fallen to this
)

// planWithinHeatLimit finds the highest cap on the current under which the plan's motors stay within their limit.
// Too low a cap heats them again, by keeping the train on a climb for longer, so the cap is approached from above.
func planWithinHeatLimit(
	ctx context.Context, body *train.Body, request problem.Request, uncapped trajectory.Trajectory,
) (trajectory.Trajectory, error) {
	coolest := trajectory.HeatOf(body, uncapped, request.MotorRise)

	// planUnder tries one cap. It returns a plan if the cap works, and nil with no error if the motors still overheat.
	// It returns an error if the cap is too low for the train to make the run.
	planUnder := func(current float64) (trajectory.Trajectory, error) {
		plan, err := PlanIgnoringHeat(ctx, withCurrentCap(body, current), request)
		if err != nil {
			return nil, err
		}
		heat := trajectory.HeatOf(body, plan, request.MotorRise)
		if heat.Share() < coolest.Share() {
			coolest = heat
		}
		if heat.Share() > 1 {
			return nil, nil
		}
		return plan, nil
	}

	// high is a cap, in amperes, under which the motors overheat. low is lowered until they do not, or no run exists.
	high := slices.Max(coolest.Current)
	if !problem.Finite(high) {
		return nil, problem.ErrNotFinite
	}
	low := high * capStep
	best, errAtLowest := planUnder(low)
	for best == nil && errAtLowest == nil && low > minCurrentCap {
		high, low = low, low*capStep
		best, errAtLowest = planUnder(low)
	}
	for range capBisections {
		middle := (low + high) / 2
		plan, err := planUnder(middle)
		switch {
		case plan != nil:
			best, low = plan, middle
		case err != nil:
			low = middle
		default:
			high = middle
		}
	}
	if best != nil {
		return best, nil
	}

	if errors.As(errAtLowest, new(*problem.TimeError)) {
		// If only the time is out of reach, tell the user the shortest time that the motors allow.
		asked := request.Time
		request.Time = 0
		fastest, err := Plan(ctx, body, request)
		if err == nil && fastest.Time() > asked {
			tooSoon := &problem.TimeError{Asked: asked, Fastest: fastest.Time()}
			return nil, fmt.Errorf("with the motors kept within %.0f K, %w", coolest.Limit, tooSoon)
		}
	}
	return nil, trajectory.OverheatError(body, coolest)
}

// withCurrentCap returns a copy of the train whose motors take no more than a current, in amperes.
func withCurrentCap(body *train.Body, current float64) *train.Body {
	consist := *body.Consist
	consist.Vehicles = slices.Clone(consist.Vehicles)
	for _, drive := range trajectory.DrivesWithHeating(body.Consist) {
		capped := drive.WithinCurrent(current)
		for i := range consist.Vehicles {
			if consist.Vehicles[i].Traction == drive {
				consist.Vehicles[i].Traction = capped
			}
		}
	}
	return train.NewBody(&consist, body.Track)
}
