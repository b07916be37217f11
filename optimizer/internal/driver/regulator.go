package driver

import (
	"sort"

	"github.com/drawbar-rail/drawbar/optimizer/internal/kinetic"
	"github.com/drawbar-rail/drawbar/train"
)

// Regulator is the speed regulator of Pshikhopov, Medvedev and Shevchenko. For a train at speed v, where the target
// has speed v* and acceleration a*, it asks for the force
//
//	F = inertia·(a* + k·(v* − v)) + gradient and curve force + running resistance
//
// so that the speed error ε = v* − v obeys dε/dt + k·ε = 0.
type Regulator struct {
	Body *train.Body
	// Target has two or more states, with constant acceleration between them. Their times are not used.
	Target []train.State
}

// regulatorGain is k, in 1/s. A speed error decays with a time constant of 10 s.
const regulatorGain = 0.1

// TargetAt gives the target's speed and acceleration at a place. Beyond the target's end it gives the final speed.
// The acceleration there is zero, unless the target ends in a stop: then it is that of the final braking.
func (r Regulator) TargetAt(along float64) (speed, acceleration float64) {
	last := len(r.Target) - 1
	if along >= r.Target[last].Along {
		if r.Target[last].Speed > 0 {
			return r.Target[last].Speed, 0
		}
		along = r.Target[last].Along
	}
	next := sort.Search(last, func(i int) bool { return r.Target[i].Along > along })
	next = min(max(next, 1), last)
	from, to := r.Target[next-1], r.Target[next]
	acceleration = (kinetic.Energy(to.Speed) - kinetic.Energy(from.Speed)) / (to.Along - from.Along)
	energy := kinetic.Energy(from.Speed) + acceleration*max(along-from.Along, 0)
	return kinetic.Speed(max(energy, 0)), acceleration
}

// Resistance is the force with which gradient, curves and running resistance hold the train back, in newtons.
func (r Regulator) Resistance(along, speed float64) float64 {
	return r.Body.TrackForce(along, along) + r.Body.Resistance.At(speed)
}

// Force is the effort F that the regulator asks for, in newtons. It is negative for braking.
func (r Regulator) Force(along, speed float64) float64 {
	wanted, acceleration := r.TargetAt(along)
	if acceleration < 0 && speed < wanted {
		// The target's speed falls with distance. A slower train covers that distance more slowly, and so needs less
		// deceleration to keep to it.
		acceleration *= speed / wanted
	}
	return r.Body.Inertia*(acceleration+regulatorGain*(wanted-speed)) + r.Resistance(along, speed)
}
