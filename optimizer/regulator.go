package optimizer

import (
	"context"
	"fmt"
	"math"
	"sort"

	"github.com/drawbar-rail/drawbar/train"
)

// regulator is the speed regulator of Pshikhopov, Medvedev and Shevchenko. It asks for the force that makes the
// speed error e obey e′ + a·e = 0, with gradient, resistance and the target's own acceleration fed forward.
type regulator struct {
	body   *train.Body
	target []train.State
}

// regulatorGain is a, in 1/s.
const regulatorGain = 0.1

// at gives the target's speed and acceleration at a place. Beyond its end, the end's speed holds.
func (r regulator) at(along float64) (speed, acceleration float64) {
	last := len(r.target) - 1
	if along >= r.target[last].Along {
		if r.target[last].Speed > 0 {
			return r.target[last].Speed, 0
		}
		along = r.target[last].Along
	}
	i := min(max(sort.Search(last, func(i int) bool { return r.target[i].Along > along }), 1), last)
	from, to := r.target[i-1], r.target[i]
	acceleration = (energyOf(to.Speed) - energyOf(from.Speed)) / (to.Along - from.Along)
	return speedOf(max(energyOf(from.Speed)+acceleration*max(along-from.Along, 0), 0)), acceleration
}

// load is what holds the train back.
func (r regulator) load(along, speed float64) float64 {
	return r.body.TrackForce(along, along) + r.body.Resistance.At(speed)
}

func (r regulator) force(along, speed float64) float64 {
	wanted, acceleration := r.at(along)
	if acceleration < 0 && speed < wanted {
		acceleration *= speed / wanted // the target is by place, so a slow train meets its fall slowly
	}
	return r.body.Inertia*(acceleration+regulatorGain*(wanted-speed)) + r.load(along, speed)
}

// Regulate runs the train as one body, from the target's first state to its last place, under the speed regulator,
// within the forces that it has. It ends early if the train comes to a stand.
// Where [RegulateContext] gives an error, the run has only its first state.
func Regulate(body *train.Body, target []train.State) []train.State {
	run, err := RegulateContext(context.Background(), body, target)
	if err != nil {
		return []train.State{target[0]}
	}
	return run
}

// RegulateContext is [Regulate], but gives an error when the context ends, the motion diverges, or the run takes weeks.
func RegulateContext(ctx context.Context, body *train.Body, target []train.State) ([]train.State, error) {
	const dt = 0.25
	r, end := regulator{body, target}, target[len(target)-1].Along
	run := []train.State{target[0]}
	for now := run[0]; now.Along < end; run = append(run, now) {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		if len(run) > longestTime/dt {
			return nil, fmt.Errorf("after %d days the train is still at km %.3f; check the speeds",
				mostDays, body.Track.Position(now.Along)/train.Kilometre)
		}
		// Mid-step, so that a change of the target's slope is not met late.
		_, slope := r.at(now.Along)
		along, speed := now.Along+now.Speed*dt/2, max(now.Speed+slope*dt/2, 0)
		traction, _ := body.MaxTraction(speed)
		dynamic, _ := body.MaxDynamicBrake(speed)
		if !body.Supplied(along) {
			traction, dynamic = 0, 0
		}
		force := min(max(r.force(along, speed), -dynamic-body.BrakeForce), traction)
		next := advance(now, (force-r.load(along, speed))/body.Inertia, dt, end)
		if !finite(next.Along + next.Speed) {
			return nil, errNotFinite
		}
		if next.Along == now.Along {
			break
		}
		now = next
	}
	return run, nil
}

// advance moves a state on at a constant acceleration, for dt or until it stops or reaches an end.
func advance(now train.State, acceleration, dt, end float64) train.State {
	if now.Speed+acceleration*dt < 0 {
		dt = -now.Speed / acceleration
	}
	next := train.State{Time: now.Time + dt, Along: now.Along + dt*(now.Speed+acceleration*dt/2), Speed: max(now.Speed+acceleration*dt, 0)}
	if next.Along > end {
		next.Along, next.Speed = end, math.Sqrt(max(now.Speed*now.Speed+2*acceleration*(end-now.Along), 0))
		next.Time = now.Time + 2*(end-now.Along)/(now.Speed+next.Speed)
	}
	return next
}
