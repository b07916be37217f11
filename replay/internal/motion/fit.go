// Package motion estimates how a train moved from its logged positions and speeds together, through the train model.
//
// The unknowns are distance and speed on an even grid of time, with constant acceleration between. They minimise
//
//	misfit of positions + misfit of speeds + Σ|change of w|/changeScale + Σ|w|·dt/sizeScale + Σ|slip|/slipScale
//
// where w is the effort per unit inertia that the motion needs beyond any recorded controls, and slip is distance that
// the positions gain or lose beside the speed (posts are not always a kilometre apart). The absolute values keep w
// piecewise constant, and zero while the train coasts, so that rounding does not turn into traction and braking.
// The minimum is found by iteratively reweighted least squares.
package motion

import (
	"context"
	"math"

	"github.com/drawbar-rail/drawbar/internal/interrupt"
	"github.com/drawbar-rail/drawbar/train"
)

// Fix is one observation.
type Fix struct {
	train.State
	// Shifted says that the position jumped since the fix before, for a cause other than motion.
	Shifted bool
	// AfterHole says that the train may have done anything since the fix before.
	AfterHole bool
}

// Problem is one run between stops.
type Problem struct {
	Body  *train.Body
	Fixes []Fix // two or more, rising in time
	// Steps is the number of even steps from the first fix to the last.
	Steps                     int
	PositionNoise, SpeedNoise float64
	// Effort, if not nil, gives the force of the recorded controls over a step, at a speed.
	Effort func(step int, speed float64) float64
	// Braking, if not nil, gives that of the recorded brake pressures.
	Braking func(step int) float64
}

// The priors. Each lies in the middle of a tenfold range over which the energy of the reference trips moves by about 1 %.
const (
	changeScale = 0.01 // m/s²
	sizeScale   = 0.3  // m/s, at one sample a second
	slipShare   = 0.25 // slipScale, as a share of the position noise
	largeEffort = 0.1  // m/s², at one sample a second
)

// atOnce is how many steps or equations are worked on between two looks at the context.
const atOnce = 4096

type fit struct {
	Problem
	dt              float64
	along, speed    []float64
	known           []float64 // per step: acceleration from the track, resistance and recorded controls
	interval        []float64 // per step: the time between the fixes around it
	shifted, inHole []bool
	atRest          []bool
	equations       normal
}

// Fit returns the states at the ends of the steps. Distance never falls and speed is never negative.
func Fit(ctx context.Context, p Problem) ([]train.State, error) {
	f, err := newFit(ctx, p)
	if err != nil {
		return nil, err
	}
	f.equations = newNormal(2 * len(f.along))
	rounds := 16
	if p.Effort != nil {
		rounds = 8 // w is nearly zero from the start
	}
	for round := range rounds {
		if round&(round-1) == 0 || round == rounds-2 {
			if err := f.refreshKnown(ctx); err != nil {
				return nil, err
			}
		}
		// The corner of each absolute value is rounded off, less with every round.
		softness := math.Pow(1e-3, min(float64(round)/float64(rounds-4), 1))
		if err := f.equations.reset(ctx); err != nil {
			return nil, err
		}
		if err := f.addFixes(ctx, round > 0); err != nil {
			return nil, err
		}
		if err := f.addSteps(ctx, softness, round > 0); err != nil {
			return nil, err
		}
		if err := f.equations.solve(ctx); err != nil {
			return nil, err
		}
		for k := range f.along {
			f.along[k] += f.equations[2*k].right
			f.speed[k] += f.equations[2*k+1].right
			f.atRest[k] = f.atRest[k] || round > 1 && f.speed[k] < 0
		}
	}
	return f.states(ctx)
}

// Guess returns the fixes at the ends of the steps, with straight lines between.
func Guess(ctx context.Context, p Problem) ([]train.State, error) {
	f, err := newFit(ctx, p)
	if err != nil {
		return nil, err
	}
	return f.states(ctx)
}

func newFit(ctx context.Context, p Problem) (*fit, error) {
	n := p.Steps + 1
	first, last := p.Fixes[0], p.Fixes[len(p.Fixes)-1]
	f := &fit{
		Problem: p, dt: (last.Time - first.Time) / float64(p.Steps),
		along: make([]float64, n), speed: make([]float64, n), known: make([]float64, p.Steps),
		shifted: make([]bool, p.Steps), interval: make([]float64, p.Steps), inHole: make([]bool, p.Steps), atRest: make([]bool, n),
	}
	next := 1
	for k := range n {
		if err := interrupt.Poll(ctx, k); err != nil {
			return nil, err
		}
		for next < len(p.Fixes)-1 && p.Fixes[next].Time < f.timeOf(k) {
			next++
		}
		a, b := p.Fixes[next-1], p.Fixes[next]
		share := (f.timeOf(k) - a.Time) / (b.Time - a.Time)
		f.along[k], f.speed[k] = a.Along+share*(b.Along-a.Along), a.Speed+share*(b.Speed-a.Speed)
	}
	for i, fix := range p.Fixes[1:] {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		from, _ := f.locate(p.Fixes[i].Time + 1e-6)
		to, _ := f.locate(fix.Time - 1e-6)
		for k := from; k <= to; k++ {
			f.interval[k] = max(f.interval[k], fix.Time-p.Fixes[i].Time, f.dt)
			f.shifted[k], f.inHole[k] = f.shifted[k] || fix.Shifted, f.inHole[k] || fix.AfterHole
		}
	}
	f.atRest[0], f.atRest[p.Steps] = first.Speed == 0, last.Speed == 0
	return f, nil
}

func (f *fit) timeOf(node int) float64 { return f.Fixes[0].Time + float64(node)*f.dt }

// locate gives the step that holds a time, and how far through it the time is.
func (f *fit) locate(time float64) (step int, share float64) {
	x := (time - f.Fixes[0].Time) / f.dt
	step = min(max(int(x), 0), f.Steps-1)
	return step, x - float64(step)
}

func (f *fit) refreshKnown(ctx context.Context) error {
	for k := range f.known {
		if k%atOnce == 0 {
			if err := ctx.Err(); err != nil {
				return err
			}
			end := min(k+atOnce, len(f.known))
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

// huber is the weight of a misfit that counts by its square up to two deviations, and by its size beyond.
func huber(residual, noise float64, robust bool) float64 {
	if size := math.Abs(residual); robust && size > 2*noise {
		return 2 / (noise * size)
	}
	return 1 / (noise * noise)
}

func (f *fit) addFixes(ctx context.Context, robust bool) error {
	for i, fix := range f.Fixes {
		if err := interrupt.Poll(ctx, i); err != nil {
			return err
		}
		k, s := f.locate(fix.Time)
		bow := f.dt / 2 * s * (1 - s) // constant acceleration bends the path away from the chord
		miss := (1-s)*f.along[k] + s*f.along[k+1] - bow*(f.speed[k+1]-f.speed[k]) - fix.Along
		f.equations.addMotion(k, huber(miss, f.PositionNoise, robust), miss, 1-s, bow, s, -bow)
		miss = (1-s)*f.speed[k] + s*f.speed[k+1] - fix.Speed
		f.equations.addSpeeds(k, huber(miss, f.SpeedNoise, robust), miss, 1-s, s, 0)
	}
	return nil
}

// addSteps adds the priors. The weight 1/(scale·|x|) makes a square count as |x|/scale.
func (f *fit) addSteps(ctx context.Context, softness float64, started bool) error {
	const (
		softEffort = 0.05 // m/s²
		softSlip   = 0.01 // m/s
		pinned     = 1e8
	)
	perDT, soft := 1/f.dt, softEffort*softness
	slipScale, leastSlip := slipShare*f.PositionNoise, softSlip*f.dt*max(softness, 0.1)
	size := func(x float64) float64 {
		if !started {
			return 0
		}
		return math.Abs(x)
	}
	var before, interval, perGross, perLarge, scale float64
	for k, known := range f.known {
		if err := interrupt.Poll(ctx, k); err != nil {
			return err
		}
		if f.interval[k] != interval {
			interval = f.interval[k]
			perGross, perLarge, scale = interval*perDT/(4*f.PositionNoise), 1/(largeEffort*max(interval, 1)), sizeScale*math.Sqrt(max(interval, 1))
		}
		// Positions that disagree grossly with the speeds are taken to have slipped. In a hole the motion gets the first try.
		slip := f.along[k+1] - f.along[k] - (f.speed[k]+f.speed[k+1])*f.dt/2
		slipped, gross := size(slip), 1.0
		if !f.inHole[k] {
			slipped = math.Abs(slip)
			gross += square(slipped * perGross)
		}
		weight := 1 / (slipScale * (slipped + leastSlip) * gross)
		if f.shifted[k] {
			weight = 1e-6
		}
		f.equations.addMotion(k, weight, slip, -1, -f.dt/2, 1, -f.dt/2)

		// Where samples are dense a large effort, or a large change, is surely real, so it is shrunk less than a small one.
		w := (f.speed[k+1]-f.speed[k])*perDT - known
		f.equations.addSpeeds(k, f.dt/(scale*(size(w)+soft)*(1+size(w)*perLarge)), w, -perDT, perDT, 0)
		if k > 0 {
			change := size(w - before)
			f.equations.addSpeeds(k-1, 1/(changeScale*(change+soft)*(1+change*perLarge)), w-before, perDT, -2*perDT, perDT)
		}
		before = w
	}
	for k, still := range f.atRest {
		if still {
			f.equations.addSpeeds(k, pinned, f.speed[k], 1, 0, 0)
		}
	}
	return nil
}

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

func square(x float64) float64 { return x * x }
