package replay

import (
	"math"

	"github.com/drawbar-rail/drawbar/train"
)

// recordedEffort is what the locomotives gave over each step of a run, going by the controls, their delays and their lags.
type recordedEffort struct {
	groups []locomotiveGroup
}

// locomotiveGroup is locomotives that act alike.
type locomotiveGroup struct {
	vehicle *train.Vehicle
	remote  bool
	count   float64
	notch   []float64 // the mean over each step
}

func newRecordedEffort(c *controls, consist *train.Consist, start, dt float64, steps int) *recordedEffort {
	e := &recordedEffort{}
	for i := range consist.Vehicles {
		v := &consist.Vehicles[i]
		if !v.Powered() {
			continue
		}
		remote := consist.Remote(i)
		if n := len(e.groups); n > 0 {
			if g := &e.groups[n-1]; g.remote == remote && g.vehicle.RemoteDelay == v.RemoteDelay &&
				g.vehicle.Traction == v.Traction && g.vehicle.DynamicBrake == v.DynamicBrake {
				g.count++
				continue
			}
		}
		e.groups = append(e.groups, locomotiveGroup{vehicle: v, remote: remote, count: 1, notch: make([]float64, steps)})
	}
	for i := range e.groups {
		e.groups[i].follow(c, start, dt)
	}
	return e
}

func (g *locomotiveGroup) follow(c *controls, start, dt float64) {
	const longestPart = 0.5 // s
	asked := func(time float64) float64 {
		notch, remoteNotch := c.at(time - g.vehicle.RemoteDelay)
		if g.remote {
			return remoteNotch
		}
		return notch
	}
	parts := math.Ceil(dt / longestPart)
	part := dt / parts
	notch := g.vehicle.Respond(0, asked(start), math.Inf(1))
	for step := range g.notch {
		for k := 0.5; k < parts; k++ {
			now := asked(start + float64(step)*dt + k*part)
			notch = g.vehicle.Respond(notch, now, part/2)
			g.notch[step] += notch / parts
			notch = g.vehicle.Respond(notch, now, part/2)
		}
	}
}

// split gives the traction and the dynamic braking of a step, both positive. Lead and remotes may do one each.
func (e *recordedEffort) split(step int, speed float64) (traction, brake float64) {
	for i := range e.groups {
		g := &e.groups[i]
		effort := g.count * g.vehicle.Effort(g.notch[step], speed)
		traction, brake = traction+max(effort, 0), brake+max(-effort, 0)
	}
	return traction, brake
}

func (e *recordedEffort) net(step int, speed float64) float64 {
	traction, brake := e.split(step, speed)
	return traction - brake
}
