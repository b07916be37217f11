package optimizer

import (
	"math"

	"github.com/drawbar-rail/drawbar/train"
)

func (c *course) trajectory(run []float64) Trajectory {
	t := make(Trajectory, len(run))
	time := 0.0
	for i, e := range run {
		t[i].State = train.State{Time: time, Along: c.nodes[i], Speed: speedOf(e)}
		if i == len(c.sections) {
			t[i].Regime = t[i-1].Regime
			break
		}
		t[i].Regime = c.regime(i, e, run[i+1])
		time += c.sectionTime(i, run)
	}
	return t
}

// regime names what section i does. One in which the plan switches takes the name of its net effort.
func (c *course) regime(i int, entry, exit float64) Regime {
	const slight = 5e-4 // m/s²
	effort, acceleration := c.effort(i, entry, exit), (exit-entry)/c.sections[i].length
	switch {
	case math.Abs(effort) < slight:
		return Coast
	case effort > 0.99*c.traction(i, entry, exit):
		return Power
	case math.Abs(acceleration) < 4*slight || effort*acceleration < 0 && math.Abs(acceleration) < math.Abs(effort):
		return Hold
	case effort > 0 && acceleration > 0:
		return Power
	case effort > 0:
		return Coast // the section in which power is taken off
	}
	return Brake
}
