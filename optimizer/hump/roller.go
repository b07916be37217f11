package hump

import (
	"math"

	"github.com/drawbar-rail/drawbar/train"
)

// stepLength is the distance, in metres, over which the motion is integrated in one step. It is short beside a wagon.
// The work against gradients and curves is exact for any length.
const stepLength = 2.0

// roller is a cut with one definite rolling resistance. With x the position of its head, v its speed, and e = v²/2 its
// kinetic energy per kilogram of inertia, it moves by
//
//	de/dx = gain(x) − switchLoss(x)·v² − air·(v + wind)·|v + wind| − braking(x)
//
// where gain is from the gradient under the whole cut, less its curve and rolling resistance.
type roller struct {
	// start is where the cut separates from the train. Step k begins at start + k·stepLength.
	start float64
	// gain, in J/kg, and switchLoss, which has no unit, are integrated over each step.
	gain, switchLoss []float64
	air              float64 // 1/m: ½·density·drag coefficient·area/inertia
	wind             float64 // m/s, against the cut
	retarders        []retarder
	couplingSpeed    float64 // m/s
}

// headRange is the positions of the head over which a switch or a retarder acts evenly on the cut.
type headRange struct{ from, to float64 }

// sharePassed is the share of the range that lies behind a position.
func (s headRange) sharePassed(x float64) float64 { return min(max((x-s.from)/(s.to-s.from), 0), 1) }

// retarder is a track brake. It acts from the first axle's entry to the last one's exit, as in Mukha's method.
type retarder struct {
	headRange
	capacity  float64 // the most energy that it can take, in J/kg
	exitSpeed float64 // m/s, below which it does not brake the cut
	// aim is the position that the cut must still reach at the coupling speed or more, after this retarder's braking.
	aim float64
	// holdsExitSpeed marks a retarder whose job is to keep the cuts apart. It brakes to exitSpeed, and its aim does not
	// move with the cut's.
	holdsExitSpeed bool
}

// newRoller sets a cut up with one rolling resistance, which is a share of its weight. exitError, in m/s, is added to
// the retarders' exit speeds. It returns nil for a cut that never rolls away from the train.
func newRoller(yard *train.Yard, c *cut, resistance, exitError float64) *roller {
	const airDensityKelvin = 353.0 // kg·K/m³: sea-level pressure over the gas constant of dry air
	rolling, inertia := yard.Rolling, c.body.Inertia
	gravity := train.Gravity * c.mass / inertia // lessened by the rotating masses
	dragArea := rolling.LeadingDrag + rolling.TrailingDrag*float64(len(c.Wagons)-1)
	r := &roller{
		air:           airDensityKelvin / rolling.Temperature * dragArea / 2 / inertia,
		wind:          rolling.Headwind,
		couplingSpeed: yard.Humping.CouplingSpeed,
	}
	acceleration := func(from, to float64) float64 { return -c.body.TrackForce(from, to)/inertia - gravity*resistance }

	// The cut separates where it would first gain speed by itself, even at the highest humping speed.
	rollsAway := func(x float64) bool { return acceleration(x, x) > r.airDrag(yard.Humping.MaxSpeed) }
	for !rollsAway(r.start) {
		r.start += stepLength
		if r.start > c.inTrackAt-stepLength {
			return nil
		}
	}
	r.start = firstTrue(max(r.start-stepLength, 0), r.start, rollsAway)

	steps := int(math.Ceil((c.wagonsStandAt-r.start)/stepLength)) + 1
	r.gain = make([]float64, steps)
	for k := range steps {
		r.gain[k] = acceleration(r.position(k), r.position(k+1)) * stepLength
	}
	r.switchLoss = make([]float64, steps)
	for _, s := range yard.Switches {
		if s.Leads(c.Track) {
			r.distribute(r.switchLoss, c.axlesOver(yard, s.CircuitFrom, s.CircuitTo), gravity*rolling.SwitchLoss)
		}
	}
	r.addRetarders(yard, c, gravity, exitError)
	return r
}

// axlesOver gives the positions of the cut's head at which any of its axles is between two places.
func (c *cut) axlesOver(yard *train.Yard, from, to float64) headRange {
	overhang := yard.Rolling.Overhang
	return headRange{from: from + overhang, to: to + max(c.length-overhang, overhang)}
}

// addRetarders adds the retarders on the cut's way. None of them brakes a cut that is still being pushed.
// gravity is g as lessened by the cut's rotating masses, and exitError is as for newRoller.
func (r *roller) addRetarders(yard *train.Yard, c *cut, gravity, exitError float64) {
	for _, listed := range yard.Retarders {
		over := c.axlesOver(yard, listed.From, listed.To)
		if !listed.Tracks.Has(c.Track) || over.to <= r.start {
			continue
		}
		brake := retarder{
			headRange: headRange{from: max(over.from, r.start), to: over.to},
			capacity:  gravity * listed.EnergyHeight * (1 - over.sharePassed(r.start)),
			aim:       c.aim,
		}
		if listed.ExitSpeed > 0 {
			// Keeping the cuts apart matters more than coupling them. So this retarder need only leave the cut enough
			// speed to get into its track, and not to reach the wagons there.
			brake.holdsExitSpeed = true
			brake.exitSpeed = max(listed.ExitSpeed+exitError, 0)
			brake.aim = c.inTrackAt
		}
		r.retarders = append(r.retarders, brake)
	}
}

// firstTrue bisects for the position at which a test turns from false to true, and returns one just on the true side.
func firstTrue(below, above float64, test func(x float64) bool) float64 {
	const bisections = 24 // which narrow one step to a tenth of a micrometre
	for range bisections {
		middle := (below + above) / 2
		if test(middle) {
			above = middle
		} else {
			below = middle
		}
	}
	return above
}

// position is where step k begins.
func (r *roller) position(k int) float64 { return r.start + float64(k)*stepLength }

// stepAt is the step in which a position lies.
func (r *roller) stepAt(x float64) int {
	return min(max(int((x-r.start)/stepLength), 0), len(r.gain)-1)
}

// airDrag is the deceleration from the air, in m/s². A tailwind that is faster than the cut makes it negative.
func (r *roller) airDrag(speed float64) float64 {
	return r.air * (speed + r.wind) * math.Abs(speed+r.wind)
}

// distribute adds an amount to the steps of a range, in proportion to the part of the range in each.
func (r *roller) distribute(steps []float64, over headRange, amount float64) {
	for k := r.stepAt(over.from); k <= r.stepAt(over.to); k++ {
		steps[k] += amount * (over.sharePassed(r.position(k+1)) - over.sharePassed(r.position(k)))
	}
}

// integrate fills energy with e from step first on, by the midpoint rule. braking is the energy lost to the retarders
// in each step.
// The first e that is not above zero marks a stop, and is repeated to the end.
func (r *roller) integrate(energy, braking []float64, first int) {
	for k := first; k < len(r.gain); k++ {
		e := energy[k]
		if e > 0 {
			change := func(e float64) float64 {
				return r.gain[k] - braking[k] - r.switchLoss[k]*2*e - r.airDrag(math.Sqrt(2*e))*stepLength
			}
			e += change(max(e+change(e)/2, 0))
		}
		energy[k+1] = e
	}
}

// roll lets the cut go at a humping speed, and sets each retarder in turn to brake as hard as it may.
// It returns e at the start of each step, and the energy that each retarder takes, in J/kg.
func (r *roller) roll(speed float64) (energy, taken []float64) {
	const (
		negligible = 1e-3 // J/kg
		maxPasses  = 30   // a safeguard
	)
	energy = make([]float64, len(r.gain)+1)
	taken = make([]float64, len(r.retarders))
	braking := make([]float64, len(r.gain))
	energy[0] = speed * speed / 2
	r.integrate(energy, braking, 0)
	crawl := min(speed, r.couplingSpeed) / 2 // m/s, the least speed on the way to the aim; half is a judgement
	for i, brake := range r.retarders {
		// Once braked, the cut loses less to the air, so it is still a little too fast. Each pass takes off what the
		// one before left, and none brakes too much.
		for range maxPasses {
			more := min(brake.capacity-taken[i], r.surplus(energy, brake, crawl))
			if more < negligible {
				break
			}
			taken[i] += more
			r.distribute(braking, brake.headRange, more)
			r.integrate(energy, braking, r.stepAt(brake.from))
		}
	}
	return energy, taken
}

// surplus is the most energy, in J/kg, that a retarder can take and still leave the cut the exit speed at the
// retarder's end, the coupling speed at its aim, and a crawling speed all the way between.
func (r *roller) surplus(energy []float64, brake retarder, crawl float64) float64 {
	const minShare = 1e-9 // keeps a divisor above zero
	last := r.stepAt(brake.aim)
	atAim := energy[last] + (energy[last+1]-energy[last])*(brake.aim-r.position(last))/stepLength
	atExit := energy[r.stepAt(brake.to)+1]
	surplus := min(atAim-r.couplingSpeed*r.couplingSpeed/2, atExit-brake.exitSpeed*brake.exitSpeed/2)
	for k := r.stepAt(brake.from) + 1; k <= last; k++ {
		spare := energy[k] - crawl*crawl/2
		if spare < surplus {
			// Inside the retarder, only a share of what it takes has been taken so far.
			surplus = min(surplus, spare/max(brake.sharePassed(r.position(k)), minShare))
		}
	}
	return surplus
}
