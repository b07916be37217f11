package solver

import (
	"context"
	"math"

	"github.com/drawbar-rail/drawbar/internal/interrupt"
	"github.com/drawbar-rail/drawbar/optimizer/internal/course"
)

// search solves the optimisation problem of programme.go by a primal-dual interior-point method, with Mehrotra's
// predictor-corrector steps. The package's comment has the references.
//
// Each inequality g ≥ 0 has a slack s and a Lagrange multiplier λ. At the optimum, g = s and s·λ = 0. The method keeps
// every s and λ positive, and takes Newton steps toward s·λ = μ·l, where l is the length of the constraint's section,
// while it lowers μ toward zero. The present mean of s·λ per metre is called the duality gap.
//
// An iteration takes time in proportion to the number of sections.
type search struct {
	course   *course.Course
	sections []section
	run      []float64 // e = v²/2 at each node
	length   float64   // of the whole run, in metres

	// timePrice is the Lagrange multiplier ν of the running time: the energy that one more second would save, per
	// kilogram of inertia.
	timePrice     float64
	timePriceStep float64 // Δν, from the last Newton step

	system newtonSystem
}

// When the search ends. All are judgements, not measured values.
const (
	maxIterations   = 120
	finalDualityGap = 2e-8 // m/s²; at this duality gap the energy is within about 1e-5 of its least
	maxResidual     = 1e-6 // m/s², in any constraint on force
	maxTimeError    = 0.01 // s
)

// How the search steps. Both are judgements, not measured values.
const (
	minCentring        = 0.02  // the least share of the gap that an iteration aims to keep
	fractionToBoundary = 0.995 // the share that is taken of the longest step that keeps s and λ positive
)

// minimise returns the best run that it found for a running time, as e at each node. The search may not have
// converged, so the caller must check the run against the limits and the time.
func minimise(ctx context.Context, c *course.Course, fastest []float64, time float64) ([]float64, error) {
	s, err := newSearch(ctx, c, fastest, time)
	if err != nil {
		return nil, err
	}
	// On a long route each pass over the sections is slow, so the context is checked between passes.
	for range maxIterations {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		runningTime := s.linearise()
		late := runningTime - time
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		gap := s.factor()
		// The corrector never aims below finalDualityGap, so a gap of under twice that is taken as reached.
		if gap < 2*finalDualityGap && math.Abs(late) < maxTimeError && s.infeasibility() < maxResidual {
			return s.run, nil
		}
		if err := ctx.Err(); err != nil {
			return nil, err
		}

		// The predictor aims at μ = 0. The further it gets, the lower the corrector aims: at σ·gap, with
		// σ = (predicted gap/gap)².
		predictor := s.solve(late, 0, 0)
		primal, dual := min(predictor.maxPrimal, 1), min(predictor.maxDual, 1)
		ratio := (gap + predictor.gapChange(primal, dual)/(numConstraints*s.length)) / gap
		centring := min(max(ratio*ratio, minCentring), 1)
		if err := ctx.Err(); err != nil {
			return nil, err
		}

		corrector := s.solve(late, max(gap*centring, finalDualityGap), min(primal, dual))
		if math.IsNaN(corrector.maxPrimal + corrector.maxDual + s.timePriceStep) {
			break
		}
		primal = min(fractionToBoundary*corrector.maxPrimal, 1)
		dual = min(fractionToBoundary*corrector.maxDual, 1)
		s.advance(primal, dual)
	}
	return s.run, nil
}

// The starting point, which must lie well inside the bounds on s and λ. All are judgements, not measured values.
const (
	startGap       = 0.02 // m/s²
	minStartSlack  = 0.05 // m/s²
	maxStartShare  = 0.95 // of the fastest run's e
	minStartEnergy = 1e-9 // J/kg
	startTimePrice = 0.05 // m/s²; times the mean speed, it gives ν
)

// newSearch starts from the fastest run, slowed evenly to the running time.
func newSearch(ctx context.Context, c *course.Course, fastest []float64, time float64) (*search, error) {
	n := len(c.Sections)
	s := &search{
		course:   c,
		sections: make([]section, n),
		run:      make([]float64, n+1),
		length:   c.Nodes[n] - c.Nodes[0],
		system:   newNewtonSystem(n + 1),
	}
	// The time varies as 1/v, and e as v², so the ratio of the times is squared.
	share := min(math.Pow(c.Time(fastest)/time, 2), maxStartShare)
	for i, e := range fastest {
		s.run[i] = max(e*share, minStartEnergy)
	}
	s.run[0], s.run[n] = c.Ceiling[0], c.Ceiling[n]
	for i := range s.sections {
		if err := interrupt.Poll(ctx, i); err != nil {
			return nil, err
		}
		s.sections[i].cost = max(c.Effort(i, s.run[i], s.run[i+1]), 0) + minStartSlack
	}

	// Every slack is still zero, so this leaves the value of g in each residual.
	s.linearise()
	for i := range s.sections {
		if err := interrupt.Poll(ctx, i); err != nil {
			return nil, err
		}
		for j := range numConstraints {
			k := &s.sections[i].constraints[j]
			k.slack = k.residual
			if j < numForceConstraints {
				// The starting run keeps the speed limits, but may break a limit on force.
				k.slack = max(math.Abs(k.residual), minStartSlack)
			}
			k.multiplier = startGap * c.Sections[i].Length / k.slack
		}
	}
	s.timePrice = startTimePrice * s.length / time
	return s, nil
}

// advance follows a part of the last Newton step. primal is the share taken for e, the slacks and each section's
// cost z. dual is the share taken for the multipliers.
func (s *search) advance(primal, dual float64) {
	for i := range s.sections {
		sec := &s.sections[i]
		s.run[i] += primal * s.system.step[i]
		sec.cost += primal * sec.costStep
		for j := range numConstraints {
			k := &sec.constraints[j]
			k.slack += primal * k.slackStep
			k.multiplier += dual * k.multiplierStep
		}
	}
	s.timePrice += dual * s.timePriceStep
}
