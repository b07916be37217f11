package motion

// The problem of one run, and the rounds of least squares that solve it. A node is one of the evenly spaced times
// at which distance and speed are unknown, and a step lies between two nodes.

import (
	"context"
	"math"

	"github.com/drawbar-rail/drawbar/internal/interrupt"
	"github.com/drawbar-rail/drawbar/train"
)

// Observation is a logged state of the train, or a stop that was placed between two samples.
type Observation struct {
	train.State
	// Jumped says that the position jumped since the observation before, for a cause other than motion.
	Jumped bool
	// AfterGap says that the train may have done anything since the observation before.
	AfterGap bool
}

// Problem is one run between stops.
type Problem struct {
	Body         *train.Body
	Observations []Observation // two or more, rising in time
	// Steps is the number of even steps from the first observation to the last.
	Steps int
	// PositionNoise, in m, and SpeedNoise, in m/s, are the standard deviations of one observation.
	PositionNoise, SpeedNoise float64
	// Effort, if not nil, gives the force of the recorded controls over a step, at a speed, in N.
	Effort func(step int, speed float64) float64
	// Braking, if not nil, gives the force of the recorded brake pressures over a step, in N.
	Braking func(step int) float64
}

// StepLength is the time between two nodes, in s.
func (p *Problem) StepLength() float64 {
	first, last := p.Observations[0], p.Observations[len(p.Observations)-1]
	return (last.Time - first.Time) / float64(p.Steps)
}

// The rounds of least squares. The figures are judgements, not measured values.
const (
	roundsWithoutEffort = 16
	roundsWithEffort    = 8 // fewer are enough, since little effort is left to find beyond the recorded controls
	// The corner of each absolute value is rounded off by a smoothing that falls from 1 to finalSmoothing,
	// and stays there for the last finalRounds.
	finalSmoothing = 1e-3
	finalRounds    = 4
	// From round firstRestRound on, counted from zero, a node whose speed comes out negative is held at rest.
	firstRestRound = 2
)

// pollChunk is how many steps or equations are worked on between two looks at the context.
const pollChunk = 4096

// fit is a problem with its present solution.
type fit struct {
	Problem
	dt float64 // s in a step

	// For each node:
	along, speed []float64
	atRest       []bool // the speed is held at zero

	// For each step:
	known    []float64 // m/s² from the track, resistance and the recorded controls
	interval []float64 // s between the observations around the step
	jumped   []bool
	inGap    []bool

	equations normalEquations
}

// Fit returns the state at each node. Distance never falls, and speed is never negative.
func Fit(ctx context.Context, p Problem) ([]train.State, error) {
	f, err := newFit(ctx, p)
	if err != nil {
		return nil, err
	}
	// Each node has two unknowns: its distance and its speed.
	f.equations = newNormalEquations(2 * len(f.along))
	rounds := roundsWithoutEffort
	if p.Effort != nil {
		rounds = roundsWithEffort
	}
	for round := range rounds {
		// The known forces change little once the solution is near. So they are worked out only in rounds
		// 0, 1, 2, 4 and 8, and in the last but one.
		if round&(round-1) == 0 || round == rounds-2 {
			if err := f.refreshKnown(ctx); err != nil {
				return nil, err
			}
		}
		smoothing := math.Pow(finalSmoothing, min(float64(round)/float64(rounds-finalRounds), 1))
		if err := f.improve(ctx, round, smoothing); err != nil {
			return nil, err
		}
	}
	return f.states(ctx)
}

// Interpolate returns the state at each node, on straight lines between the observations.
func Interpolate(ctx context.Context, p Problem) ([]train.State, error) {
	f, err := newFit(ctx, p)
	if err != nil {
		return nil, err
	}
	return f.states(ctx)
}

// newFit starts from straight lines between the observations.
func newFit(ctx context.Context, p Problem) (*fit, error) {
	nodes := p.Steps + 1
	f := &fit{
		Problem:  p,
		dt:       p.StepLength(),
		along:    make([]float64, nodes),
		speed:    make([]float64, nodes),
		atRest:   make([]bool, nodes),
		known:    make([]float64, p.Steps),
		interval: make([]float64, p.Steps),
		jumped:   make([]bool, p.Steps),
		inGap:    make([]bool, p.Steps),
	}
	f.atRest[0] = p.Observations[0].Speed == 0
	f.atRest[p.Steps] = p.Observations[len(p.Observations)-1].Speed == 0
	if err := f.interpolateNodes(ctx); err != nil {
		return nil, err
	}
	if err := f.markSteps(ctx); err != nil {
		return nil, err
	}
	return f, nil
}

func (f *fit) interpolateNodes(ctx context.Context) error {
	next := 1
	for k := range f.along {
		if err := interrupt.Poll(ctx, k); err != nil {
			return err
		}
		time := f.timeOf(k)
		for next < len(f.Observations)-1 && f.Observations[next].Time < time {
			next++
		}
		before, after := &f.Observations[next-1], &f.Observations[next]
		share := (time - before.Time) / (after.Time - before.Time)
		f.along[k] = before.Along + share*(after.Along-before.Along)
		f.speed[k] = before.Speed + share*(after.Speed-before.Speed)
	}
	return nil
}

// markSteps notes for each step what the observations around it say: their interval, a jump, or a gap.
func (f *fit) markSteps(ctx context.Context) error {
	const rounding = 1e-6 // s; an observation that lies on a node must not mark the step beyond it
	for i := 1; i < len(f.Observations); i++ {
		if err := ctx.Err(); err != nil {
			return err
		}
		before, after := &f.Observations[i-1], &f.Observations[i]
		first, _ := f.locate(before.Time + rounding)
		last, _ := f.locate(after.Time - rounding)
		for k := first; k <= last; k++ {
			f.interval[k] = max(f.interval[k], after.Time-before.Time, f.dt)
			f.jumped[k] = f.jumped[k] || after.Jumped
			f.inGap[k] = f.inGap[k] || after.AfterGap
		}
	}
	return nil
}

func (f *fit) timeOf(node int) float64 { return f.Observations[0].Time + float64(node)*f.dt }

// locate gives the step that holds a time, and how far through it the time is.
func (f *fit) locate(time float64) (step int, share float64) {
	steps := (time - f.Observations[0].Time) / f.dt
	step = min(max(int(steps), 0), f.Steps-1)
	return step, steps - float64(step)
}

// refreshKnown works out each step's known acceleration, at the present solution's places and speeds.
func (f *fit) refreshKnown(ctx context.Context) error {
	for k := range f.known {
		if k%pollChunk == 0 {
			if err := ctx.Err(); err != nil {
				return err
			}
			// For the coming chunk, known holds the track's forces until each is replaced below.
			end := min(k+pollChunk, len(f.known))
			f.Body.TrackForces(f.along[k:end+1], f.known[k:end])
		}
		byTrack := f.known[k]
		entry, exit := max(f.speed[k], 0), max(f.speed[k+1], 0)
		force := -byTrack - f.Body.MeanResistance(entry, exit)
		if f.Effort != nil {
			force += f.Effort(k, (entry+exit)/2)
		}
		if f.Braking != nil {
			force -= f.Braking(k)
		}
		f.known[k] = force / f.Body.Inertia
	}
	return nil
}

// improve does one round: it weights each term by its present size, solves, and moves the solution.
// The first round has only the straight lines to go by, so it takes no weights from them.
func (f *fit) improve(ctx context.Context, round int, smoothing float64) error {
	reweight := round > 0
	if err := f.equations.reset(ctx); err != nil {
		return err
	}
	if err := f.addMisfits(ctx, reweight); err != nil {
		return err
	}
	if err := f.addPriors(ctx, smoothing, reweight); err != nil {
		return err
	}
	f.addRests()
	if err := f.equations.solve(ctx); err != nil {
		return err
	}
	for k := range f.along {
		f.along[k] += f.equations[2*k].right
		f.speed[k] += f.equations[2*k+1].right
		if round >= firstRestRound && f.speed[k] < 0 {
			f.atRest[k] = true
		}
	}
	return nil
}

// states gives the present solution.
func (f *fit) states(ctx context.Context) ([]train.State, error) {
	states := make([]train.State, len(f.along))
	for k := range states {
		if err := interrupt.Poll(ctx, k); err != nil {
			return nil, err
		}
		states[k] = train.State{Time: f.timeOf(k), Along: f.along[k], Speed: max(f.speed[k], 0)}
		if f.atRest[k] {
			states[k].Speed = 0
		}
		if k > 0 {
			states[k].Along = max(states[k].Along, states[k-1].Along)
		}
	}
	return states, nil
}
