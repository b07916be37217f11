package optimizer

import "github.com/drawbar-rail/drawbar/train"

// allow widens the course's limits to what a real run did, so that the plan is never held to less than the train showed.
func (c *course) allow(precedent []train.State, tolerance float64) {
	const margin = 1.001
	run := c.resample(precedent)
	for i := range c.sections {
		s := &c.sections[i]
		effort := margin * c.effort(i, run[i], run[i+1])
		if available := c.traction(i, run[i], run[i+1]); available > 0 && effort > available {
			s.boost *= effort / available
		}
		s.frictionBrake += max(-effort-c.braking(i, run[i], run[i+1]), 0)
		s.deceleration = max(s.deceleration, margin*(run[i]-run[i+1])/s.length)
	}

	// A plan that enters or leaves above the limit, as the precedent did, must be let down to it and up again.
	first, last := 0, len(run)-1
	for ; first <= last && run[first] > c.ceiling[first]; first++ {
		c.ceiling[first] = run[first]
	}
	for ; last >= first && run[last] > c.ceiling[last]; last-- {
		c.ceiling[last] = run[last]
	}
	for i := first; i <= last; i++ {
		c.ceiling[i] = max(c.ceiling[i], min(run[i], energyOf(speedOf(c.ceiling[i])+tolerance)))
	}
}

// resample gives a run's e at the nodes. At constant acceleration e is linear in distance.
func (c *course) resample(states []train.State) []float64 {
	run, next := make([]float64, len(c.nodes)), 1
	for i, along := range c.nodes {
		for next < len(states)-1 && states[next].Along < along {
			next++
		}
		a, b := states[next-1], states[next]
		share := 1.0
		if b.Along > a.Along {
			share = min(max((along-a.Along)/(b.Along-a.Along), 0), 1)
		}
		run[i] = energyOf(a.Speed) + share*(energyOf(b.Speed)-energyOf(a.Speed))
	}
	run[0], run[len(run)-1] = energyOf(states[0].Speed), energyOf(states[len(states)-1].Speed)
	return run
}
