package hump

import (
	"math"

	"github.com/drawbar-rail/drawbar/train"
)

// step is the length, in metres, over which the motion is integrated. Work against the track is exact for any.
const step = 2.0

// roller is a cut with one resistance, as a point on its equivalent profile. Energies are for a kilogram of inertia, so e = v²/2:
//
//	de/dx = gain(x) − switches(x)·v² − air·(v + wind)·|v + wind| − braking(x)
type roller struct {
	// start is the point of separation. Step k starts with the head at start + k·step.
	start float64
	// gain and switches are for each whole step.
	gain, switches []float64
	air, wind      float64
	retarders      []retarder
	couplingSpeed  float64
}

// stretch is where the head is while something acts evenly on the cut.
type stretch struct{ from, to float64 }

// passed is the share of it that lies behind a place.
func (s stretch) passed(x float64) float64 { return min(max((x-s.from)/(s.to-s.from), 0), 1) }

// retarder acts from the first axle's entry to the last one's exit, as in Mukha's method.
type retarder struct {
	stretch
	most, exitSpeed float64
	// aim is where it leaves the cut its coupling speed at least.
	aim float64
	// spaces says that it holds an exit speed, whatever the cut is aimed at.
	spaces bool
}

// newRoller gives nil for a cut that never leaves the train.
func newRoller(yard *train.Yard, c *cut, resistance, exitError float64) *roller {
	const airDensityKelvin = 353.0 // kg·K/m³: sea-level pressure over the gas constant of dry air
	rolling, inertia := yard.Rolling, c.body.Inertia
	gravity := train.Gravity * c.mass / inertia
	drag := rolling.LeadingDrag + rolling.TrailingDrag*float64(len(c.Wagons)-1)
	r := &roller{air: airDensityKelvin / rolling.Temperature * drag / 2 / inertia, wind: rolling.Headwind, couplingSpeed: yard.Humping.CouplingSpeed}
	acceleration := func(from, to float64) float64 { return -c.body.TrackForce(from, to)/inertia - gravity*resistance }

	// It separates where it would first gain speed by itself, at any humping speed.
	rolls := func(x float64) bool { return acceleration(x, x) > r.drag(yard.Humping.MaxSpeed) }
	for !rolls(r.start) {
		if r.start += step; r.start > c.inTrack-step {
			return nil
		}
	}
	r.start = boundary(max(r.start-step, 0), r.start, rolls)

	steps := int(math.Ceil((c.standing-r.start)/step)) + 1
	r.gain, r.switches = make([]float64, steps), make([]float64, steps)
	for k := range steps {
		r.gain[k] = acceleration(r.place(k), r.place(k+1)) * step
	}
	underAxles := func(from, to float64) stretch {
		return stretch{from + rolling.Overhang, to + max(c.length-rolling.Overhang, rolling.Overhang)}
	}
	for _, s := range yard.Switches {
		if over := underAxles(s.CircuitFrom, s.CircuitTo); s.Leads(c.Track) {
			r.spread(r.switches, over, gravity*rolling.SwitchLoss)
		}
	}
	for _, brake := range yard.Retarders {
		// It does not brake a cut that is still being pushed.
		if over := underAxles(brake.From, brake.To); brake.Tracks.Has(c.Track) && over.to > r.start {
			most := gravity * brake.EnergyHeight * (1 - over.passed(r.start))
			b := retarder{stretch: stretch{max(over.from, r.start), over.to}, most: most, aim: c.aim}
			if brake.ExitSpeed > 0 {
				// Spacing comes before coupling: one that spaces the cuts only sees them into their tracks.
				b.exitSpeed, b.aim, b.spaces = max(brake.ExitSpeed+exitError, 0), c.inTrack, true
			}
			r.retarders = append(r.retarders, b)
		}
	}
	return r
}

// boundary narrows down where a test turns from false to true, and gives the true side.
func boundary(below, above float64, test func(float64) bool) float64 {
	for range 24 {
		if middle := (below + above) / 2; test(middle) {
			above = middle
		} else {
			below = middle
		}
	}
	return above
}

func (r *roller) place(k int) float64 { return r.start + float64(k)*step }

// stepAt is the step in which a place lies.
func (r *roller) stepAt(x float64) int { return min(max(int((x-r.start)/step), 0), len(r.gain)-1) }

func (r *roller) drag(speed float64) float64 {
	return r.air * (speed + r.wind) * math.Abs(speed+r.wind)
}

// spread shares an amount among the steps of a stretch.
func (r *roller) spread(steps []float64, over stretch, amount float64) {
	for k := r.stepAt(over.from); k <= r.stepAt(over.to); k++ {
		steps[k] += amount * (over.passed(r.place(k+1)) - over.passed(r.place(k)))
	}
}

// integrate fills in the energy from a step on, by the midpoint rule. The first that is not above zero marks a stop, and is repeated.
func (r *roller) integrate(energy, braking []float64, first int) {
	for k := first; k < len(r.gain); k++ {
		e := energy[k]
		if e > 0 {
			change := func(e float64) float64 {
				return r.gain[k] - braking[k] - r.switches[k]*2*e - r.drag(math.Sqrt(2*e))*step
			}
			e += change(max(e+change(e)/2, 0))
		}
		energy[k+1] = e
	}
}

// brake lets the cut go at a speed, and sets each retarder in turn. It gives the energy at each step, and what each retarder takes.
func (r *roller) brake(speed float64) (energy, taken []float64) {
	const settled, mostPasses = 1e-3, 30 // J/kg
	energy, taken = make([]float64, len(r.gain)+1), make([]float64, len(r.retarders))
	braking := make([]float64, len(r.gain))
	energy[0] = speed * speed / 2
	r.integrate(energy, braking, 0)
	for i, brake := range r.retarders {
		// A slower cut meets less air, so each pass takes a little too little and none too much.
		for range mostPasses {
			more := min(brake.most-taken[i], r.surplus(energy, brake, min(speed, r.couplingSpeed)/2))
			if more < settled {
				break
			}
			taken[i] += more
			r.spread(braking, brake.stretch, more)
			r.integrate(energy, braking, r.stepAt(brake.from))
		}
	}
	return energy, taken
}

// surplus is the most that a retarder can take and leave the cut its exit speed, its coupling speed, and a crawl all the way between.
func (r *roller) surplus(energy []float64, brake retarder, crawl float64) float64 {
	last := r.stepAt(brake.aim)
	arriving := energy[last] + (energy[last+1]-energy[last])*(brake.aim-r.place(last))/step
	surplus := min(arriving-r.couplingSpeed*r.couplingSpeed/2, energy[r.stepAt(brake.to)+1]-brake.exitSpeed*brake.exitSpeed/2)
	for k := r.stepAt(brake.from) + 1; k <= last; k++ {
		if spare := energy[k] - crawl*crawl/2; spare < surplus {
			surplus = min(surplus, spare/max(brake.passed(r.place(k)), 1e-9))
		}
	}
	return surplus
}
