package optimizer

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/drawbar-rail/drawbar/internal/interrupt"
	"github.com/drawbar-rail/drawbar/train"
)

// course is a request cut into sections of constant acceleration.
//
// A run over it is a list of e = v²/2 at the nodes, and forces are divided by the train's inertia.
// In those terms the effort is nearly linear, and the time is convex.
type course struct {
	body     *train.Body
	nodes    []float64
	sections []section
	ceiling  []float64 // the highest e at each node; at the two ends, the only one
	b, c     float64   // resistance per unit inertia
}

type section struct {
	length float64
	drag   float64 // gradient, curves and the constant part of resistance
	// The limits on effort. boost multiplies the tractive effort, and includes the division by inertia.
	boost, frictionBrake, deceleration float64
}

func energyOf(speed float64) float64 { return speed * speed / 2 }
func speedOf(energy float64) float64 { return math.Sqrt(2 * energy) }

// layCourse also returns the fastest run, which shows where the sections must be short.
func layCourse(ctx context.Context, body *train.Body, request Request) (*course, []float64, error) {
	nodes := evenNodes(body, request)
	for round := 0; ; round++ {
		c, err := newCourse(ctx, body, request, nodes)
		if err != nil {
			return nil, nil, err
		}
		if err := c.fixEnds(request); err != nil {
			return nil, nil, err
		}
		fastest, err := c.fastestUnder(ctx, c.ceiling)
		if round == 2 || ctx.Err() != nil {
			return c, fastest, cmp.Or(ctx.Err(), err)
		}
		// A coarse course understates the train, so only the fine one may refuse it.
		nodes = c.refined(fastest)
	}
}

// evenNodes puts a node at every change of limit, and spaces others evenly between.
func evenNodes(body *train.Body, request Request) []float64 {
	from, to := request.From, request.To
	const (
		aimedSections     = 1600
		shortest, longest = 2.0, 50.0 // m
		closest           = 0.01      // m
		shortTrain        = 200       // m; under a longer one the gradient changes smoothly
	)
	marks := marksOf(body, request, closest)
	if body.Consist.Length() < shortTrain {
		marks = append(marks, body.GradientChanges(from+closest, to-closest)...)
		slices.Sort(marks)
	}
	spacing := min(max((to-from)/aimedSections, shortest), longest, (to-from)/20)
	nodes := []float64{from}
	for _, mark := range append(marks, to) {
		last := nodes[len(nodes)-1]
		if mark-last < closest && mark != to {
			continue
		}
		n := math.Ceil((mark - last) / spacing)
		for k := 1.0; k < n; k++ {
			nodes = append(nodes, last+(mark-last)*k/n)
		}
		nodes = append(nodes, mark)
	}
	return nodes
}

// refined splits the sections over which the fastest run's tractive effort changes much.
// A section's effort is limited by its weaker end, so a long one would waste power.
func (c *course) refined(fastest []float64) []float64 {
	const change, mostParts, shortest = 0.004, 12, 0.1
	nodes := []float64{c.nodes[0]}
	for i, s := range c.sections {
		before, _ := c.body.MaxTraction(speedOf(fastest[i]))
		after, _ := c.body.MaxTraction(speedOf(fastest[i+1]))
		parts := 1.0
		if c.effort(i, fastest[i], fastest[i+1]) > 0 && max(before, after) > 0 {
			parts = min(math.Ceil(math.Abs(after-before)/max(before, after)/change), mostParts, math.Floor(s.length/shortest))
		}
		for k := 1.0; k < parts; k++ {
			nodes = append(nodes, c.nodes[i]+s.length*k/parts)
		}
		nodes = append(nodes, c.nodes[i+1])
	}
	return nodes
}

func newCourse(ctx context.Context, body *train.Body, request Request, nodes []float64) (*course, error) {
	c := &course{
		body: body, nodes: nodes, sections: make([]section, len(nodes)-1), ceiling: make([]float64, len(nodes)),
		b: body.Resistance.B / body.Inertia, c: body.Resistance.C / body.Inertia,
	}
	c.ceiling[0] = math.Inf(1)
	work := body.TrackWork(nodes[0])
	for i := range c.sections {
		length, next := nodes[i+1]-nodes[i], body.TrackWork(nodes[i+1])
		if err := interrupt.Poll(ctx, i); err != nil {
			return nil, err
		}
		limit := body.Limit(nodes[i] + length/2)
		s := section{
			length: length, drag: ((next-work)/length + body.Resistance.A) / body.Inertia,
			boost: 1 / body.Inertia, frictionBrake: body.BrakeForce / body.Inertia,
		}
		deceleration := s.restrain(body, request.Cautions, nodes[i]+length/2, &limit)
		// A climb may slow the train faster than the plan may brake, even under full power.
		traction, _ := body.MaxTraction(limit)
		s.deceleration = max(deceleration, 1.01*(s.drag+limit*(c.b+limit*c.c)-traction*s.boost))
		if !finite(s.deceleration + s.frictionBrake + s.drag) {
			return nil, errNotFinite
		}
		c.sections[i], work = s, next
		c.ceiling[i], c.ceiling[i+1] = min(c.ceiling[i], energyOf(limit)), energyOf(limit)
	}
	c.brakeBySpeed(request.ExitSpeed)
	if request.Precedent != nil {
		c.allow(request.Precedent, request.Tolerance)
	}
	return c, nil
}

// effort is the net force that section i needs, between two values of e.
func (c *course) effort(i int, entry, exit float64) float64 {
	s := &c.sections[i]
	return (exit-entry)/s.length + s.drag + c.b*(speedOf(entry)+speedOf(exit))/2 + c.c*(entry+exit)
}

// traction is the most that section i has at both of its ends.
func (c *course) traction(i int, entry, exit float64) float64 {
	before, _ := c.body.MaxTraction(speedOf(entry))
	after, _ := c.body.MaxTraction(speedOf(exit))
	return c.sections[i].boost * min(before, after)
}

// braking is the most that both brakes give in section i.
func (c *course) braking(i int, entry, exit float64) float64 {
	dynamic, _ := c.body.MaxDynamicBrake((speedOf(entry) + speedOf(exit)) / 2)
	return c.sections[i].frictionBrake + dynamic/c.body.Inertia
}

func (c *course) sectionTime(i int, run []float64) float64 {
	return 2 * c.sections[i].length / (speedOf(run[i]) + speedOf(run[i+1]))
}

func (c *course) time(run []float64) (total float64) {
	for i := range c.sections {
		total += c.sectionTime(i, run)
	}
	return total
}
