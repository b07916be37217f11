// Package trajectory holds the optimizer's answer: a planned run, with the energy that it takes (trajectory.go)
// and the heating of its motors (heat.go). Start with [Trajectory].
package trajectory

import (
	"cmp"
	"slices"

	"github.com/drawbar-rail/drawbar/optimizer/internal/kinetic"
	"github.com/drawbar-rail/drawbar/train"
)

// Regime is what a plan does at a place.
type Regime string

// The four regimes of a least-energy run.
const (
	Power Regime = "power" // full power
	Hold  Regime = "hold"  // a steady speed, with part power or with the brake
	Coast Regime = "coast" // neither traction nor brake
	Brake Regime = "brake" // slowing with the brake
)

// Point is a state of a plan, with the regime from there to the next point.
type Point struct {
	train.State
	Regime Regime
}

// Trajectory is a plan. Acceleration is constant between its points, and time counts from the first.
type Trajectory []Point

// Time is the running time, in seconds.
func (t Trajectory) Time() float64 { return t[len(t)-1].Time }

// Work is the work of traction and of the brakes, at the wheels.
func (t Trajectory) Work(body *train.Body) (total train.Work) {
	for i := 1; i < len(t); i++ {
		total = total.Plus(body.Work(t[i-1].State, t[i].State))
	}
	return total
}

// Energy is what the plan draws from the supply or the fuel, net of regeneration, in joules.
func (t Trajectory) Energy(body *train.Body) float64 {
	return body.SourceEnergy(t.Work(body), t.Time())
}

// States returns the points without their regimes.
func (t Trajectory) States() []train.State {
	states := make([]train.State, len(t))
	for i := range t {
		states[i] = t[i].State
	}
	return states
}

// At interpolates the state at a distance along the track. Outside the run it returns the state at the nearer end.
func (t Trajectory) At(along float64) train.State {
	i, _ := slices.BinarySearchFunc(t, along, func(p Point, x float64) int { return cmp.Compare(p.Along, x) })
	if i == 0 || i == len(t) || t[i].Along == along {
		return t[min(i, len(t)-1)].State
	}
	// At constant acceleration, v²/2 is linear in distance, and the mean speed is that of the two ends.
	from, to := t[i-1], t[i]
	e0, e1 := kinetic.Energy(from.Speed), kinetic.Energy(to.Speed)
	speed := kinetic.Speed(e0 + (e1-e0)*(along-from.Along)/(to.Along-from.Along))
	return train.State{Time: from.Time + 2*(along-from.Along)/(from.Speed+speed), Along: along, Speed: speed}
}
