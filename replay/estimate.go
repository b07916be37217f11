package replay

import (
	"context"
	"fmt"
	"math"

	"github.com/drawbar-rail/drawbar/internal/interrupt"
	"github.com/drawbar-rail/drawbar/replay/internal/chain"
	"github.com/drawbar-rail/drawbar/replay/internal/clean"
	"github.com/drawbar-rail/drawbar/replay/internal/motion"
	"github.com/drawbar-rail/drawbar/train"
)

// estimator turns the runs of a clean log into motion, work, and the commands that would produce them.
type estimator struct {
	body    *train.Body
	log     *clean.Log
	aspects aspects
	record
}

// script is one run. commands[k] acts during the step that ends at points[k].
type script struct {
	points   []Point
	commands []chain.Command
	// recorded marks the steps whose notches come from the controls, and not from their command.
	recorded []bool
	logged   *loggedBraking
	// ahead, if not nil, is how much faster than each point the centre of mass is known to run.
	ahead []float64
}

func (e *estimator) scripts(ctx context.Context) ([]*script, error) {
	scripts := make([]*script, len(e.log.Runs))
	track := e.body.Track
	reached := min(track.Along(track.Route.Start()), track.Along(track.Route.End))
	for i, run := range e.log.Runs {
		var err error
		if i > 0 && run.Start == nil && e.log.Position[run.First] < reached-10*e.log.PositionNoise {
			reached = e.log.Position[run.First] // the positions jumped back, or the train was set back
		}
		scripts[i], err = e.script(ctx, run, reached)
		if ctx.Err() != nil {
			return nil, ctx.Err()
		}
		if err != nil {
			return nil, fmt.Errorf("the run from km %.3f: %w", e.body.Track.Position(e.log.Position[run.First])/train.Kilometre, err)
		}
		reached = scripts[i].points[len(scripts[i].points)-1].Along
	}
	return scripts, nil
}

// script estimates a run that starts no further back than the train had reached.
func (e *estimator) script(ctx context.Context, run clean.Run, reached float64) (*script, error) {
	problem, err := e.problem(ctx, run)
	if err != nil {
		return nil, err
	}
	start := problem.Fixes[0].Time
	dt := (problem.Fixes[len(problem.Fixes)-1].Time - start) / float64(problem.Steps)
	nodes := problem.Steps + 1
	s := &script{points: make([]Point, nodes), commands: make([]chain.Command, nodes), recorded: make([]bool, nodes)}
	if s.logged, err = e.loggedBraking(ctx, problem); err != nil {
		return nil, err
	}
	if err := e.markEvidence(ctx, s.points, start, dt, run); err != nil {
		return nil, err
	}

	var effort *recordedEffort
	if e.controls != nil {
		effort, err = newRecordedEffort(ctx, e.controls, e.body.Consist, start, dt, problem.Steps)
		if err != nil {
			return nil, err
		}
		problem.Effort = effort.net
	}
	states, err := e.fit(ctx, problem, s.logged)
	if err != nil {
		return nil, err
	}
	for k := range states {
		if !chain.PossibleSpeed(states[k].Speed) || math.IsNaN(states[k].Along) {
			return nil, fmt.Errorf("%w in fitting the motion; "+
				"check the train's masses, resistance and forces, and the gradients", ErrDiverged)
		}
		states[k].Along = min(max(states[k].Along, reached), e.body.Track.End())
	}
	s.points[0].State = states[0]
	brake := newInferredBrake(e.body.Consist)
	for k := 1; k < len(states); k++ {
		if err := interrupt.Poll(ctx, k); err != nil {
			return nil, err
		}
		p, c := &s.points[k], &s.commands[k]
		p.State = states[k]
		s.recorded[k] = effort != nil && p.Hole == 0 && !e.controls.brakingAt(p.Time-dt/2)
		if s.recorded[k] {
			*c = e.byControls(p, states[k-1], effort, k-1, s.logged.force(k-1))
		} else {
			*c = e.byMotion(p, states[k-1], brake, s.logged.force(k-1))
		}
		if e.brakes != nil {
			c.Air, c.AirSurplus = e.brakes.at(p.Time-dt/2), s.logged.gain[k-1]-1
		}
	}
	return s, nil
}

// fit estimates the motion, and a second time if the recorded braking turns out far from its modelled strength.
func (e *estimator) fit(ctx context.Context, problem motion.Problem, logged *loggedBraking) ([]train.State, error) {
	if e.brakes == nil {
		return motion.Fit(ctx, problem)
	}
	problem.Braking = logged.force
	states, err := motion.Fit(ctx, problem)
	if err != nil {
		return nil, err
	}
	shown := func(step int) (force float64, telling bool) {
		const crawling = 2.0 // m/s; in the last seconds of a stop the head and the rest of the train go their own ways
		from, to := states[step], states[step+1]
		if force = -e.needed(from, to); problem.Effort != nil {
			force += problem.Effort(step, (from.Speed+to.Speed)/2)
		}
		return force, min(from.Speed, to.Speed) > crawling
	}
	for range 2 {
		changed, err := logged.weigh(ctx, shown, e.body.Inertia, states[1].Time-states[0].Time)
		if err != nil {
			return nil, err
		}
		if !changed {
			break
		}
		if states, err = motion.Fit(ctx, problem); err != nil {
			return nil, err
		}
	}
	return states, nil
}

// complete infers what the controls leave open, once it is settled which of them are trusted, and shows them in the points.
func (e *estimator) complete(ctx context.Context, s *script) error {
	if dense := e.log.Interval <= longestHeld; dense { // sparse samples show nothing of how a handle was moved
		if e.controls == nil {
			if err := e.findThrows(ctx, s); err != nil {
				return err
			}
		}
		if !e.brakes.hasPipe() && e.body.BrakeForce > 0 {
			if err := e.inferApplications(ctx, s); err != nil {
				return err
			}
		}
	}
	for k := range s.points {
		if err := interrupt.Poll(ctx, k); err != nil {
			return err
		}
		s.points[k].Controls = controlsShown(&s.commands[max(k, 1)], e.body.Consist)
	}
	return nil
}

func (e *estimator) problem(ctx context.Context, run clean.Run) (motion.Problem, error) {
	const shortestStep, longestStep = 1.0, 4.0 // s
	p := motion.Problem{Body: e.body, Fixes: make([]motion.Fix, 0, run.Last-run.First+3)}
	if run.Start != nil {
		p.Fixes = append(p.Fixes, motion.Fix{State: *run.Start})
	}
	for i := run.First; i <= run.Last; i++ {
		if err := interrupt.Poll(ctx, i); err != nil {
			return motion.Problem{}, err
		}
		state := train.State{Time: e.log.Time[i], Along: e.log.Position[i], Speed: e.log.Speed[i]}
		p.Fixes = append(p.Fixes, motion.Fix{
			State: state, Shifted: i > run.First && e.log.Breaks[i], AfterHole: i == run.First || state.Time-e.log.Time[i-1] > e.log.HoleLength,
		})
	}
	if run.End != nil {
		p.Fixes = append(p.Fixes, motion.Fix{State: *run.End, AfterHole: true})
	}
	dt := min(max(e.log.Interval/4, shortestStep), longestStep)
	p.Steps = max(int(math.Round((p.Fixes[len(p.Fixes)-1].Time-p.Fixes[0].Time)/dt)), 1)

	p.PositionNoise, p.SpeedNoise = e.noise()
	return p, nil
}

// noise is how far one sample may be trusted to show the centre of mass. Errors that last longer than the interval
// between samples do not average out, so they count for more: σ·√(lasting/interval).
func (e *estimator) noise() (position, speed float64) {
	const (
		leastPosition, leastSpeed = 0.05, 0.03 // m, m/s
		gearTravel                = 0.04       // m in a joint, in ordinary running
		wanderLasts               = 10.0       // s
	)
	// The head wanders about the centre of mass as slack and gears move.
	travel := 0.0
	for _, v := range e.body.Consist.Vehicles[1:] {
		travel += v.Coupler.Slack + gearTravel
	}
	wander := math.Sqrt(max(wanderLasts/e.log.Interval, 1))
	rounding := math.Sqrt(max(1/e.log.Interval, 1))
	if e.log.SpeedDerived {
		// Such speeds say nothing that the positions do not.
		return math.Hypot(rounding*max(e.log.PositionNoise, leastPosition), wander*0.1*travel), rounding
	}
	return math.Hypot(rounding*max(e.log.PositionNoise, leastPosition), wander*0.1*travel),
		math.Hypot(rounding*max(1.5*e.log.SpeedNoise, leastSpeed), wander*0.05*math.Sqrt(travel))
}

// markEvidence notes, for each step, the hole that it lies in and the signal that the driver saw.
func (e *estimator) markEvidence(ctx context.Context, points []Point, start, dt float64, run clean.Run) error {
	log, row := e.log, run.First-1
	for k := 1; k < len(points); k++ {
		if err := ctx.Err(); err != nil {
			return err
		}
		middle := start + (float64(k)-0.5)*dt
		for row < run.Last && log.Time[row+1] <= middle {
			row++
		}
		if row < 0 || row+1 >= log.Len() {
			continue
		}
		unloggedStop := row < run.First || row >= run.Last
		if interval := log.Time[row+1] - log.Time[row]; interval > log.HoleLength || unloggedStop {
			points[k].Hole = interval
		}
		points[k].Cautioned = log.Signal != nil && e.aspects.restrictive(log.Signal[row])
	}
	return nil
}

// needed is the effort that a step's motion needs.
func (e *estimator) needed(from, to train.State) float64 {
	return e.body.Inertia*(to.Speed-from.Speed)/(to.Time-from.Time) +
		e.body.TrackForce(from.Along, to.Along) + e.body.MeanResistance(from.Speed, to.Speed)
}

// byMotion infers the controls: traction as needed, and braking by the dynamic brake first, as handling rules ask.
func (e *estimator) byMotion(p *Point, from train.State, brake *inferredBrake, logged float64) chain.Command {
	p.Work = e.body.Work(from, p.State)
	if byAir := min(logged*(p.Along-from.Along), p.Work.Braking()); byAir > p.Work.FrictionBrake {
		p.Work.DynamicBrake, p.Work.FrictionBrake = p.Work.Braking()-byAir, byAir
	}
	p.NeededTraction = p.Work.Traction
	needed, speed := e.needed(from, p.State)+logged, (from.Speed+p.Speed)/2
	notch, short := e.body.Consist.NotchFor(needed, speed)
	if e.controls == nil {
		if eased := brake.ease(notch, from.Time, p.Time); eased != notch {
			notch, short = eased, needed-e.body.Consist.Effort(eased, speed)
		}
	}
	return e.command(notch, max(-short, 0), max(short, 0))
}

// byControls takes the effort from the recorded controls. What the motion needs beyond it is the correction,
// or the friction brake where it holds the train back by more than an error in mass or resistance could.
func (e *estimator) byControls(p *Point, from train.State, effort *recordedEffort, step int, logged float64) chain.Command {
	const doubtOfResistance, doubtOfEffort = 0.02, 0.15 // m/s², share
	traction, dynamic := effort.split(step, (from.Speed+p.Speed)/2)
	rest := e.needed(from, p.State) - traction + dynamic + logged
	doubt := doubtOfResistance*e.body.Inertia + doubtOfEffort*(traction+dynamic+logged)
	friction := -rest * min(max(-rest/doubt-1, 0), 1)

	distance := p.Along - from.Along
	p.Work = train.Work{Traction: traction * distance, DynamicBrake: dynamic * distance, FrictionBrake: (friction + logged) * distance}
	p.NeededTraction = e.body.NetWork(from, p.State)
	if traction > 0 {
		p.NeededTraction += p.Work.Braking() // power against the brakes was drawn all the same
	}
	p.NeededTraction = max(p.NeededTraction, 0)
	c := e.command(0, friction, rest+friction)
	c.Notch, c.Remotes = e.controls.at((from.Time+p.Time)/2, nil)
	return c
}

func (e *estimator) command(notch, friction, correction float64) chain.Command {
	applied := min(friction, e.body.BrakeForce)
	c := chain.Command{Notch: notch, Correction: (correction - friction + applied) / e.body.Inertia}
	if applied > 0 {
		c.Brake = applied / e.body.BrakeForce
	}
	return c
}
