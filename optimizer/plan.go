// Package optimizer works out what should be done: the run that takes least energy in a given time.
//
// Quantities are in SI units, and nothing here does I/O. docs/investigator/model.md describes the method.
package optimizer

import (
	"context"
	"fmt"
	"math"

	"github.com/drawbar-rail/drawbar/internal/interrupt"
	"github.com/drawbar-rail/drawbar/train"
)

// Request describes a run with no stop on the way. From and To are distances along the body's track.
type Request struct {
	From, To              float64
	EntrySpeed, ExitSpeed float64
	// Time is the running time. Zero asks for the fastest run.
	Time float64
	// Precedent, if given, is a run that was really made over the same ground. The plan may use as much power and
	// braking at each place as that run did, even where the train's description says that it has less.
	Precedent []train.State
	// Tolerance lets the plan exceed a limit by up to this much, only where and as far as the precedent did.
	Tolerance float64
	// Cautions hold the plan to less than the train can do.
	Cautions []Caution
	// MotorRise is how far the motors are above the air's temperature at the start, in kelvin.
	MotorRise float64
}

// TimeError says that the running time asked for is below the fastest possible.
type TimeError struct{ Asked, Fastest float64 }

func (e *TimeError) Error() string {
	return fmt.Sprintf("%.10g s is below the fastest possible running time, %.1f s", e.Asked, math.Ceil(e.Fastest*10)/10)
}

// StallError says where a train comes to a stand under full power.
type StallError struct {
	// Position is on the route. Needed and Available are the forces to start there.
	Position, Needed, Available float64
}

func (e *StallError) Error() string {
	return fmt.Sprintf("the train stalls at km %.3f: it needs %.0f kN there and its locomotives give %.0f kN, %.0f kN too little; "+
		"add a locomotive, lighten the train, or check its traction figures", e.Position/train.Kilometre,
		e.Needed/train.Kilonewton, e.Available/train.Kilonewton, (e.Needed-e.Available)/train.Kilonewton)
}

// timeGrace is how far below the fastest run a time may be, in seconds, and still get that run.
const timeGrace = 0.5

// Plan finds the run of least source energy that takes the requested time, or the fastest run.
// Where the train describes its motors' heating, and there is no precedent, the run keeps them within their limit.
func Plan(body *train.Body, request Request) (Trajectory, error) {
	return PlanContext(context.Background(), body, request)
}

// PlanContext is [Plan], but stops with the context's error when that ends.
func PlanContext(ctx context.Context, body *train.Body, request Request) (Trajectory, error) {
	plan, err := planAnyHeat(ctx, body, request)
	if err == nil && request.Precedent == nil && HeatOf(body, plan, request.MotorRise).Share() > 1 {
		plan, err = planWithinHeat(ctx, body, request, plan)
	}
	return interrupt.Outcome(ctx, plan, err)
}

func planAnyHeat(ctx context.Context, body *train.Body, request Request) (Trajectory, error) {
	if err := request.check(); err != nil {
		return nil, err
	}
	c, fastest, err := layCourse(ctx, body, request)
	if err != nil {
		return nil, err
	}
	const indistinct = 0.02 // s
	switch least := c.time(fastest); {
	case !finite(least):
		return nil, errNotFinite
	case request.Time > 0 && request.Time < least-timeGrace:
		return nil, &TimeError{Asked: request.Time, Fastest: least}
	case request.Time < least+indistinct:
		return c.trajectory(fastest), nil
	}
	best, err := c.leastEnergy(ctx, fastest, request.Time)
	if err != nil {
		return nil, err
	}
	return c.trajectory(best), nil
}

// leastEnergy optimises, then passes the answer through the limits once more, so that none is broken even by rounding.
func (c *course) leastEnergy(ctx context.Context, fastest []float64, time float64) ([]float64, error) {
	const punctual = 0.1 // s
	optimum, err := minimise(ctx, c, fastest, time)
	if err != nil {
		return nil, err
	}
	best, err := c.fastestUnder(ctx, optimum)
	if err == nil && math.Abs(c.time(best)-time) <= punctual {
		return best, nil
	}
	// Close to the fastest run there is hardly room to search in. Lean toward that run until the time is kept.
	blend := make([]float64, len(optimum))
	for low, high, round := 0.0, 1.0, 0; round < 50; round++ {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		share := (low + high) / 2
		for i := range blend {
			blend[i] = optimum[i] + share*(fastest[i]-optimum[i])
		}
		switch best, err = c.fastestUnder(ctx, blend); {
		case err != nil || c.time(best) > time+punctual:
			low = share
		case c.time(best) < time-punctual:
			high = share
		default:
			return best, nil
		}
	}
	return nil, fmt.Errorf("no run between these speeds takes as long as %.10g s without stopping; ask for a shorter time", time)
}
