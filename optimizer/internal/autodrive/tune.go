package autodrive

// This file sets the automatic driver up under several control laws, and ranks the results.

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"sort"

	"github.com/drawbar-rail/drawbar/optimizer/internal/driver"
	"github.com/drawbar-rail/drawbar/optimizer/internal/problem"
	"github.com/drawbar-rail/drawbar/replay"
	"github.com/drawbar-rail/drawbar/train"
)

// WeightedTrain is one of the trains that run on a line, with how often it runs. Only the weights' ratios matter.
type WeightedTrain struct {
	Body   *train.Body
	Weight float64
}

// Driver is an automatic driver that has been set up for a line, with how each train fares under it.
type Driver struct {
	Law      ControlLaw
	Schedule Schedule
	// Runs has one run for each train.
	Runs []Run
	// Energy is the weighted mean of the runs' energies, in joules.
	Energy float64
	// Error is the most by which any train arrives early or late, in seconds.
	Error float64
}

// Tune sets the automatic driver up under each law, and returns the results with the best first.
// The punctuality is the seconds by which a train may be early or late. The laws that keep every train within it come
// first, in order of energy. The other laws follow in order of their worst error of arrival.
// The request must give a running time.
func Tune(
	ctx context.Context, trains []WeightedTrain, request problem.Request, laws []ControlLaw, punctuality float64,
) ([]Driver, error) {
	s, err := newScheduler(ctx, trains, request)
	if ctx.Err() != nil {
		return nil, ctx.Err()
	}
	if err != nil {
		return nil, err
	}
	topNotch := s.simulators[0].efforts.TopNotch()
	var drivers []Driver
	for _, law := range laws {
		if law.LeastNotch > topNotch {
			return nil, fmt.Errorf("the least economic notch is %d, and the controller has only %d",
				law.LeastNotch, topNotch)
		}
		schedule, err := s.bestSchedule(ctx, &law, punctuality)
		if err != nil {
			return nil, err
		}
		// A law under which a train stalls with every schedule is left out of the results.
		if schedule == nil {
			continue
		}
		d, err := s.evaluate(ctx, law, *schedule)
		if err != nil {
			return nil, err
		}
		drivers = append(drivers, d)
	}
	if drivers == nil {
		return nil, errors.New("under every programme that was tried, a train stalls; " +
			"raise the gains or shorten the time")
	}
	slices.SortStableFunc(drivers, func(a, b Driver) int {
		// All errors within the punctuality count as equal, so that energy decides among them.
		byError := cmp.Compare(max(a.Error, punctuality), max(b.Error, punctuality))
		return cmp.Or(byError, cmp.Compare(a.Energy, b.Energy))
	})
	return drivers, nil
}

// evaluate runs every train under a law and its schedule.
func (s *scheduler) evaluate(ctx context.Context, law ControlLaw, schedule Schedule) (Driver, error) {
	d := Driver{Law: law, Schedule: schedule}
	for i, sim := range s.simulators {
		run, err := sim.run(ctx, s.request, &law, &schedule)
		if err != nil {
			return Driver{}, err
		}
		arrival := run.States[len(run.States)-1].Time
		d.Runs = append(d.Runs, run)
		d.Energy += s.weights[i] * run.Energy
		d.Error = max(d.Error, math.Abs(arrival-s.request.Time))
	}
	return d, nil
}

// Replay has the automatic driver drive the coupler model, which simulates each vehicle and the air brake.
func (d *Driver) Replay(body *train.Body, request problem.Request) (*replay.Result, error) {
	return d.ReplayContext(context.Background(), body, request)
}

// ReplayContext is [Driver.Replay], but stops with the context's error when that ends.
func (d *Driver) ReplayContext(ctx context.Context, body *train.Body, request problem.Request) (*replay.Result, error) {
	sim, err := newSimulator(ctx, body, request)
	if err != nil {
		return nil, err
	}
	start := startOf(request)
	control, schedule := start.controller, &d.Schedule
	// The simulated driver keeps the train under the ceiling, and uses no higher notch than the control law's.
	simulated := &driver.Driver{
		Regulator:    sim.ceiling,
		LeastBraking: func() float64 { return control.braking },
		HighestNotch: func(now train.State) float64 {
			section := min(max(sort.SearchFloat64s(schedule.Along, now.Along), 1), len(schedule.Along)-1)
			control.decide(&d.Law, sim.efforts.TopNotch(), schedule.point(section-1), schedule.point(section), now)
			return float64(control.notch)
		},
	}
	return simulated.Run(ctx, start.State)
}
