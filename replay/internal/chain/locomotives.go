package chain

import (
	"math"

	"github.com/drawbar-rail/drawbar/train"
)

// locomotive is the state of one powered vehicle.
type locomotive struct {
	index, group int
	// radio holds the commands on their way to it, one a tick, with the oldest at next.
	radio []float64
	next  int

	notch, effort float64
	effortSpeed   float64 // at which effort was looked up, or +Inf while the notch moves
	push, grip    float32 // from the track, without the effort
}

func locomotivesOf(consist *train.Consist) []locomotive {
	var units []locomotive
	for group, g := range consist.Groups() {
		for i := g.First; i <= g.Last; i++ {
			units = append(units, locomotive{index: i, group: group, radio: make([]float64, int(math.Round(consist.Vehicles[i].RemoteDelay/Tick)))})
		}
	}
	return units
}

// receive sends a notch to the locomotive, and returns the one that reaches it now.
func (u *locomotive) receive(notch float64) float64 {
	if len(u.radio) == 0 {
		return notch
	}
	notch, u.radio[u.next] = u.radio[u.next], notch
	if u.next++; u.next == len(u.radio) {
		u.next = 0
	}
	return notch
}

func (c *Chain) applyLocomotives(command *Command) {
	const sameSpeed = 0.002 // m/s, within which a steady notch gives the same effort
	l := c.lanes
	for i := range c.locomotives {
		u := &c.locomotives[i]
		v := &c.consist.Vehicles[u.index]
		asked := u.receive(command.NotchOf(u.group))
		speed := c.speedOf(u.index)
		if asked != u.notch {
			midway := v.Respond(u.notch, asked, Tick/2)
			u.notch = v.Respond(midway, asked, Tick/2)
			u.effort, u.effortSpeed = v.Effort(midway, math.Abs(speed)), math.Inf(1)
		} else if math.Abs(speed-u.effortSpeed) > sameSpeed {
			u.effort, u.effortSpeed = v.Effort(u.notch, math.Abs(speed)), speed
		}

		traction, brake := max(u.effort, 0), max(-u.effort, 0)
		l.Push[u.index] = u.push + float32(traction)
		l.Grip[u.index] = u.grip + float32(brake)*l.Kick[u.index]
		c.Work.Traction += traction * max(speed, 0) * Tick
		c.Work.DynamicBrake += brake * math.Abs(speed) * Tick
	}
}

// Traction is the tractive effort that the locomotives give now.
func (c *Chain) Traction() (total float64) {
	for i := range c.locomotives {
		total += max(c.locomotives[i].effort, 0)
	}
	return total
}
