// Package chain moves a train as a chain of vehicles joined by slack and friction draft gears.
//
// Terms are refreshed as often as they change: joints every step, locomotives every [Tick],
// and track and resistance every [Beat].
package chain

import (
	"math"

	"github.com/drawbar-rail/drawbar/replay/internal/kernel"
	"github.com/drawbar-rail/drawbar/train"
)

// The slower clocks, in seconds.
const (
	Tick         = 0.05
	TicksPerBeat = 4
	Beat         = Tick * TicksPerBeat
)

// stepMargin is the share of the longest stable step that is used. Nearer the limit the gears chatter.
const stepMargin = 0.6

// Command is what acts on the train during a tick.
type Command struct {
	Notch, RemoteNotch float64
	// Brake is the share of the friction brake that is applied, on all vehicles at once.
	Brake float64
	// Correction is an acceleration given to every vehicle alike, so that it makes no coupler force.
	Correction float64
}

// Chain is a train in motion. Joint j is behind vehicle j, both counted from zero.
type Chain struct {
	// Along is where the head is.
	Along float64
	// Work is what the locomotives have done so far.
	Work train.Work
	// Step is the time step of the joints.
	Step float64

	consist      *train.Consist
	track        *train.Track
	lanes        *kernel.Lanes
	joints       []*joint
	locomotives  []locomotive
	inertia      float64
	stepsPerTick int

	ends, slope, curvature []float64
}

// New builds a chain, which must then be placed. A longestStep of zero leaves the step to stability alone.
func New(consist *train.Consist, track *train.Track, longestStep float64) *Chain {
	n := len(consist.Vehicles)
	c := &Chain{
		consist: consist, track: track, lanes: &kernel.Lanes{Vehicles: n}, locomotives: locomotivesOf(consist),
		ends: make([]float64, n+1), slope: make([]float64, n), curvature: make([]float64, n),
	}
	stiffness := c.layJoints()

	// Semi-implicit Euler is stable while step < 2/ω, and ω² is at most 2·(k ahead + k behind)/m for some vehicle.
	step := Tick / 5
	if longestStep > 0 {
		step = min(step, longestStep)
	}
	for i := range consist.Vehicles {
		inertia := consist.Vehicles[i].Inertia()
		c.inertia += inertia
		step = min(step, stepMargin*math.Sqrt(2*inertia/(stiffness[i]+stiffness[i+1])))
	}
	c.stepsPerTick = int(math.Ceil(Tick/step - 1e-9))
	c.Step = Tick / float64(c.stepsPerTick)
	c.lanes.Step = float32(c.Step)
	for i := range consist.Vehicles {
		c.lanes.Kick[i] = float32(c.Step / consist.Vehicles[i].Inertia())
	}
	return c
}

// layJoints fills the kernel's tables, and returns the greatest stiffness ahead of each vehicle and behind the last.
func (c *Chain) layJoints() []float64 {
	vehicles, l := c.consist.Vehicles, c.lanes
	l.Segments = []kernel.Segment{{From: float32(math.Inf(-1)), To: float32(math.Inf(1))}} // no joint: never any force
	stiffness := make([]float64, len(vehicles)+1)
	known, stiffest := map[jointKind]*joint{}, map[*joint]float64{}
	for i := range len(vehicles) - 1 {
		kind := jointKind{vehicles[i].Coupler, vehicles[i+1].Coupler, vehicles[i+1].BarAhead}
		j := known[kind]
		if j == nil {
			j = newJoint(kind)
			j.firstSegment = int32(len(l.Segments))
			table, k := j.segments()
			l.Segments = append(l.Segments, table...)
			known[kind], stiffest[j] = j, k
		}
		c.joints = append(c.joints, j)
		l.Cursor[i], l.Locked[i], stiffness[i+1] = j.firstSegment, float32(j.locked), stiffest[j]
	}
	for i := range len(vehicles) + kernel.Width {
		l.Seek(i)
	}
	return stiffness
}

// Run advances the chain by one Beat, with a command for each tick. Brake and Correction are taken from the first.
func (c *Chain) Run(commands *[TicksPerBeat]Command) {
	c.rebase()
	c.layVehicles(c.Along + c.speedOf(0)*Beat/2)
	c.applyTrack(commands[0])
	for _, command := range commands {
		before := c.speedOf(0)
		c.applyLocomotives(command)
		c.lanes.Advance(c.stepsPerTick)
		c.Along += (before + c.speedOf(0)) / 2 * Tick
	}
}

// rebase moves the frame to the head's speed.
func (c *Chain) rebase() {
	l := c.lanes
	frame := l.Frame + l.Speed[0]
	shift := frame - l.Frame
	if shift == 0 {
		return
	}
	speeds := l.Speed[:l.Vehicles]
	for i := range speeds {
		speeds[i] -= shift
	}
	l.Frame = frame
}

// layVehicles finds the track under each vehicle.
func (c *Chain) layVehicles(head float64) {
	vehicles := c.consist.Vehicles
	c.ends[0] = head
	for i := range vehicles {
		head -= vehicles[i].Length
		if i < len(c.joints) {
			head -= float64(c.lanes.Stretch[i])
		}
		c.ends[i+1] = head
	}
	c.track.Under(c.ends, c.slope, c.curvature)
}

// outerForces gives a vehicle's forces from the track, the friction brake and the correction:
// push has a direction of its own, and friction opposes the motion.
func (c *Chain) outerForces(i int, command *Command) (push, friction float64) {
	v := &c.consist.Vehicles[i]
	push = v.Mass * (command.Correction*v.RotatingMassFactor - train.Gravity*c.slope[i])
	friction = v.Resistance.At(math.Abs(c.speedOf(i))) + v.Mass*c.consist.CurveResistance*c.curvature[i] + command.Brake*v.BrakeForce
	return push, friction
}

func (c *Chain) applyTrack(command Command) {
	l := c.lanes
	for i := range c.consist.Vehicles {
		push, friction := c.outerForces(i, &command)
		l.Push[i], l.Grip[i] = float32(push), float32(friction)*l.Kick[i]
	}
	for i := range c.locomotives {
		unit := &c.locomotives[i]
		unit.push, unit.grip = l.Push[unit.index], l.Grip[unit.index]
	}
}

func (c *Chain) speedOf(vehicle int) float64 {
	return float64(c.lanes.Frame) + float64(c.lanes.Speed[vehicle])
}

// HeadSpeed is what a recorder on the first vehicle sees.
func (c *Chain) HeadSpeed() float64 { return c.speedOf(0) }

// Speed is that of the centre of mass.
func (c *Chain) Speed() float64 {
	momentum := 0.0
	for i := range c.consist.Vehicles {
		momentum += c.consist.Vehicles[i].Inertia() * float64(c.lanes.Speed[i])
	}
	return float64(c.lanes.Frame) + momentum/c.inertia
}

// AtRest reports whether no vehicle moves.
func (c *Chain) AtRest() bool {
	const creep = 1e-3 // m/s
	for i := range c.consist.Vehicles {
		if math.Abs(c.speedOf(i)) > creep {
			return false
		}
	}
	return true
}

// Extremes gives each joint's highest and lowest force since ResetExtremes. Draft is positive.
func (c *Chain) Extremes() (highest, lowest []float32) {
	return c.lanes.Highest[:len(c.joints)], c.lanes.Lowest[:len(c.joints)]
}

// ResetExtremes starts the extremes again from the present forces.
func (c *Chain) ResetExtremes() {
	copy(c.lanes.Highest[:len(c.joints)], c.lanes.Force[:])
	copy(c.lanes.Lowest[:len(c.joints)], c.lanes.Force[:])
}
