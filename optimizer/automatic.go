package optimizer

import (
	"context"
	"math"
	"sort"

	"github.com/drawbar-rail/drawbar/replay"
	"github.com/drawbar-rail/drawbar/train"
)

// Law is how the automatic driver moves the controller. Its deviation, in notches, is
// TimeGain·(seconds behind the programme) + SpeedGain·(m/s below the programme's speed).
type Law struct {
	TimeGain, SpeedGain float64
	// DeadBand is how far the deviation must be from the notch in use before that is changed, by one.
	DeadBand float64
	// LeastNotch is the lowest that is economic. Those between it and idle are only passed through.
	LeastNotch int
}

// Schedule is the automatic driver's programme: the time at each end of its control sections.
type Schedule struct{ Along, Time []float64 }

// controller is the automatic driver's state.
type controller struct {
	notch, changes int
	changed        float64 // when
	// holdBack is the braking, in m/s², of a train that gains on its programme even at idle.
	holdBack float64
}

// decide sets the notch in a control section that the programme enters and leaves at two states.
func (c *controller) decide(law *Law, top int, from, to, now train.State) {
	const settle, passThrough = 4.0, 1.0 // s in a notch
	speed := (to.Along - from.Along) / (to.Time - from.Time)
	deviation := law.TimeGain*(now.Time-from.Time-(now.Along-from.Along)/speed) + law.SpeedGain*(speed-now.Speed)
	notch, least, step := float64(c.notch), float64(law.LeastNotch), 0
	passing := c.notch > 0 && c.notch < law.LeastNotch
	switch {
	case now.Time < c.changed+passThrough || !passing && now.Time < c.changed+settle:
	case passing && deviation > least/2, c.notch == 0 && deviation > max(least/2, 0.5)+law.DeadBand:
		step = 1
	case passing, c.notch == law.LeastNotch && c.notch > 0 && deviation < least/2-law.DeadBand:
		step = -1
	case c.notch > 0 && c.notch < top && deviation > notch+law.DeadBand:
		step = 1
	case c.notch > law.LeastNotch && deviation < notch-law.DeadBand:
		step = -1
	}
	if step != 0 {
		c.notch, c.changes, c.changed = c.notch+step, c.changes+1, now.Time
	}
	const tolerated, perSecond, firmest = 8.0, 0.004, 0.15 // s early, m/s² for each second more, m/s²
	if c.holdBack = 0; c.notch == 0 && now.Speed > speed/2 {
		c.holdBack = min(max(-deviation/law.TimeGain-tolerated, 0)*perSecond, firmest)
	}
}

// runner is a train, as one body, under the automatic driver. A regulator keeps it under the limits and stops it.
type runner struct {
	guard  regulator
	forces byNotch[float64]
	lag    float64
}

// progress is how far a runner has got.
type progress struct {
	train.State
	controller
	effort, energy float64
	stalled        bool
}

func newRunner(ctx context.Context, body *train.Body, request Request) (*runner, error) {
	const margin, approach = 0.5 * train.KMH, 100.0 // below each limit, and metres before it
	if err := request.check(); err != nil {
		return nil, err
	}
	c, err := newCourse(ctx, body, request, evenNodes(body, request))
	if err != nil {
		return nil, err
	}
	for i := range c.ceiling {
		for k := i + 1; k < len(c.nodes) && c.nodes[k] <= c.nodes[i]+approach; k++ {
			c.ceiling[i] = min(c.ceiling[i], c.ceiling[k])
		}
		c.ceiling[i] = energyOf(speedOf(c.ceiling[i]) - margin)
	}
	last := len(c.nodes) - 1
	c.ceiling[last] = min(c.ceiling[last], energyOf(request.ExitSpeed))
	c.ceiling[0] = energyOf(request.EntrySpeed)
	curves, err := c.brakingCurves(ctx, c.ceiling)
	if err != nil {
		return nil, err
	}
	curves[0] = max(curves[0], curves[1])
	r, fastest := &runner{guard: regulator{body: body}}, 0.0
	for i, along := range c.nodes {
		r.guard.target, fastest = append(r.guard.target, train.State{Along: along, Speed: speedOf(curves[i])}), max(fastest, speedOf(curves[i]))
	}
	const overrun = 5.0 // m/s
	r.forces = tabulate(body.Consist, fastest+overrun, body.Consist.Effort)
	for i := range body.Consist.Vehicles {
		if d := body.Consist.Vehicles[i].Traction; d != nil {
			r.lag = max(r.lag, d.Lag)
		}
	}
	return r, nil
}

// through runs one control section. Each step is passed to log, if there is one.
func (r *runner) through(p progress, law *Law, from, to train.State, log func(progress)) progress {
	const (
		dt         = 1.0   // s
		nearEnough = 2.0   // m short of a stop
		patience   = 120.0 // s without headway, after which the train has stalled
		headway    = 0.1   // m; a train that creeps ever more slowly never quite stands
	)
	body, follow := r.guard.body, 1-math.Exp(-dt/r.lag)
	end := r.guard.target[len(r.guard.target)-1].Along
	for moved := p.State; p.Along < to.Along && !p.stalled && (p.Along < end-nearEnough || p.Speed > 0); {
		p.decide(law, r.forces.top(), from, to, p.State)
		middle := p.Along + p.Speed*dt/2
		p.effort += follow * (r.forces.at(p.notch, p.Speed) - p.effort)
		if !body.Supplied(middle) {
			p.effort = 0
		}
		// The guard's demand is its load, plus what it would accelerate by.
		load := r.guard.load(middle, p.Speed)
		ceiling, _ := r.guard.at(p.Along + p.Speed*dt)
		dynamic, _ := body.MaxDynamicBrake(p.Speed)
		force := max(min(p.effort-body.Inertia*p.holdBack, load+body.Inertia*(ceiling-p.Speed)/dt), -dynamic-body.BrakeForce)
		next := advance(p.State, (force-load)/body.Inertia, dt, to.Along)
		if !(next.Along > p.Along) {
			next.Time = p.Time + dt
		}
		if next.Along > moved.Along+headway {
			moved = next
		}
		run := next.Along - p.Along
		p.energy += body.Drawn(train.Work{Traction: max(force, 0) * run, DynamicBrake: min(max(-force, 0), dynamic) * run}, next.Time-p.Time)
		if p.State, p.stalled = next, next.Time > moved.Time+patience; log != nil {
			log(p)
		}
	}
	return p
}

// AutomaticRun is one train's run under the automatic driver.
type AutomaticRun struct {
	States []train.State
	// Notches has the controller's at each state.
	Notches []int
	Changes int
	Energy  float64
}

func (s *Schedule) at(i int) train.State { return train.State{Time: s.Time[i], Along: s.Along[i]} }

func (r *runner) run(ctx context.Context, request Request, law *Law, s *Schedule) (AutomaticRun, error) {
	var run AutomaticRun
	log := func(p progress) { run.States, run.Notches = append(run.States, p.State), append(run.Notches, p.notch) }
	p := startOf(request)
	log(p)
	for i := 1; i < len(s.Along); i++ {
		if err := ctx.Err(); err != nil {
			return AutomaticRun{}, err
		}
		p = r.through(p, law, s.at(i-1), s.at(i), log)
	}
	run.Changes, run.Energy = p.changes, p.energy
	if !finite(run.Energy) {
		return AutomaticRun{}, errNotFinite
	}
	return run, nil
}

func startOf(request Request) progress {
	return progress{State: train.State{Along: request.From, Speed: request.EntrySpeed}, controller: controller{changed: math.Inf(-1)}}
}

// Replay puts the automatic driver on the coupler model, with its air brake.
func (a *Automatic) Replay(body *train.Body, request Request) (*replay.Result, error) {
	return a.ReplayContext(context.Background(), body, request)
}

// ReplayContext is [Automatic.Replay], but stops with the context's error when that ends.
func (a *Automatic) ReplayContext(ctx context.Context, body *train.Body, request Request) (*replay.Result, error) {
	r, err := newRunner(ctx, body, request)
	if err != nil {
		return nil, err
	}
	start, s := startOf(request), &a.Schedule
	p := &pilot{regulator: r.guard, holdBack: &start.holdBack, most: func(now train.State) float64 {
		i := min(max(sort.SearchFloat64s(s.Along, now.Along), 1), len(s.Along)-1)
		start.decide(&a.Law, r.forces.top(), s.at(i-1), s.at(i), now)
		return float64(start.notch)
	}}
	return p.run(ctx, start.State)
}
