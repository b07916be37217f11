package replay

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/drawbar-rail/drawbar/replay/internal/air"
	"github.com/drawbar-rail/drawbar/replay/internal/chain"
	"github.com/drawbar-rail/drawbar/train"
)

// Handles is how a driver has set the controls.
type Handles struct {
	Notch float64
	// Remotes has a notch for each remote group of [train.Consist.Groups]. The last holds for any behind it,
	// and with none they all follow Notch.
	Remotes []float64
	// Brake is the reduction of the brake pipe as a share of full service, from 0 to 1.
	Brake     float64
	Emergency bool
	// LocomotiveBrake is the locomotives' own, from 0 to 1. BailOff keeps the train's brake off them.
	LocomotiveBrake float64
	BailOff         bool
	// Done ends the simulation as soon as the train is at rest.
	Done bool
}

// Driver sets the controls from the time and the state of the leading vehicle. It is asked twenty times a second.
type Driver func(train.State) Handles

// beatLength is the time in seconds between readings of the couplers.
const beatLength = chain.Beat

// longestSimulation, in seconds, ends a run that would never get anywhere.
const longestSimulation = 7 * 86400

// Simulate drives a train, with its head at a position, to the end of the track. It starts at rest unless the options say otherwise.
// The result has a point for each second, with the leading vehicle's speed.
func Simulate(driver Driver, track *train.Track, consist *train.Consist, start float64, options Options) (*Result, error) {
	return SimulateContext(context.Background(), driver, track, consist, start, options)
}

// SimulateContext is [Simulate], but stops with the context's error when that ends.
func SimulateContext(
	ctx context.Context, driver Driver, track *train.Track, consist *train.Consist, start float64, options Options,
) (*Result, error) {
	s, err := NewSimulation(driver, track, consist, start, options)
	if err != nil {
		return nil, err
	}
	for {
		running, err := s.StepContext(ctx)
		if err != nil {
			return nil, err
		}
		if !running {
			return s.ResultContext(ctx)
		}
		if s.time > longestSimulation {
			return nil, fmt.Errorf("after a week the train is still at km %.3f; check the times of the controls", s.result.kilometre(s.chain.Along))
		}
	}
}

// Simulation is [Simulate] a step at a time, for a driver who watches the forces.
type Simulation struct {
	result Result
	chain  *chain.Chain
	gauge  *gauge
	driver Driver
	// failure is what ended the run, if it did not end by itself.
	failure error

	beats                      int
	time, restingSince         float64
	handles                    Handles
	locomotiveBrake, reduction float64
	toldOfEasing               bool
	points                     []Point
	log                        train.Samples
}

// NewSimulation places the train.
func NewSimulation(driver Driver, track *train.Track, consist *train.Consist, start float64, options Options) (*Simulation, error) {
	route := track.Route
	if err := errors.Join(route.Validate(), consist.Validate()); err != nil {
		return nil, err
	}
	if !route.Contains(start) || track.Along(start) >= track.End() {
		return nil, fmt.Errorf("the start at %.10g m leaves nothing to run: the route goes from %.10g m to %.10g m", start, route.Start(), route.End)
	}
	if !chain.PossibleSpeed(options.StartSpeed) {
		return nil, fmt.Errorf("no train starts at %g km/h", options.StartSpeed/train.KMH)
	}
	c, err := chain.New(consist, track, options.LongestStep)
	if err != nil {
		return nil, err
	}
	first := train.State{Along: track.Along(start), Speed: options.StartSpeed}
	s := &Simulation{
		result: Result{Body: train.NewBody(consist, track), Quality: Quality{ControlsRecorded: true, BrakeRecorded: true, Interval: 1}},
		chain:  c, driver: driver, points: []Point{{State: first}},
		log: train.Samples{Channels: map[train.Channel][]float64{}},
	}
	s.chain.PlaceAtRest(first.Along)
	if first.Speed > 0 {
		s.handles = driver(first)
		if err := s.handles.check(first.Time); err != nil {
			return nil, err
		}
		s.locomotiveBrake = s.handles.LocomotiveBrake
		command := s.handles.command(consist, s.locomotiveBrake)
		s.points[0].Controls = controlsShown(&command, consist)
		s.chain.Air.Settle(command.Air)
		s.chain.PlaceMoving(first.Along, first.Speed, command)
	}
	s.gauge = newGauge(s.chain, s.result.Body, first.Along, track.End(), options)
	return s, nil
}

// check refuses a handle that is NaN, which has no nearest position.
func (h *Handles) check(time float64) error {
	if math.IsNaN(h.Notch) || math.IsNaN(h.Brake) || math.IsNaN(h.LocomotiveBrake) || slices.ContainsFunc(h.Remotes, math.IsNaN) {
		return fmt.Errorf("at %.1f s the driver set a handle to NaN", time)
	}
	return nil
}

// command takes the locomotives' cylinders apart, since they lag behind their handle.
func (h *Handles) command(consist *train.Consist, locomotiveBrake float64) chain.Command {
	return chain.Command{Notch: h.Notch, Remotes: h.Remotes, Air: air.Application{
		Reduction: min(max(h.Brake, 0), 1) * consist.AirBrake.FullReduction, Emergency: h.Emergency, Locomotive: locomotiveBrake, BailOff: h.BailOff,
	}}
}

// StepsPerSecond is how many calls of [Simulation.Step] make a second.
const StepsPerSecond = 5

// Step moves the train on. It returns false once the run is over, and must not be called again.
// A run that fails is over too, and [Simulation.ResultContext] says why.
func (s *Simulation) Step() bool {
	running, _ := s.StepContext(context.Background()) // the simulation keeps the error
	return running
}

// StepContext is [Simulation.Step], but gives an error when the context ends or the model diverges. The run is then over.
func (s *Simulation) StepContext(ctx context.Context) (running bool, err error) {
	const (
		patience = 30.0 // s at rest under power, after which the train has stalled
		briefly  = 2.0  // s at rest without power
	)
	commands, err := s.beat(ctx)
	if err != nil {
		s.failure = err
		return false, err
	}
	body := s.result.Body
	powered := s.handles.Notch > 0 && s.handles.Brake == 0 && !s.handles.Emergency && s.handles.LocomotiveBrake == 0
	if !s.handles.Done || math.Abs(s.chain.Speed()) > 0.02 || powered && s.chain.Braking > 0 {
		s.restingSince = s.time
	}
	rested := s.time - s.restingSince
	arrived, stopped := s.chain.Along >= body.Track.End(), rested >= patience || rested >= briefly && !powered
	if s.beats%StepsPerSecond == 0 || arrived || stopped {
		s.addPoint(&commands[0])
	}
	switch {
	case arrived:
	case stopped && powered:
		needed := body.TrackForce(s.chain.Along, s.chain.Along) + body.Resistance.A
		s.result.warn("the train stalls at km %.3f: notch %g gives %.0f kN, and it needs %.0f kN to start there",
			s.result.kilometre(s.chain.Along), s.handles.Notch, s.chain.Traction()/train.Kilonewton, needed/train.Kilonewton)
	case stopped:
		s.result.warn("the train came to rest at km %.3f, short of the route's end", s.result.kilometre(s.chain.Along))
	}
	return !arrived && !stopped, nil
}

func (s *Simulation) beat(ctx context.Context) (commands beat, err error) {
	body, state := s.result.Body, s.State()
	for tick := range commands {
		state.Time = s.time + (float64(tick)+0.5)*chain.Tick
		s.handles = s.driver(state)
		if err := s.handles.check(state.Time); err != nil {
			return commands, err
		}
		s.locomotiveBrake = followHandle(s.locomotiveBrake, s.handles.LocomotiveBrake)
		commands[tick] = s.handles.command(body.Consist, s.locomotiveBrake)
	}
	s.warnOfEasing(commands[0].Air.Reduction)
	if s.beats%StepsPerSecond == 0 {
		s.addRow(&commands[0])
	}
	commands[0].Correction = holdingCorrection(s.chain, body)
	speed := s.chain.Speed()
	if err := s.chain.Run(ctx, &commands); err != nil {
		return commands, err
	}
	s.beats++
	s.time = float64(s.beats) * chain.Beat
	s.chain.Work.FrictionBrake += s.chain.Braking * max(speed+s.chain.Speed(), 0) / 2 * chain.Beat
	s.gauge.read(s.time, &commands)
	return commands, nil
}

// warnOfEasing tells a driver, once, that a brake which cannot be eased has come right off.
func (s *Simulation) warnOfEasing(reduction float64) {
	eased := reduction >= air.Sensitivity && reduction <= s.reduction-air.Sensitivity
	if s.reduction = reduction; eased && !s.toldOfEasing && !s.result.Body.Consist.AirBrake.GraduatedRelease {
		s.toldOfEasing = true
		s.result.warn("at %.0f s the air brake is eased, which releases it fully; if this train's can be eased, give air_brake: {graduated_release: true}", s.time)
	}
}

// followHandle moves the locomotives' own brake toward its handle for a tick.
func followHandle(cylinder, handle float64) float64 {
	const fullIn = 4.0 // s
	return cylinder + min(max(min(max(handle, 0), 1)-cylinder, -chain.Tick/fullIn), chain.Tick/fullIn)
}

// holdingCorrection keeps a train from rolling back, as any driver would, until it has the power to start.
func holdingCorrection(c *chain.Chain, body *train.Body) float64 {
	if c.Speed() > 0 {
		return 0
	}
	return max(body.TrackForce(c.Along, c.Along)-c.Traction(), 0) / body.Inertia
}

// State is that of the leading vehicle.
func (s *Simulation) State() train.State {
	return train.State{Time: s.time, Along: s.chain.Along, Speed: max(s.chain.HeadSpeed(), 0)}
}

// Forces gives each coupler's present force, with draft positive. It is valid until the next step.
func (s *Simulation) Forces() []float32 { return s.chain.Forces() }

// Cylinder is a vehicle's brake cylinder pressure as a share of full service.
func (s *Simulation) Cylinder(vehicle int) float64 {
	c := s.handles.command(s.result.Body.Consist, s.locomotiveBrake)
	return s.chain.Air.Cylinder(vehicle, &c.Air, c.Working())
}

// Result sums up the run so far. It shares memory with the simulation, and is valid until the next step.
// Of a run that failed it has only the start, and the reason as a warning.
func (s *Simulation) Result() *Result {
	r, err := s.ResultContext(context.Background())
	if err != nil {
		return &Result{Body: s.result.Body, Runs: [][]Point{s.points[:1]}, Warnings: []string{err.Error()}, Log: &train.Trip{}}
	}
	return r
}

// ResultContext is [Simulation.Result], but gives an error when the context ends or the run has failed.
func (s *Simulation) ResultContext(ctx context.Context) (*Result, error) {
	if s.failure != nil {
		return nil, s.failure
	}
	r := s.result
	r.Runs, r.Duration, r.Log = [][]Point{s.points}, s.points[len(s.points)-1].Time, &train.Trip{Samples: s.log}
	r.Warnings = r.Warnings[:len(r.Warnings):len(r.Warnings)]
	if err := s.gauge.report(ctx, &r, s.gauge.spells()); err != nil {
		return nil, err
	}
	r.warnOfRoute()
	return &r, nil
}

func (s *Simulation) addPoint(command *chain.Command) {
	state := s.State()
	state.Along = min(max(state.Along, s.points[len(s.points)-1].Along), s.result.Body.Track.End())
	s.points = append(s.points, Point{
		State: state, Controls: controlsShown(command, s.result.Body.Consist), Work: s.chain.Work, NeededTraction: s.chain.Work.Traction,
	})
	s.chain.Work = train.Work{}
}

// addRow logs the last point with the controls that hold from it, as a recorder on the lead locomotive would.
func (s *Simulation) addRow(command *chain.Command) {
	p, consist, log := s.points[len(s.points)-1], s.result.Body.Consist, &s.log
	log.Time, log.Speed = append(log.Time, p.Time), append(log.Speed, p.Speed)
	log.Position = append(log.Position, s.result.Body.Track.Position(p.Along))
	add := func(channel train.Channel, value float64) {
		log.Channels[channel] = append(log.Channels[channel], value)
	}
	groups := consist.Groups()
	for group := range groups {
		add(train.GroupNotch(group), command.NotchOf(group))
	}
	if command.Air.Emergency {
		add(train.BrakePipe, 0)
	} else {
		add(train.BrakePipe, consist.AirBrake.Charge-command.Air.Reduction)
	}
	add(train.BrakeCylinder, s.Cylinder(groups[0].First)*consist.AirBrake.FullCylinder)
}
