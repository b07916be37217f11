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
	teams                 []teamMoment
	air                   air.Moment
}

type teamMoment struct {
	notch, effort float64
	radio         []float64
	next          int
}

// Keep copies the present state into a moment, and reuses the memory of one that was kept before.
func (c *Chain) Keep(m *Moment) {
	l, n := c.lanes, c.lanes.Vehicles
	m.along, m.frame, m.joints = c.Along, l.Frame, c.joints
	m.speed, m.force, m.stretch = append(m.speed[:0], l.Speed[:n]...), append(m.force[:0], l.Force[:n]...), append(m.stretch[:0], l.Stretch[:n]...)
	m.teams = slices.Grow(m.teams[:0], len(c.teams))[:len(c.teams)]
	for i := range m.teams {
		u := &c.teams[i]
		m.teams[i] = teamMoment{u.notch, u.effort, append(m.teams[i].radio[:0], u.radio...), u.next}
	}
	c.Air.Keep(&m.air)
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
			// Where the loading curve is nearly flat, as just above a preload, a slightly softer gear travels many times as far.
			// Scaled by that, a gear on its way back would land beyond its stroke, and strike with many times its force.
			scaled := travel * (math.Abs(now.stretchAt(force)) - now.play) / before
			farthest := max(travel, now.farthestTravel(force))
			stretch = math.Copysign(now.play+min(scaled, farthest), stretch)
		case then.play > 0:
			stretch *= now.play / then.play
		}
		l.Stretch[j] = float32(stretch)
		l.Seek(j)
	}
	for i := range c.teams {
		u, then := &c.teams[i], &m.teams[i]
		u.notch, u.effort, u.next = then.notch, then.effort, then.next
		copy(u.radio, then.radio)
	}
	c.Air.Resume(&m.air)
	c.ResetExtremes()
}
