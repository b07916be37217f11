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
	halfTick      train.Response
	near          effortCell
	push, grip    float32 // from the track, without the effort
}

func locomotivesOf(consist *train.Consist) []locomotive {
	var units []locomotive
	for group, g := range consist.Groups() {
		for i := g.First; i <= g.Last; i++ {
			v := &consist.Vehicles[i]
			units = append(units, locomotive{
				index: i, group: group, radio: make([]float64, int(math.Round(v.RemoteDelay/Tick))), halfTick: v.Response(Tick / 2), near: effortCell{speed: -1},
			})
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

// effortCell is the effort between two whole notches and two near speeds, where it is as good as linear in both.
// A locomotive stays in one for many ticks, which spares the look-ups in its tables.
type effortCell struct {
	notch, speed                     float64
	effort, perNotch, perSpeed, both float64
}

func (e *effortCell) at(v *train.Vehicle, notch, speed float64) float64 {
	const width = 1.0 / 16 // m/s
	dn, dv := notch-e.notch, speed-e.speed
	if dn < 0 || dn > 1 || dv < 0 || dv > width {
		n, s := math.Floor(notch), math.Floor(speed/width)*width
		slow, fast, slowAbove, fastAbove := v.Effort(n, s), v.Effort(n, s+width), v.Effort(n+1, s), v.Effort(n+1, s+width)
		*e = effortCell{n, s, slow, slowAbove - slow, (fast - slow) / width, (fastAbove - slowAbove - fast + slow) / width}
		dn, dv = notch-n, speed-s
	}
	return e.effort + dn*e.perNotch + dv*(e.perSpeed+dn*e.both)
}

func (c *Chain) applyLocomotives(command *Command) {
	l := c.lanes
	for i := range c.locomotives {
		u := &c.locomotives[i]
		midway, speed := u.notch, c.speedOf(u.index)
		if asked := u.receive(command.NotchOf(u.group)); asked != u.notch {
			midway = u.halfTick.Follow(u.notch, asked)
			u.notch = u.halfTick.Follow(midway, asked)
		}
		l.Push[u.index], l.Grip[u.index], u.effort = u.push, u.grip, 0
		if midway == 0 {
			continue
		}
		if u.effort = u.near.at(&c.consist.Vehicles[u.index], midway, math.Abs(speed)); u.effort < 0 {
			l.Grip[u.index] -= float32(float32(u.effort) * l.Kick[u.index])
			c.Work.DynamicBrake -= u.effort * math.Abs(speed) * Tick
		} else if l.Push[u.index] += float32(u.effort); speed > 0 {
			c.Work.Traction += u.effort * speed * Tick
		}
	}
}

// Traction is the tractive effort that the locomotives give now.
func (c *Chain) Traction() (total float64) {
	for i := range c.locomotives {
		total += max(c.locomotives[i].effort, 0)
	}
	return total
}
