package replay

// Letting a simulated driver drive the train model. With no log to clean or estimate from, this runs only the steps
// simulate, detect and diagnose.

import (
	"context"
	"fmt"
	"slices"

	"github.com/drawbar-rail/drawbar/replay/internal/detect"
	"github.com/drawbar-rail/drawbar/replay/internal/simulate"
	"github.com/drawbar-rail/drawbar/train"
)

// Driver is a func([train.State]) [Handles] that sets the controls from the time and the state of the leading vehicle.
// It is asked twenty times a second.
type Driver = simulate.Driver

// Handles is how a driver has set the controls:
//
//   - Notch is the lead's. Remotes has a notch for each remote group of [train.Consist.Groups].
//     Groups beyond the end of the list take its last notch. If it is empty, they all follow Notch.
//   - Brake is the reduction of the brake pipe as a share of full service, from 0 to 1. Emergency vents the pipe.
//   - LocomotiveBrake is the locomotives' own, from 0 to 1. BailOff keeps the train's brake off them.
//   - Done ends the simulation as soon as the train is at rest.
type Handles = simulate.Handles

// TableDriver drives by a table of time and controls, in which a row holds until the next.
// Before the first row the controls are off.
//
// The table's highest brake pipe pressure is taken as that of the released brake, and a pressure under 45 % of it as an
// emergency application. If the table has both pipe and cylinder pressures, the cylinder sets the locomotives' own
// brake. If it has only cylinder pressures, they set the whole train's brake.
func TableDriver(table *train.Samples, consist *train.Consist) (Driver, error) {
	return simulate.TableDriver(table, consist)
}

// Simulate drives a train, with its head at a position, to the end of the track. It starts at rest unless the options
// say otherwise. The result has a point for each second, with the leading vehicle's speed.
func Simulate(
	driver Driver, track *train.Track, consist *train.Consist, start float64, options Options,
) (*Result, error) {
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
		if s.run.Time > simulate.LongestRun {
			return nil, fmt.Errorf("after a week the train is still at km %.3f; check the times of the controls",
				s.run.Kilometre())
		}
	}
}

// Simulation is [Simulate] a step at a time, for a driver who watches the forces.
type Simulation struct {
	run      *simulate.Driven
	detector *detect.Detector
	// failure is what ended the run, if it did not end by itself.
	failure error
}

// NewSimulation places the train, with its head at a position.
func NewSimulation(
	driver Driver, track *train.Track, consist *train.Consist, start float64, options Options,
) (*Simulation, error) {
	first := simulate.Start{Position: start, Speed: options.StartSpeed}
	run, err := simulate.NewDriven(driver, track, consist, first, options.LongestStep)
	if err != nil {
		return nil, err
	}
	span := detect.Span{From: track.Along(start), To: track.End()}
	return &Simulation{run: run, detector: detect.New(run.Chain, run.Body, span, options.impactThreshold())}, nil
}

// StepsPerSecond is how many calls of [Simulation.Step] make a second.
const StepsPerSecond = simulate.CyclesPerSecond

// Step moves the train on by a fifth of a second. It returns false once the run is over, and must then not be called
// again.
// A run that fails is over too, and [Simulation.ResultContext] says why.
func (s *Simulation) Step() bool {
	running, _ := s.StepContext(context.Background()) // the simulation keeps the error
	return running
}

// StepContext is [Simulation.Step], but gives an error when the context ends or the model diverges.
// The run is then over.
func (s *Simulation) StepContext(ctx context.Context) (running bool, err error) {
	running, err = s.run.Step(ctx)
	if err != nil {
		s.failure = err
		return false, err
	}
	s.detector.Read(s.run.Time, &s.run.Commands)
	return running, nil
}

// State is that of the leading vehicle.
func (s *Simulation) State() train.State { return simulate.HeadState(s.run.Chain, s.run.Time) }

// Forces gives each coupler's present force, in N, with draft positive. It is valid until the next step.
func (s *Simulation) Forces() []float32 { return s.run.Chain.Forces() }

// Cylinder is a vehicle's brake cylinder pressure as a share of full service.
func (s *Simulation) Cylinder(vehicle int) float64 { return s.run.Cylinder(vehicle) }

// Result sums up the run so far. It shares memory with the simulation, and is valid until the next step.
// If the run failed, the result has only the starting point, and a warning that gives the reason.
func (s *Simulation) Result() *Result {
	result, err := s.ResultContext(context.Background())
	if err != nil {
		return &Result{
			Body:     s.run.Body,
			Runs:     [][]Point{s.run.Points[:1]},
			Warnings: []string{err.Error()},
			Log:      &train.Trip{},
		}
	}
	return result
}

// ResultContext is [Simulation.Result], but gives an error when the context ends or the run has failed.
func (s *Simulation) ResultContext(ctx context.Context) (*Result, error) {
	if s.failure != nil {
		return nil, s.failure
	}
	run := s.run
	result := &Result{
		Body:     run.Body,
		Runs:     [][]Point{run.Points},
		Duration: run.Points[len(run.Points)-1].Time,
		Quality:  Quality{ControlsRecorded: true, BrakeRecorded: true, Interval: 1, Step: run.Chain.Step},
		Warnings: slices.Clip(run.Warnings), // so that adding one leaves the run's own alone
		Log:      &train.Trip{Samples: run.Log},
	}
	if err := result.addFindings(ctx, s.detector, s.detector.Detections()); err != nil {
		return nil, err
	}
	result.warnOfRoute()
	return result, nil
}
