package timetable

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/drawbar-rail/drawbar/optimizer/internal/problem"
	"github.com/drawbar-rail/drawbar/optimizer/internal/solver"
	"github.com/drawbar-rail/drawbar/train"
)

// energyCurve is the least energy of one stage of a timetable against its running time, as far as it has been sampled
// by planning the stage. A run's spare time is how much longer it takes than the fastest run.
type energyCurve struct {
	body    *train.Body
	request problem.Request
	fastest float64 // s
	// energy is joules against seconds.
	energy train.Table
	// marginals is the energy that one more second would save, in J/s, against seconds. It falls as the time grows.
	marginals train.Table
}

// How a curve is sampled. All are judgements, not measured values.
const (
	curveSamples  = 9   // not counting the fastest run
	sampleRatio   = 1.8 // between the spare times of successive samples, which lie closest where the curve bends most
	minSpareShare = 0.3 // of the fastest time; the slowest sample has at least this much spare time
)

// newEnergyCurve samples the energy from the fastest run to the run that takes spare seconds longer.
// It stops at the first time for which there is no plan.
func newEnergyCurve(
	ctx context.Context, body *train.Body, request problem.Request, spare float64,
) (*energyCurve, error) {
	fastest, err := solver.Plan(ctx, body, request)
	if err != nil {
		return nil, err
	}
	c := &energyCurve{
		body:    body,
		request: request,
		fastest: fastest.Time(),
		energy:  train.Table{{X: fastest.Time(), Y: fastest.Energy(body)}},
	}
	spare = max(spare, minSpareShare*c.fastest)
	for k := curveSamples - 1; k >= 0; k-- {
		time := c.fastest + spare/math.Pow(sampleRatio, float64(k))
		energy, err := solver.EnergyForTime(ctx, body, request, time)
		if err != nil {
			break
		}
		before := c.energy[len(c.energy)-1]
		c.energy = append(c.energy, train.Point{X: time, Y: energy})
		c.marginals = append(c.marginals, train.Point{
			X: (before.X + time) / 2,
			Y: (before.Y - energy) / (time - before.X),
		})
	}
	return c, nil //nolint:nilerr // a time that has no plan only ends the curve
}

// measureMarginal returns the marginal energy at a running time, and adds it to the curve.
func (c *energyCurve) measureMarginal(ctx context.Context, time float64) float64 {
	// The step h of the central difference. All are judgements, not measured values.
	const (
		stepsInSpareTime = 20  // h is the spare time divided by this
		preferredMinStep = 1   // s, where there is that much spare time
		minStep          = 0.1 // s
	)
	spare := time - c.fastest
	h := min(max(spare/stepsInSpareTime, preferredMinStep), spare)
	if h < minStep {
		time, h = c.fastest+minStep, minStep
	}
	marginal, err := solver.MarginalEnergy(ctx, c.body, c.request, time, h)
	if err != nil {
		return 0 // no slower run exists
	}
	// The marginals must keep falling, so earlier estimates that contradict this one are dropped.
	c.marginals = slices.DeleteFunc(c.marginals, func(p train.Point) bool { return (p.X-time)*(p.Y-marginal) >= 0 })
	c.marginals = append(c.marginals, train.Point{X: time, Y: marginal})
	slices.SortFunc(c.marginals, func(a, b train.Point) int { return cmp.Compare(a.X, b.X) })
	return marginal
}

// timeAt interpolates the running time at which the marginal energy has fallen to a price, in J/s.
func (c *energyCurve) timeAt(price float64) float64 {
	if len(c.marginals) == 0 {
		return c.fastest
	}
	// The marginal at the fastest run cannot be measured. It is taken as twice the first one measured.
	// The absolute value and the added 1 J/s keep it above the first one even if that is zero or negative.
	first := c.marginals[0].Y
	before := train.Point{X: c.fastest, Y: first + math.Abs(first) + 1}
	if price >= before.Y {
		return c.fastest
	}
	for _, p := range c.marginals {
		if p.Y <= price {
			return before.X + (p.X-before.X)*(before.Y-price)/(before.Y-p.Y)
		}
		before = p
	}
	return c.energy[len(c.energy)-1].X
}
