package chain

import (
	"math"
	"slices"

	"github.com/drawbar-rail/drawbar/replay/internal/air"
)

// Moment is the state of a chain between two beats.
type Moment struct {
	along                 float64
	frame                 float32
	speed, force, stretch []float32
	joints                []*joint
	locomotives           []locomotive
	air                   *air.System // nil while it sleeps
}

// Moment copies the present state.
func (c *Chain) Moment() *Moment {
	l, n := c.lanes, c.lanes.Vehicles
	columns := slices.Concat(l.Speed[:n], l.Force[:n], l.Stretch[:n])
	m := &Moment{c.Along, l.Frame, columns[:n], columns[n : 2*n], columns[2*n:], c.joints, slices.Clone(c.locomotives), nil}
	for i := range m.locomotives {
		m.locomotives[i].radio = slices.Clone(m.locomotives[i].radio)
	}
	if c.Air.Awake() {
		m.air = c.Air.Clone()
	}
	return m
}

// Resume takes up a moment of the same train, perhaps with other slack, gears or masses.
// Each joint keeps its force, or where it is slack its share of the play.
func (c *Chain) Resume(m *Moment) {
	l := c.lanes
	c.Along, l.Frame, c.beats = m.along, m.frame, 0
	copy(l.Speed[:], m.speed)
	copy(l.Force[:], m.force)
	for j, now := range c.joints {
		then, force, stretch := m.joints[j], float64(m.force[j]), float64(m.stretch[j])
		travel := math.Abs(stretch) - then.play
		switch before := math.Abs(then.stretchAt(force)) - then.play; {
		case travel > 0 && before > 0:
			stretch = math.Copysign(now.play+travel*(math.Abs(now.stretchAt(force))-now.play)/before, stretch)
		case then.play > 0:
			stretch *= now.play / then.play
		}
		l.Stretch[j] = float32(stretch)
		l.Seek(j)
	}
	for i := range c.locomotives {
		u, then := &c.locomotives[i], &m.locomotives[i]
		u.notch, u.effort, u.next = then.notch, then.effort, then.next
		copy(u.radio, then.radio)
	}
	c.Air.Adopt(m.air)
	c.ResetExtremes()
}
