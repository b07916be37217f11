package chain

import "math"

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
	c.SteadyForces(command, forces)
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
	for i := range c.locomotives {
		u := &c.locomotives[i]
		v := &c.consist.Vehicles[u.index]
		for k := range u.radio {
			u.radio[k] = command.NotchOf(u.group)
		}
		u.notch = v.Respond(0, command.NotchOf(u.group), math.Inf(1))
		u.effort = v.Effort(u.notch, speed)
	}
}

// SteadyForces gives the force that each joint would carry now if the train moved as one rigid body:
// what acts on the vehicles ahead of it, less what it takes to accelerate them with the rest.
func (c *Chain) SteadyForces(command Command, forces []float64) {
	l, units, total := c.lanes, c.locomotives, 0.0
	for i := range c.consist.Vehicles {
		friction := c.consist.Vehicles[i].Resistance.At(math.Abs(c.speedOf(i))) + float64(l.Curving[i]*l.Curvature[i]) + c.braking[i]
		total += float64(l.Inertia[i])*command.Correction - float64(l.Weight[i]*l.Slope[i]) - friction
		if len(units) > 0 && units[0].index == i {
			total += units[0].effort
			units = units[1:]
		}
		if i < len(forces) {
			forces[i] = total
		}
	}
	ahead := 0.0
	for j := range forces {
		ahead += float64(l.Inertia[j])
		forces[j] -= ahead * total / c.inertia
	}
}
