package train

// Notches gives the controller's range, from full dynamic brake, which is negative, to full traction.
func (c *Consist) Notches() (lowest, highest int) {
	var room [4]batch
	return notchesOf(c.batches(room[:0]))
}

// Group is locomotives that answer to one controller: the vehicles from First to Last.
type Group struct{ First, Last int }

// Groups lists the groups of locomotives from the head. The first is the lead, and may be empty, with Last below First.
// Wagons, or a change of delay, start a new one.
func (c *Consist) Groups() []Group {
	groups := []Group{{0, -1}}
	for i := range c.Vehicles {
		v, last := &c.Vehicles[i], &groups[len(groups)-1]
		switch empty := last.Last < last.First; {
		case !v.Powered():
		case empty && v.RemoteDelay == 0:
			*last = Group{i, i}
		case !empty && last.Last == i-1 && v.RemoteDelay == c.Vehicles[i-1].RemoteDelay:
			last.Last = i
		default:
			groups = append(groups, Group{i, i})
		}
	}
	return groups
}

// Effort is the steady force of all the locomotives at one notch; see [Vehicle.Effort].
func (c *Consist) Effort(notch, speed float64) float64 {
	var room [4]batch
	return effortOf(c.batches(room[:0]), notch, speed)
}

// batch is a number of locomotives that share their drives.
type batch struct {
	*Vehicle
	count float64
}

// batches appends the train's, which spares the wagons and the twins in work that is done at every step of a trip.
func (c *Consist) batches(found []batch) []batch {
	for i := range c.Vehicles {
		switch v, last := &c.Vehicles[i], len(found)-1; {
		case !v.Powered():
		case last >= 0 && found[last].Traction == v.Traction && found[last].DynamicBrake == v.DynamicBrake:
			found[last].count++
		default:
			found = append(found, batch{v, 1})
		}
	}
	return found
}

func effortOf(batches []batch, notch, speed float64) (total float64) {
	for _, b := range batches {
		total += b.count * b.Effort(notch, speed)
	}
	return total
}

func notchesOf(batches []batch) (lowest, highest int) {
	for _, b := range batches {
		lowest, highest = min(lowest, -b.DynamicBrake.TopNotch()), max(highest, b.Traction.TopNotch())
	}
	return lowest, highest
}

// NotchFor gives the lowest notch, perhaps between two, at which the locomotives exert an effort, and the part that they cannot give.
func (c *Consist) NotchFor(effort, speed float64) (notch, short float64) {
	var room [4]batch
	batches := c.batches(room[:0])
	lowest, top := notchesOf(batches)
	sign := 1.0
	if effort < 0 {
		sign, top = -1, -lowest
	}
	below := 0.0
	for n := 1; n <= top; n++ {
		force := sign * effortOf(batches, sign*float64(n), speed)
		if force >= sign*effort && force > below {
			return sign * (float64(n-1) + (sign*effort-below)/(force-below)), 0
		}
		below = max(below, force)
	}
	return sign * float64(top), effort - sign*below
}
