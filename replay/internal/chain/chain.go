// Package chain moves a train as a chain of vehicles joined by slack and friction draft gears.
//
// Terms are refreshed as often as they change: joints every step, locomotives every [Tick],
// resistance and the air brake every [Beat], and the track every other.
package chain

import (
	"context"
	"math"

	"github.com/drawbar-rail/drawbar/replay/internal/air"
	"github.com/drawbar-rail/drawbar/replay/internal/kernel"
	"github.com/drawbar-rail/drawbar/train"
)

// The slower clocks, in seconds.
const (
	Tick         = 0.05
	TicksPerBeat = 4
	Beat         = Tick * TicksPerBeat
)

// stepMargin is the share of the longest stable step that is used. At the limit, locked gears would chatter;
// at this one, halving the step moves no peak in the tests by 1 %.
const stepMargin = 0.9

// stepsAtOnce is the most steps between two looks at the context. A very stiff gear needs thousands in a tick.
const stepsAtOnce = 500

// Command is what acts on the train during a tick.
type Command struct {
	Notch float64
	// Remotes has the notch of each remote group. The last holds for any behind it, and with none all follow Notch.
	Remotes []float64
	Air     air.Application
	// AirSurplus is the share by which the air brake is stronger than the train's file says. At −1 it does nothing.
	AirSurplus float64
	// Brake is further friction on all vehicles at once, as a share of their brake forces.
	Brake float64
	// Correction is an acceleration given to every vehicle alike, so that it makes no coupler force.
	Correction float64
}

// NotchOf gives the notch for a group of locomotives, of which the lead is 0.
func (c *Command) NotchOf(group int) float64 {
	if group == 0 || len(c.Remotes) == 0 {
		return c.Notch
	}
	return c.Remotes[min(group, len(c.Remotes))-1]
}

// Working reports whether the controller is out of idle, which keeps the train's brake off the locomotives.
func (c *Command) Working() bool { return math.Abs(c.Notch) >= 0.5 }

// Chain is a train in motion. Joint j is behind vehicle j, both counted from zero.
type Chain struct {
	// Along is where the head is.
	Along float64
	// Work is what the locomotives have done so far.
	Work train.Work
	// Step is the time step of the joints.
	Step float64
	// Air is left alone by the placing of the chain.
	Air *air.System
	// Braking is the force of the friction brakes.
	Braking float64

	consist      *train.Consist
	track        *train.Track
	footing      *train.Footing
	lanes        *kernel.Lanes
	joints       []*joint
	teams        []locomotives
	lengths      []float64
	inertia      float64
	stepsPerTick int

	// behind is how far each vehicle's front, and last the tail, was behind the head when the stretch was last summed.
	behind []float64
	head   float64
	beats  int
}

// New builds a chain, which must then be placed. A longestStep of zero leaves the step to stability alone.
func New(consist *train.Consist, track *train.Track, longestStep float64) (*Chain, error) {
	if err := checkDelays(consist); err != nil {
		return nil, err
	}
	n := len(consist.Vehicles)
	c := &Chain{
		consist: consist, track: track, lanes: &kernel.Lanes{Vehicles: n}, teams: locomotivesOf(consist),
		behind: make([]float64, n+1), Air: air.New(consist),
	}
	l, stiffness := c.lanes, c.layJoints()
	c.footing = track.Footing(l.Slope[:n], l.Curvature[:n])

	// Semi-implicit Euler is stable while step < 2/ω, and ω² is at most 2·(k ahead + k behind)/m for some vehicle.
	step := Tick / 5
	if longestStep > 0 {
		step = min(step, longestStep)
	}
	for i := range consist.Vehicles {
		v := &consist.Vehicles[i]
		inertia := v.Inertia()
		l.Inertia[i], l.Weight[i], l.Curving[i] = float32(inertia), float32(v.Mass*train.Gravity), float32(v.Mass*consist.CurveResistance)
		l.A[i], l.B[i], l.C[i] = float32(v.Resistance.A), float32(v.Resistance.B), float32(v.Resistance.C)
		c.lengths, c.inertia = append(c.lengths, v.Length), c.inertia+inertia
		step = min(step, stepMargin*math.Sqrt(2*inertia/(stiffness[i]+stiffness[i+1])))
	}
	if err := checkStep(step); err != nil {
		return nil, err
	}
	c.stepsPerTick = int(math.Ceil(Tick/step - 1e-9))
	c.Step = Tick / float64(c.stepsPerTick)
	c.lanes.Step = float32(c.Step)
	for i := range consist.Vehicles {
		c.lanes.Kick[i] = float32(c.Step / consist.Vehicles[i].Inertia())
	}
	return c, nil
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

// Run advances the chain by one Beat, with a command for each tick. The brakes and the correction are taken from the first.
// After an error, which is the context's or wraps [ErrDiverged], the chain's state is of no use.
func (c *Chain) Run(ctx context.Context, commands *[TicksPerBeat]Command) error {
	if err := ctx.Err(); err != nil {
		return err
	}
	const beatsPerLaying, beatsPerSum = 2, 6 // in the latter, the train's length changes by a metre or so at most
	if c.beats%beatsPerSum == 0 {
		c.sumLengths()
	}
	if c.beats%beatsPerLaying == 0 {
		c.layVehicles(c.Along + c.speedOf(0)*Beat*beatsPerLaying/2)
	}
	c.beats++
	c.Air.Leap(commands[0].Air, Beat)
	c.applyBrakes(&commands[0])
	c.applyTrack(&commands[0])
	start := c.Along
	for tick := range commands {
		before := c.speedOf(0)
		c.applyLocomotives(&commands[tick])
		steps := c.stepsPerTick
		for ; steps > stepsAtOnce; steps -= stepsAtOnce {
			c.lanes.Advance(stepsAtOnce)
			if err := ctx.Err(); err != nil {
				return err
			}
		}
		c.lanes.Advance(steps)
		c.Along += (before + c.speedOf(0)) / 2 * Tick
	}
	// A divergence soon reaches the head, so the rest of the train is looked at only now and then.
	if !PossibleSpeed(c.HeadSpeed()) || c.beats%beatsPerCheck == 1 && !c.possible() {
		return Diverged(c.track, start)
	}
	return nil
}

func (c *Chain) sumLengths() {
	last, sum := len(c.lengths)-1, 0.0
	behind, stretch := c.behind[1:][:last], c.lanes.Stretch[:last]
	for i, length := range c.lengths[:last] {
		if length += float64(stretch[i]); length > 0 {
			sum += length
		}
		behind[i] = sum
	}
	c.behind[last+1] = sum + c.lengths[last] // the lane behind the last vehicle is no joint
}

// layVehicles finds the track under each vehicle.
func (c *Chain) layVehicles(head float64) {
	c.head = head
	c.footing.Move(head, c.behind)
}

func (c *Chain) applyBrakes(command *Command) {
	if c.Braking == 0 && command.Brake == 0 && command.Air.Locomotive == 0 && !c.Air.Applied() {
		return
	}
	c.Braking = c.Air.Forces(&command.Air, command.Working(), math.Abs(c.Speed()), 1+command.AirSurplus, command.Brake, c.lanes.Braking[:])
}

func (c *Chain) applyTrack(command *Command) {
	l := c.lanes
	l.Load(float32(command.Correction))
	for i := range c.teams {
		u := &c.teams[i]
		for k := range u.unpowered {
			u.unpowered[k].push, u.unpowered[k].grip = l.Push[u.First+k], l.Grip[u.First+k]
		}
	}
}

func (c *Chain) speedOf(vehicle int) float64 {
	return float64(c.lanes.Frame) + float64(c.lanes.Speed[vehicle])
}

// HeadSpeed is what a recorder on the first vehicle sees.
func (c *Chain) HeadSpeed() float64 { return c.speedOf(0) }

// Speed is that of the centre of mass.
func (c *Chain) Speed() float64 { return float64(c.lanes.Frame) + c.lanes.Momentum()/c.inertia }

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

// Forces gives each joint's present force. Draft is positive.
func (c *Chain) Forces() []float32 { return c.lanes.Force[:len(c.joints)] }

// Place gives where a vehicle's middle is.
func (c *Chain) Place(vehicle int) float64 { return c.head - (c.behind[vehicle]+c.behind[vehicle+1])/2 }

// Curvature is the greater under the two vehicles of a joint.
func (c *Chain) Curvature(joint int) float64 {
	return float64(max(c.lanes.Curvature[joint], c.lanes.Curvature[joint+1]))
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

// Sides gives what Watch keeps. Its floors are the caller's to set.
func (c *Chain) Sides() (draft, buff *kernel.Side) { return &c.lanes.Draft, &c.lanes.Buff }

// Watch is [kernel.Lanes.Watch].
func (c *Chain) Watch(beat, since, threshold float32) (draft, buff bool) {
	return c.lanes.Watch(beat, since, threshold)
}
