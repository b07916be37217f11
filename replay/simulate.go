package replay

import (
	"errors"
	"fmt"
	"math"

	"github.com/drawbar-rail/drawbar/replay/internal/chain"
	"github.com/drawbar-rail/drawbar/train"
)

// Handles is how a driver has set the controls.
type Handles struct {
	Notch, RemoteNotch float64
	// Brake is the share of the friction brake that is asked for, from 0 to 1.
	Brake float64
	// Done ends the simulation as soon as the train is at rest.
	Done bool
}

// Driver sets the controls from the time and the state of the leading vehicle. It is asked twenty times a second.
type Driver func(train.State) Handles

// brakeLag is the time constant of the friction brake, in seconds. It acts on all vehicles at once.
const brakeLag = 3.0

// longestSimulation, in seconds, ends a run that would never get anywhere.
const longestSimulation = 7 * 86400

// Simulate drives a train from rest, with its head at a position, to the end of the track.
// The result has a point for each second, with the leading vehicle's speed.
func Simulate(driver Driver, track *train.Track, consist *train.Consist, start float64, options Options) (*Result, error) {
	route := track.Route
	if err := errors.Join(route.Validate(), consist.Validate()); err != nil {
		return nil, err
	}
	if !route.Contains(start) || track.Along(start) >= track.End() {
		return nil, fmt.Errorf("the start at %.10g m leaves nothing to run: the route goes from %.10g m to %.10g m", start, route.Start(), route.End)
	}
	s := &simulation{
		Result: &Result{Body: train.NewBody(consist, track), Quality: Quality{ControlsRecorded: true, Interval: 1}},
		chain:  chain.New(consist, track, options.LongestStep), driver: driver,
	}
	s.chain.PlaceAtRest(track.Along(start))
	s.gauge = newGauge(s.chain, len(consist.Vehicles)-1, s.chain.Along, track.End(), options)
	s.points = []Point{{State: train.State{Along: s.chain.Along}}}
	if err := s.run(); err != nil {
		return nil, err
	}
	s.Runs = [][]Point{s.points}
	s.gauge.report(s.Result)
	s.warnOfRoute()
	return s.Result, nil
}

type simulation struct {
	*Result
	chain  *chain.Chain
	gauge  *gauge
	driver Driver

	points  []Point
	handles Handles
	brake   float64
}

func (s *simulation) run() error {
	const (
		beatsPerPoint = 5
		patience      = 30.0 // s at rest under power, after which the train has stalled
		briefly       = 2.0  // s at rest without power
	)
	restingSince := 0.0
	for beat := 1; ; beat++ {
		s.beat()
		s.Duration = float64(beat) * chain.Beat
		if !s.handles.Done || math.Abs(s.chain.Speed()) > 0.02 {
			restingSince = s.Duration
		}
		rested, powered := s.Duration-restingSince, s.handles.Notch > 0 && s.handles.Brake == 0
		arrived, stopped := s.chain.Along >= s.Body.Track.End(), rested >= patience || rested >= briefly && !powered
		if beat%beatsPerPoint == 0 || arrived || stopped {
			s.record()
		}
		switch {
		case arrived:
			return nil
		case stopped && powered:
			s.warnOfStall()
			return nil
		case stopped:
			s.warn("the train came to rest at km %.3f, short of the route's end", s.kilometre(s.chain.Along))
			return nil
		case s.Duration > longestSimulation:
			return fmt.Errorf("after a week the train is still at km %.3f; check the times of the controls", s.kilometre(s.chain.Along))
		}
	}
}

func (s *simulation) beat() {
	var commands [chain.TicksPerBeat]chain.Command
	state := train.State{Along: s.chain.Along, Speed: max(s.chain.HeadSpeed(), 0)}
	for tick := range commands {
		state.Time = s.Duration + (float64(tick)+0.5)*chain.Tick
		s.handles = s.driver(state)
		commands[tick] = chain.Command{Notch: s.handles.Notch, RemoteNotch: s.handles.RemoteNotch}
	}
	s.brake += (min(max(s.handles.Brake, 0), 1) - s.brake) * (1 - math.Exp(-chain.Beat/brakeLag))
	commands[0].Brake = s.brake
	// No driver lets a train roll back, so on a climb it is held until it has the power to start.
	speed := s.chain.Speed()
	if speed <= 0 {
		back := s.Body.TrackForce(state.Along, state.Along) - s.chain.Traction()
		commands[0].Correction = max(back, 0) / s.Body.Inertia
	}
	s.chain.Run(&commands)
	s.chain.Work.FrictionBrake += s.brake * s.Body.BrakeForce * max(speed, 0) * chain.Beat
	s.gauge.read(s.Duration+chain.Beat, commands[0])
}

func (s *simulation) record() {
	along := min(max(s.chain.Along, s.points[len(s.points)-1].Along), s.Body.Track.End())
	s.points = append(s.points, Point{
		State: train.State{Time: s.Duration, Along: along, Speed: max(s.chain.HeadSpeed(), 0)},
		Work:  s.chain.Work, NeededTraction: s.chain.Work.Traction,
	})
	s.chain.Work = train.Work{}
}

func (s *simulation) warnOfStall() {
	needed := s.Body.TrackForce(s.chain.Along, s.chain.Along) + s.Body.Resistance.A
	s.warn("the train stalls at km %.3f: notch %g gives %.0f kN, and it needs %.0f kN to start there",
		s.kilometre(s.chain.Along), s.handles.Notch, s.chain.Traction()/train.Kilonewton, needed/train.Kilonewton)
}
