package chain

import (
	"math"
	"slices"

	"github.com/drawbar-rail/drawbar/replay/internal/model/airbrake"
)

// Snapshot is the saved state of a chain between two cycles.
type Snapshot struct {
	along                 float64
	frameSpeed            float32
	speed, force, stretch []float32
	joints                []*joint // of the chain that was saved
	sets                  []locomotiveSetSnapshot
	air                   airbrake.Snapshot
}

// locomotiveSetSnapshot has the fields of a locomotiveSetState that change.
type locomotiveSetSnapshot struct {
	notch, effort float64
	delayed       []float64
	oldest        int
}

// Save copies the present state into a snapshot, and reuses the snapshot's memory.
func (c *Chain) Save(s *Snapshot) {
	lanes, vehicles := c.lanes, c.lanes.Vehicles
	s.along = c.Along
	s.frameSpeed = lanes.FrameSpeed
	s.joints = c.joints
	s.speed = append(s.speed[:0], lanes.Speed[:vehicles]...)
	s.force = append(s.force[:0], lanes.Force[:vehicles]...)
	s.stretch = append(s.stretch[:0], lanes.Stretch[:vehicles]...)
	s.sets = slices.Grow(s.sets[:0], len(c.sets))[:len(c.sets)]
	for i := range s.sets {
		set := &c.sets[i]
		s.sets[i] = locomotiveSetSnapshot{
			notch:   set.notch,
			effort:  set.effort,
			delayed: append(s.sets[i].delayed[:0], set.delayed...),
			oldest:  set.oldest,
		}
	}
	c.Air.Save(&s.air)
}

// Restore returns the chain to a saved state. The saved chain must be of the same train, but may have had other slack,
// gears or masses. Each joint (a coupler with its two draft gears) keeps its force.
// A joint that was slack keeps its relative position within the slack.
func (c *Chain) Restore(s *Snapshot) {
	lanes := c.lanes
	c.Along = s.along
	c.cycles = 0
	lanes.FrameSpeed = s.frameSpeed
	copy(lanes.Speed[:], s.speed)
	copy(lanes.Force[:], s.force)
	for i, j := range c.joints {
		lanes.Stretch[i] = float32(j.stretchLike(s.joints[i], float64(s.force[i]), float64(s.stretch[i])))
		lanes.FindSegment(i)
	}
	for i := range c.sets {
		set, saved := &c.sets[i], &s.sets[i]
		set.notch = saved.notch
		set.effort = saved.effort
		set.oldest = saved.oldest
		copy(set.delayed, saved.delayed)
	}
	c.Air.Restore(&s.air)
	c.ResetExtremes()
}

// stretchLike gives the stretch at which this joint is in the same state as another, whose force and stretch are given.
// Travel is the part of a stretch that is past the slack.
func (j *joint) stretchLike(other *joint, force, stretch float64) float64 {
	travel := math.Abs(stretch) - other.halfSlack
	loadedTravel := math.Abs(other.stretchAt(force)) - other.halfSlack
	switch {
	case travel > 0 && loadedTravel > 0:
		// Where the loading curve is nearly flat, as just above a preload, a slightly softer gear travels many times
		// as far. If its travel were simply scaled, a gear that is unloading would be put beyond its stroke, and strike
		// with many times its force. So the scaled travel is capped.
		scaled := travel * (math.Abs(j.stretchAt(force)) - j.halfSlack) / loadedTravel
		farthest := max(travel, j.farthestTravel(force))
		return math.Copysign(j.halfSlack+min(scaled, farthest), stretch)
	case other.halfSlack > 0:
		return stretch * (j.halfSlack / other.halfSlack)
	}
	return stretch
}
