package train

// This file treats a train's locomotives together: how they are grouped, and their effort at a notch.

// Group is locomotives that answer to one controller: the vehicles with the indexes from First to Last.
type Group struct{ First, Last int }

// Groups lists the groups of locomotives from the head. A locomotive starts a new group if wagons part it from the one
// before, or if the two differ in RemoteDelay, the time that a command takes to reach them.
// The first group is the lead. If the first locomotive has a delay, the lead is empty, with Last below First.
func (c *Consist) Groups() []Group {
	// The lead group starts out empty.
	groups := []Group{{First: 0, Last: -1}}
	for i := range c.Vehicles {
		v := &c.Vehicles[i]
		if !v.Powered() {
			continue
		}
		current := &groups[len(groups)-1]
		empty := current.Last < current.First
		switch {
		case empty && v.RemoteDelay == 0:
			*current = Group{First: i, Last: i}
		case !empty && current.Last == i-1 && v.RemoteDelay == c.Vehicles[i-1].RemoteDelay:
			current.Last = i
		default:
			groups = append(groups, Group{First: i, Last: i})
		}
	}
	return groups
}

// Notches gives the controller's range, from full dynamic brake, which is negative, to full traction.
func (c *Consist) Notches() (lowest, highest int) {
	var buffer locomotiveBuffer
	return notchesOf(c.appendLocomotives(buffer[:0]))
}

// Effort is the steady force of all the locomotives at one notch; see [Vehicle.Effort].
func (c *Consist) Effort(notch, speed float64) float64 {
	var buffer locomotiveBuffer
	return effortOf(c.appendLocomotives(buffer[:0]), notch, speed)
}

// NotchFor returns the notch nearest to zero at which the locomotives exert an effort. It may lie between two notches.
// If no notch is enough, it returns the furthest one, and short is the part of the effort that cannot be given.
func (c *Consist) NotchFor(effort, speed float64) (notch, short float64) {
	var buffer locomotiveBuffer
	locomotives := c.appendLocomotives(buffer[:0])
	lowest, highest := notchesOf(locomotives)
	// The search is on absolute values, so that traction and dynamic brake are alike.
	sign, top := 1.0, highest
	if effort < 0 {
		sign, top = -1, -lowest
	}
	forceBelow := 0.0 // the greatest of the notches tried so far
	for n := 1; n <= top; n++ {
		force := sign * effortOf(locomotives, sign*float64(n), speed)
		if force >= sign*effort && force > forceBelow {
			share := (sign*effort - forceBelow) / (force - forceBelow)
			return sign * (float64(n-1) + share), 0
		}
		forceBelow = max(forceBelow, force)
	}
	return sign * float64(top), effort - sign*forceBelow
}

// alikeLocomotives is a number of locomotives that have the same drives.
// Effort is needed at every step of a trip, so it is worked out once for them all.
type alikeLocomotives struct {
	*Vehicle
	count float64
}

// locomotiveBuffer holds the locomotives of a usual train on the stack, so that listing them allocates nothing.
type locomotiveBuffer [4]alikeLocomotives

// appendLocomotives appends the train's locomotives to a list. Successive ones with the same drives share an entry.
func (c *Consist) appendLocomotives(list []alikeLocomotives) []alikeLocomotives {
	for i := range c.Vehicles {
		v := &c.Vehicles[i]
		if !v.Powered() {
			continue
		}
		last := len(list) - 1
		if last >= 0 && list[last].Traction == v.Traction && list[last].DynamicBrake == v.DynamicBrake {
			list[last].count++
		} else {
			list = append(list, alikeLocomotives{Vehicle: v, count: 1})
		}
	}
	return list
}

func effortOf(locomotives []alikeLocomotives, notch, speed float64) (total float64) {
	for _, alike := range locomotives {
		total += alike.count * alike.Effort(notch, speed)
	}
	return total
}

func notchesOf(locomotives []alikeLocomotives) (lowest, highest int) {
	for _, alike := range locomotives {
		lowest = min(lowest, -alike.DynamicBrake.TopNotch())
		highest = max(highest, alike.Traction.TopNotch())
	}
	return lowest, highest
}
