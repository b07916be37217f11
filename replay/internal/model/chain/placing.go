package chain

// The states that a chain can start from, and the forces that it carries when it moves as one body.

import (
	"math"

	"github.com/drawbar-rail/drawbar/replay/internal/model/kernel"
)

// PlaceAtRest stands the train with its slack in the middle, its gears unloaded and its locomotives idle.
func (c *Chain) PlaceAtRest(along float64) {
	c.place(along, 0, Command{})
	c.ResetExtremes()
}

// PlaceMoving starts the train in equilibrium under a command. Each joint starts with its steady force, because gears
// that started unloaded under full effort would oscillate with several times the true force.
func (c *Chain) PlaceMoving(along, speed float64, command Command) {
	c.place(along, speed, command)
	forces := make([]float64, len(c.joints))
	c.SteadyForces(&command, forces)
	for j, force := range forces {
		c.lanes.Force[j] = float32(force)
		c.lanes.Stretch[j] = float32(c.joints[j].stretchAt(force))
		c.lanes.FindSegment(j)
	}
	c.ResetExtremes()
}

// PlaceColliding sets up a collision. struck is how many vehicles stand still at the head.
// All the others run into them at a speed.
func (c *Chain) PlaceColliding(along float64, struck int, speed float64) {
	c.PlaceAtRest(along)
	for i := struck; i < len(c.consist.Vehicles); i++ {
		c.lanes.Speed[i] = float32(speed)
	}
}

// place gives every vehicle one speed, with the gears unloaded and the locomotives settled at a command.
func (c *Chain) place(along, speed float64, command Command) {
	lanes := c.lanes
	c.Along = along
	lanes.FrameSpeed = float32(speed)
	clear(lanes.Speed[:])
	clear(lanes.Force[:])
	clear(lanes.Stretch[:])
	for j := range c.joints {
		lanes.FindSegment(j)
	}
	c.cycles = 0
	c.sumLengths()
	c.locateVehicles(along)
	c.applyBrakes(&command)
	for i := range c.sets {
		set := &c.sets[i]
		vehicle, notch := &c.consist.Vehicles[set.First], command.NotchOf(set.Group)
		for k := range set.delayed {
			set.delayed[k] = notch
		}
		// An infinite time lets the drives' lag die away.
		set.notch = vehicle.Respond(0, notch, math.Inf(1))
		set.effort = vehicle.Effort(set.notch, speed)
	}
}

// SteadyForces writes the force that each joint would carry now if the train moved as one rigid body:
// what acts on the vehicles ahead of the joint, less what it takes to accelerate them with the rest.
func (c *Chain) SteadyForces(command *Command, forces []float64) {
	l, sets := c.lanes, c.sets
	correction := float32(command.Correction)
	total := 0.0
	for i := range min(l.Vehicles, kernel.Capacity) {
		speed := float32(math.Abs(float64(l.FrameSpeed + l.Speed[i])))
		friction := l.A[i] + speed*(l.B[i]+speed*l.C[i]) + l.CurveResistance[i]*l.Curvature[i] + l.Braking[i]
		total += float64(l.Inertia[i]*correction - l.Weight[i]*l.Slope[i] - friction)
		// sets[0] is the next set of locomotives. Each of its vehicles adds one locomotive's effort.
		if len(sets) > 0 && sets[0].First <= i {
			total += sets[0].effort
			if i == sets[0].First+sets[0].Count-1 {
				sets = sets[1:]
			}
		}
		if i < len(forces) {
			forces[i] = total
		}
	}
	acceleration := total / c.inertia
	inertiaAhead := 0.0
	for j := range forces {
		inertiaAhead += float64(l.Inertia[j])
		forces[j] -= inertiaAhead * acceleration
	}
}
