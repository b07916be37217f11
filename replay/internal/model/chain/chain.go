package chain

// The state of a chain of vehicles, how it is built, and what can be read from it. A joint is a coupler with its two
// draft gears. Package kernel keeps the state in columns, with one entry, or lane,
// for each vehicle and the joint behind it.

import (
	"math"

	"github.com/drawbar-rail/drawbar/replay/internal/model/airbrake"
	"github.com/drawbar-rail/drawbar/replay/internal/model/kernel"
	"github.com/drawbar-rail/drawbar/train"
)

const (
	// Tick is the time between two updates of the locomotives' effort, in s.
	Tick = 0.05
	// TicksPerCycle is the number of ticks in a Cycle.
	TicksPerCycle = 4
	// Cycle is the time that one call of [Chain.RunCycle] covers, in s.
	Cycle = Tick * TicksPerCycle
)

const (
	// longestDefaultStep is the time step, in s, unless stability or the caller asks for a shorter one.
	longestDefaultStep = Tick / 5
	// stepMargin is the share of the longest stable step that is used.
	// With the whole of that step, draft gears that friction holds still (locked gears) would chatter.
	// At this share, halving the step moves no peak in the tests by 1 %.
	stepMargin = 0.9
	// restingSpeed is the speed, in m/s, below which a vehicle counts as at rest.
	// The figure is a judgement, not a measured value.
	restingSpeed = 1e-3
)

// Chain is a train in motion.
type Chain struct {
	// Along is where the head is, in m.
	Along float64
	// Work is what the locomotives have done since the caller last cleared it.
	Work train.Work
	// Step is the time step of the joints, in s.
	Step float64
	// Air is the air brake. The Place methods do not change its state.
	Air *airbrake.System
	// Braking is the present force of all the friction brakes, in N.
	Braking float64

	consist       *train.Consist
	track         *train.Track
	underVehicles *train.TrackUnderVehicles // writes their slopes and curvatures into lanes
	lanes         *kernel.Lanes
	joints        []*joint
	sets          []locomotiveSetState
	lengths       []float64 // m, of each vehicle
	inertia       float64   // kg, of the whole train
	stepsPerTick  int

	// behindHead is how far each vehicle's front, and last the tail, was behind the head when last summed, in m.
	behindHead []float64
	// locatedAt is where the head was taken to be when the track under the vehicles was last looked up.
	locatedAt float64
	// cycles counts the cycles run since the chain was placed or restored.
	cycles int
}

// New builds a chain. Call one of the Place methods, or [Chain.Restore], before running it.
// longestStep caps the time step, in s. Zero sets no cap, and the step is then chosen for stability.
func New(consist *train.Consist, track *train.Track, longestStep float64) (*Chain, error) {
	if err := checkDelays(consist); err != nil {
		return nil, err
	}
	vehicles := len(consist.Vehicles)
	c := &Chain{
		Air:        airbrake.New(consist),
		consist:    consist,
		track:      track,
		lanes:      &kernel.Lanes{Vehicles: vehicles},
		sets:       locomotiveSetStatesOf(consist),
		behindHead: make([]float64, vehicles+1),
	}
	c.underVehicles = track.UnderVehicles(c.lanes.Slope[:vehicles], c.lanes.Curvature[:vehicles])
	c.addVehicles()
	stiffness := c.addJoints()
	if err := c.chooseStep(stiffness, longestStep); err != nil {
		return nil, err
	}
	return c, nil
}

// addVehicles gives the kernel each vehicle's mass and resistance.
func (c *Chain) addVehicles() {
	lanes := c.lanes
	for i := range c.consist.Vehicles {
		vehicle := &c.consist.Vehicles[i]
		inertia := vehicle.Inertia()
		lanes.Inertia[i] = float32(inertia)
		lanes.Weight[i] = float32(vehicle.Mass * train.Gravity)
		lanes.CurveResistance[i] = float32(vehicle.Mass * c.consist.CurveResistance)
		lanes.A[i] = float32(vehicle.Resistance.A)
		lanes.B[i] = float32(vehicle.Resistance.B)
		lanes.C[i] = float32(vehicle.Resistance.C)
		c.lengths = append(c.lengths, vehicle.Length)
		c.inertia += inertia
	}
}

// addJoints gives the kernel a table of segments, the straight pieces of the gears' curves, for each kind of joint.
// In the result, entry i is the greatest stiffness of the joint ahead of vehicle i, in N/m.
// The first and the last entry are zero, for the two ends of the train.
func (c *Chain) addJoints() []float64 {
	vehicles, lanes := c.consist.Vehicles, c.lanes
	// The first segment is for the lanes that are no joint. It never gives any force.
	lanes.Segments = []kernel.Segment{{From: float32(math.Inf(-1)), To: float32(math.Inf(1))}}
	stiffness := make([]float64, len(vehicles)+1)
	known := map[jointKind]*joint{}
	for i := range len(vehicles) - 1 {
		kind := jointKind{ahead: vehicles[i].Coupler, behind: vehicles[i+1].Coupler, bar: vehicles[i+1].BarAhead}
		j := known[kind]
		if j == nil {
			j = newJoint(kind)
			var table []kernel.Segment
			table, j.stiffest = j.segments()
			j.firstSegment = int32(len(lanes.Segments))
			lanes.Segments = append(lanes.Segments, table...)
			known[kind] = j
		}
		c.joints = append(c.joints, j)
		lanes.SegmentIndex[i] = j.firstSegment
		lanes.Locked[i] = float32(j.locked)
		stiffness[i+1] = j.stiffest
	}
	// The assembly works on whole vectors, so the spare lanes after the last vehicle need a segment too.
	for i := range len(vehicles) + kernel.Width {
		lanes.FindSegment(i)
	}
	return stiffness
}

// chooseStep takes the longest time step that is stable and divides a tick.
// Semi-implicit Euler is stable while step < 2/ω, and ω² is at most 2·(k ahead + k behind)/m for the worst vehicle.
func (c *Chain) chooseStep(stiffness []float64, longestStep float64) error {
	vehicles := c.consist.Vehicles
	step := longestDefaultStep
	if longestStep > 0 {
		step = min(step, longestStep)
	}
	for i := range vehicles {
		stable := math.Sqrt(2 * vehicles[i].Inertia() / (stiffness[i] + stiffness[i+1]))
		step = min(step, stepMargin*stable)
	}
	if err := checkStep(step); err != nil {
		return err
	}
	const rounding = 1e-9 // keeps a step that divides the tick exactly from being shortened
	c.stepsPerTick = int(math.Ceil(Tick/step - rounding))
	c.Step = Tick / float64(c.stepsPerTick)
	c.lanes.Step = float32(c.Step)
	for i := range vehicles {
		c.lanes.StepPerInertia[i] = float32(c.Step / vehicles[i].Inertia())
	}
	return nil
}

func (c *Chain) speedOf(vehicle int) float64 {
	return float64(c.lanes.FrameSpeed) + float64(c.lanes.Speed[vehicle])
}

// HeadSpeed is what a recorder on the first vehicle sees, in m/s.
func (c *Chain) HeadSpeed() float64 { return c.speedOf(0) }

// Speed is that of the centre of mass, in m/s.
func (c *Chain) Speed() float64 { return float64(c.lanes.FrameSpeed) + c.lanes.Momentum()/c.inertia }

// AtRest reports whether no vehicle moves.
func (c *Chain) AtRest() bool {
	for i := range c.consist.Vehicles {
		if math.Abs(c.speedOf(i)) > restingSpeed {
			return false
		}
	}
	return true
}

// VehicleAlong gives where a vehicle's middle is along the track, in m.
func (c *Chain) VehicleAlong(vehicle int) float64 {
	return c.locatedAt - (c.behindHead[vehicle]+c.behindHead[vehicle+1])/2
}

// Curvature is the track's curvature under the two vehicles of a joint, whichever is greater, in 1/m.
func (c *Chain) Curvature(joint int) float64 {
	return float64(max(c.lanes.Curvature[joint], c.lanes.Curvature[joint+1]))
}

// Forces gives each joint's present force, in N. Draft is positive.
func (c *Chain) Forces() []float32 { return c.lanes.Force[:len(c.joints)] }

// Extremes gives each joint's highest and lowest force since [Chain.ResetExtremes], in N. Draft is positive.
func (c *Chain) Extremes() (highest, lowest []float32) {
	return c.lanes.Highest[:len(c.joints)], c.lanes.Lowest[:len(c.joints)]
}

// ResetExtremes starts the extremes again from the present forces.
func (c *Chain) ResetExtremes() {
	copy(c.lanes.Highest[:len(c.joints)], c.lanes.Force[:])
	copy(c.lanes.Lowest[:len(c.joints)], c.lanes.Force[:])
}

// Sides gives the columns that [Chain.Scan] keeps for draft and for buff.
// The caller sets LowestLimit in each: the force above which a joint may be over its limit.
func (c *Chain) Sides() (draft, buff *kernel.Side) { return &c.lanes.Draft, &c.lanes.Buff }

// Scan reports whether any joint's draft, or buff, needs a closer look. See [kernel.Lanes.Scan].
func (c *Chain) Scan(cycle, since, threshold float32) (draft, buff bool) {
	return c.lanes.Scan(cycle, since, threshold)
}
