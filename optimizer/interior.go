package optimizer

import "math"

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
func minimise(c *course, fastest []float64, time float64) []float64 {
	const (
		mostRounds = 120
		finalGap   = 2e-8 // slack·price per metre; the energy is then within about 1e-5 of its least
		feasible   = 1e-6 // m/s²
		punctual   = 0.01 // s
	)
	s := newSearch(c, fastest, time)
	for range mostRounds {
		late := s.linearise() - time
		gap := s.gap(0, 0)
		if gap < 2*finalGap && math.Abs(late) < punctual && s.violation() < feasible {
			return s.run
		}
		s.factor()
		s.aimAt(0, 0)
		s.solve(late)
		primal, dual := s.reach()
		shrink := math.Pow(s.gap(min(primal, 1), min(dual, 1))/gap, 2)
		s.aimAt(max(gap*min(max(shrink, 0.02), 1), finalGap), min(primal, dual, 1))
		s.solve(late)
		if primal, dual = s.reach(); math.IsNaN(primal + dual + s.timePriceStep) {
			break
		}
		s.advance(min(0.995*primal, 1), min(0.995*dual, 1))
	}
	return s.run
}

// newSearch starts from the fastest run, slowed evenly to the time.
func newSearch(c *course, fastest []float64, time float64) *search {
	const startGap, leastSlack = 0.02, 0.05
	n := len(c.sections)
	s := &search{course: c, stages: make([]stage, n), run: make([]float64, n+1), length: c.nodes[n] - c.nodes[0], system: newNewtonSystem(n + 1)}
	slowing := min(math.Pow(c.time(fastest)/time, 2), 0.95)
	for i, e := range fastest {
		s.run[i] = max(e*slowing, 1e-9)
	}
	s.run[0], s.run[n] = c.ceiling[0], c.ceiling[n]
	for i := range s.stages {
		s.stages[i].cost = max(c.effort(i, s.run[i], s.run[i+1]), 0) + leastSlack
	}
	s.linearise()
	for i := range s.stages {
		for j := range constraints {
			k := &s.stages[i].is[j]
			if k.slack = k.value; j < belowLimit {
				k.slack = max(math.Abs(k.value), leastSlack)
			}
			k.price = startGap * c.sections[i].length / k.slack
		}
	}
	s.timePrice = 0.05 * s.length / time
	return s
}

// gap is the mean of slack·price per metre, after steps of the given lengths.
func (s *search) gap(primal, dual float64) float64 {
	sum := 0.0
	for i := range s.stages {
		for j := range constraints {
			k := &s.stages[i].is[j]
			sum += (k.slack + primal*k.slackStep) * (k.price + dual*k.priceStep)
		}
	}
	return sum / (constraints * s.length)
}

// aimAt sets each constraint's aim, less a share of the second-order error of the step just predicted.
func (s *search) aimAt(gap, correction float64) {
	for i := range s.stages {
		aim := gap * s.course.sections[i].length
		for j := range constraints {
			k := &s.stages[i].is[j]
			k.aim = aim - correction*k.slackStep*k.priceStep
		}
	}
}

// reach gives the longest steps that keep the slacks and the prices positive.
// Time is far from linear in e near zero, so e may lose only part of itself in a round.
func (s *search) reach() (primal, dual float64) {
	const mostLost = 0.75
	primal, dual = 2, 2
	for i := range s.stages {
		for j := range constraints {
			k := &s.stages[i].is[j]
			if k.slack+primal*k.slackStep < 0 {
				primal = -k.slack / k.slackStep
			}
			if k.price+dual*k.priceStep < 0 {
				dual = -k.price / k.priceStep
			}
		}
		if k := &s.stages[i].is[moving]; mostLost*k.slack+primal*k.slackStep < 0 {
			primal = -mostLost * k.slack / k.slackStep
		}
	}
	return primal, dual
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
