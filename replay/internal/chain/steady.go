package chain

import (
	"math"

	"github.com/drawbar-rail/drawbar/replay/internal/kernel"
)

// PlaceAtRest stands the train with its slack in the middle, its gears unloaded and its locomotives idle.
func (c *Chain) PlaceAtRest(along float64) {
	c.place(along, 0, Command{})
	c.ResetExtremes()
}

// PlaceMoving starts the train in equilibrium under a command. Unloaded gears under full effort would ring
// with several times the true force.
func (c *Chain) PlaceMoving(along, speed float64, command Command) {
	c.place(along, speed, command)
	forces := make([]float64, len(c.joints))
	c.SteadyForces(&command, forces)
	for j, force := range forces {
		c.lanes.Force[j], c.lanes.Stretch[j] = float32(force), float32(c.joints[j].stretchAt(force))
		c.lanes.Seek(j)
	}
	c.ResetExtremes()
}

func (c *Chain) place(along, speed float64, command Command) {
	l := c.lanes
	c.Along, l.Frame = along, float32(speed)
	clear(l.Speed[:])
	clear(l.Force[:])
	clear(l.Stretch[:])
	for j := range c.joints {
		l.Seek(j)
	}
	c.beats = 0
	c.sumLengths()
	c.layVehicles(along)
	c.applyBrakes(&command)
	for i := range c.teams {
		u := &c.teams[i]
		v := &c.consist.Vehicles[u.First]
		for k := range u.radio {
			u.radio[k] = command.NotchOf(u.Group)
		}
		u.notch = v.Respond(0, command.NotchOf(u.Group), math.Inf(1))
		u.effort = v.Effort(u.notch, speed)
	}
}

// SteadyForces gives the force that each joint would carry now if the train moved as one rigid body:
// what acts on the vehicles ahead of it, less what it takes to accelerate them with the rest.
func (c *Chain) SteadyForces(command *Command, forces []float64) {
	l, teams := c.lanes, c.teams
	correction, total := float32(command.Correction), 0.0
	for i := range min(l.Vehicles, kernel.Capacity) {
		speed := float32(math.Abs(float64(l.Frame + l.Speed[i])))
		friction := l.A[i] + speed*(l.B[i]+speed*l.C[i]) + l.Curving[i]*l.Curvature[i] + l.Braking[i]
		total += float64(l.Inertia[i]*correction - l.Weight[i]*l.Slope[i] - friction)
		if len(teams) > 0 && teams[0].First <= i {
			if total += teams[0].effort; i == teams[0].First+teams[0].Count-1 {
				teams = teams[1:]
			}
		}
		if i < len(forces) {
			forces[i] = total
		}
	}
	ahead, acceleration := 0.0, total/c.inertia
	for j := range forces {
		ahead += float64(l.Inertia[j])
		forces[j] -= ahead * acceleration
	}
}
