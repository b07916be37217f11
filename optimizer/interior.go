package optimizer

import (
	"context"
	"math"

	"github.com/drawbar-rail/drawbar/internal/interrupt"
)

// search solves the programme by a primal-dual interior-point method with Mehrotra's predictor and corrector
// (Nocedal and Wright, Numerical Optimization, chapters 14 and 19). Each round costs time linear in the distance.
type search struct {
	course *course
	stages []stage
	run    []float64
	length float64
	// timePrice is the energy that a second more would save, per unit inertia.
	timePrice, timePriceStep float64

	system newtonSystem
}

// minimise returns the best run that it found. The caller checks it against the limits and the time.
func minimise(ctx context.Context, c *course, fastest []float64, time float64) ([]float64, error) {
	const (
		mostRounds = 120
		finalGap   = 2e-8 // slack·price per metre; the energy is then within about 1e-5 of its least
		feasible   = 1e-6 // m/s²
		punctual   = 0.01 // s
	)
	s, err := newSearch(ctx, c, fastest, time)
	if err != nil {
		return nil, err
	}
	for range mostRounds {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		late := s.linearise() - time
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		gap := s.factor()
		if gap < 2*finalGap && math.Abs(late) < punctual && s.violation() < feasible {
			return s.run, nil
		}
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		predicted := s.solve(late, 0, 0)
		primal, dual := min(predicted.primal, 1), min(predicted.dual, 1)
		shrink := (gap + predicted.gapChange(primal, dual)/(constraints*s.length)) / gap
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		corrected := s.solve(late, max(gap*min(max(shrink*shrink, 0.02), 1), finalGap), min(primal, dual))
		if math.IsNaN(corrected.primal + corrected.dual + s.timePriceStep) {
			break
		}
		s.advance(min(0.995*corrected.primal, 1), min(0.995*corrected.dual, 1))
	}
	return s.run, nil
}

// newSearch starts from the fastest run, slowed evenly to the time.
func newSearch(ctx context.Context, c *course, fastest []float64, time float64) (*search, error) {
	const startGap, leastSlack = 0.02, 0.05
	n := len(c.sections)
	s := &search{course: c, stages: make([]stage, n), run: make([]float64, n+1), length: c.nodes[n] - c.nodes[0], system: newNewtonSystem(n + 1)}
	slowing := min(math.Pow(c.time(fastest)/time, 2), 0.95)
	for i, e := range fastest {
		s.run[i] = max(e*slowing, 1e-9)
	}
	s.run[0], s.run[n] = c.ceiling[0], c.ceiling[n]
	for i := range s.stages {
		if err := interrupt.Poll(ctx, i); err != nil {
			return nil, err
		}
		s.stages[i].cost = max(c.effort(i, s.run[i], s.run[i+1]), 0) + leastSlack
	}
	s.linearise()
	for i := range s.stages {
		if err := interrupt.Poll(ctx, i); err != nil {
			return nil, err
		}
		for j := range constraints {
			k := &s.stages[i].is[j]
			if k.slack = k.miss; j < belowLimit { // with no slack yet, the miss is the value
				k.slack = max(math.Abs(k.miss), leastSlack)
			}
			k.price = startGap * c.sections[i].length / k.slack
		}
	}
	s.timePrice = 0.05 * s.length / time
	return s, nil
}

func (s *search) advance(primal, dual float64) {
	for i := range s.stages {
		st := &s.stages[i]
		s.run[i] += primal * s.system.step[i]
		st.cost += primal * st.costStep
		for j := range constraints {
			st.is[j].slack += primal * st.is[j].slackStep
			st.is[j].price += dual * st.is[j].priceStep
		}
	}
	s.timePrice += dual * s.timePriceStep
}
