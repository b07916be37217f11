package optimizer

import (
	"cmp"
	"slices"

	"github.com/drawbar-rail/drawbar/train"
)

// Regime is a way of driving.
type Regime string

// The regimes of a least-energy run. Hold keeps the speed, with part power or with the brake.
const (
	Power Regime = "power"
	Hold  Regime = "hold"
	Coast Regime = "coast"
	Brake Regime = "brake"
)

// Point is a state of a plan, with the regime from there to the next point.
type Point struct {
	train.State
	Regime Regime
}

// Trajectory is a plan. Acceleration is constant between its points, and time counts from the first.
type Trajectory []Point

// Time is the running time.
func (t Trajectory) Time() float64 { return t[len(t)-1].Time }

// Work is what the plan does at the wheels.
func (t Trajectory) Work(body *train.Body) (total train.Work) {
	for i := 1; i < len(t); i++ {
		total = total.Plus(body.Work(t[i-1].State, t[i].State))
	}
	return total
}

// Energy is what a plan draws from the source.
func (t Trajectory) Energy(body *train.Body) float64 {
	return body.SourceEnergy(t.Work(body), t.Time())
}

// States gives a trajectory without its regimes.
func (t Trajectory) States() []train.State {
	states := make([]train.State, len(t))
	for i := range t {
		states[i] = t[i].State
	}
	return states
}

// At is the state of a run at a place on it.
func (t Trajectory) At(along float64) train.State {
	i, _ := slices.BinarySearchFunc(t, along, func(p Point, x float64) int { return cmp.Compare(p.Along, x) })
	if i == 0 || i == len(t) || t[i].Along == along {
		return t[min(i, len(t)-1)].State
	}
	from, to := t[i-1], t[i]
	speed := speedOf(energyOf(from.Speed) + (energyOf(to.Speed)-energyOf(from.Speed))*(along-from.Along)/(to.Along-from.Along))
	return train.State{Time: from.Time + 2*(along-from.Along)/(from.Speed+speed), Along: along, Speed: speed}
}
