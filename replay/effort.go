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
	number  int // among the consist's groups
	count   float64
	notch   []float64 // the mean over each step
}

func newRecordedEffort(c *controls, consist *train.Consist, start, dt float64, steps int) *recordedEffort {
	e := &recordedEffort{}
	for number, group := range consist.Groups() {
		for i := group.First; i <= group.Last; i++ {
			v := &consist.Vehicles[i]
			if i > group.First && consist.Vehicles[i-1].Traction == v.Traction && consist.Vehicles[i-1].DynamicBrake == v.DynamicBrake {
				e.groups[len(e.groups)-1].count++
				continue
			}
			e.groups = append(e.groups, locomotiveGroup{vehicle: v, number: number, count: 1, notch: make([]float64, steps)})
		}
	}
	for i := range e.groups {
		e.groups[i].follow(c, start, dt)
	}
	return e
}

func (g *locomotiveGroup) follow(c *controls, start, dt float64) {
	const longestPart = 0.5 // s
	asked := func(time float64) float64 { return c.notch(g.number, time-g.vehicle.RemoteDelay) }
	parts := math.Ceil(dt / longestPart)
	part := dt / parts
	notch := g.vehicle.Respond(0, asked(start), math.Inf(1))
	half := g.vehicle.Response(part / 2)
	for step := range g.notch {
		for k := 0.5; k < parts; k++ {
			now := asked(start + float64(step)*dt + k*part)
			notch = half.Follow(notch, now)
			g.notch[step] += notch / parts
			notch = half.Follow(notch, now)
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
