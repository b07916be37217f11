package optimizer

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/drawbar-rail/drawbar/train"
)

func energyIn(ctx context.Context, body *train.Body, request Request, time float64) (float64, error) {
	request.Time = time
	plan, err := PlanContext(ctx, body, request)
	if err != nil {
		return 0, err
	}
	return plan.Energy(body), nil
}

// marginal is the energy that a second more would save, by the central difference over a time each side.
func marginal(ctx context.Context, body *train.Body, request Request, time, aside float64) (float64, error) {
	sooner, err := energyIn(ctx, body, request, time-aside)
	later, errLater := energyIn(ctx, body, request, time+aside)
	return (sooner - later) / (2 * aside), cmp.Or(err, errLater)
}

// stageCurve is what has been measured of a stage's energy against its time.
type stageCurve struct {
	body    *train.Body
	request Request
	fastest float64
	// energy and margins are against time. The margins fall.
	energy, margins train.Table
}

// newStageCurve measures from the fastest run to one with some spare time, or as far toward that as there are plans.
func newStageCurve(ctx context.Context, body *train.Body, request Request, spare float64) (*stageCurve, error) {
	const samples, closer = 9, 1.8
	fastest, err := PlanContext(ctx, body, request)
	if err != nil {
		return nil, err
	}
	c := &stageCurve{body: body, request: request, fastest: fastest.Time(), energy: train.Table{{X: fastest.Time(), Y: fastest.Energy(body)}}}
	for k := samples - 1; k >= 0; k-- {
		time := c.fastest + max(spare, 0.3*c.fastest)/math.Pow(closer, float64(k))
		energy, err := energyIn(ctx, body, request, time)
		if err != nil {
			break
		}
		before := c.energy[len(c.energy)-1]
		c.energy = append(c.energy, train.Point{X: time, Y: energy})
		c.margins = append(c.margins, train.Point{X: (before.X + time) / 2, Y: (before.Y - energy) / (time - before.X)})
	}
	return c, nil //nolint:nilerr // a time that has no plan only ends the curve
}

// measure takes the margin at a time, and drops earlier estimates that contradict it.
func (c *stageCurve) measure(ctx context.Context, time float64) float64 {
	aside := min(max((time-c.fastest)/20, 1), time-c.fastest)
	if aside < 0.1 {
		time, aside = c.fastest+0.1, 0.1
	}
	margin, err := marginal(ctx, c.body, c.request, time, aside)
	if err != nil {
		return 0 // no slower run exists
	}
	c.margins = slices.DeleteFunc(c.margins, func(p train.Point) bool { return (p.X-time)*(p.Y-margin) >= 0 })
	c.margins = append(c.margins, train.Point{X: time, Y: margin})
	slices.SortFunc(c.margins, func(a, b train.Point) int { return cmp.Compare(a.X, b.X) })
	return margin
}

// timeAt is where the margin has fallen to a price.
func (c *stageCurve) timeAt(price float64) float64 {
	if len(c.margins) == 0 {
		return c.fastest
	}
	before := train.Point{X: c.fastest, Y: c.margins[0].Y + math.Abs(c.margins[0].Y) + 1}
	if price >= before.Y {
		return c.fastest
	}
	for _, p := range c.margins {
		if p.Y <= price {
			return before.X + (p.X-before.X)*(before.Y-price)/(before.Y-p.Y)
		}
		before = p
	}
	return c.energy[len(c.energy)-1].X
}

// share splits a total among stages so that their margins are equal. It reports false if they cannot take that time.
func share(curves []*stageCurve, total float64) ([]float64, bool) {
	at := func(price float64) (times []float64, sum float64) {
		for _, c := range curves {
			times = append(times, c.timeAt(price))
			sum += times[len(times)-1]
		}
		return times, sum
	}
	low, high := -1e13, 1e13
	for range 70 {
		if _, sum := at((low + high) / 2); sum > total {
			low = (low + high) / 2
		} else {
			high = (low + high) / 2
		}
	}
	// Where a margin is flat, as on a descent, the times jump between the two prices.
	short, least := at(high)
	long, most := at(low)
	for i := range short {
		if most > least {
			short[i] += (long[i] - short[i]) * (total - least) / (most - least)
		}
	}
	return short, total >= least-timeGrace && total <= most+timeGrace
}
