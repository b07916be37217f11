package replay

// The stages of a replay, in their order.

import (
	"cmp"
	"context"
	"errors"
	"math"

	"github.com/drawbar-rail/drawbar/internal/interrupt"
	"github.com/drawbar-rail/drawbar/replay/internal/clean"
	"github.com/drawbar-rail/drawbar/replay/internal/detect"
	"github.com/drawbar-rail/drawbar/replay/internal/diagnose"
	"github.com/drawbar-rail/drawbar/replay/internal/estimate"
	"github.com/drawbar-rail/drawbar/replay/internal/model/chain"
	"github.com/drawbar-rail/drawbar/replay/internal/simulate"
	"github.com/drawbar-rail/drawbar/train"
)

// Options are the settings of a replay or a simulation. The zero value gives the defaults.
type Options struct {
	// ImpactThreshold is the least force of an impact that is a finding, in N. Zero means DefaultImpactThreshold.
	ImpactThreshold float64
	// LongestStep caps the solver's time step, in s. Zero leaves it to the train's stiffness and its lightest vehicle.
	LongestStep float64
	// StartSpeed, in m/s, starts a simulation in motion, in equilibrium under the driver's first handles.
	StartSpeed float64
}

// DefaultImpactThreshold is the least force of an impact that is a finding, in N, unless the options give another.
const DefaultImpactThreshold = 250 * train.Kilonewton

func (o Options) impactThreshold() float64 { return cmp.Or(o.ImpactThreshold, DefaultImpactThreshold) }

// Replay estimates a trip's motion, and drives the train model along it.
func Replay(trip *train.Trip, route *train.Route, consist *train.Consist, options Options) (*Result, error) {
	return ReplayContext(context.Background(), trip, route, consist, options)
}

// ReplayContext is [Replay], but stops with the context's error when that ends.
func ReplayContext(
	ctx context.Context, trip *train.Trip, route *train.Route, consist *train.Consist, options Options,
) (*Result, error) {
	estimated, err := estimateTrip(ctx, trip, route, consist)
	if err != nil {
		return nil, err
	}
	result, err := replayEstimated(ctx, estimated, options)
	return interrupt.Outcome(ctx, result, err)
}

// prepareTrip cleans a trip, and makes it ready to be estimated.
func prepareTrip(
	ctx context.Context, trip *train.Trip, route *train.Route, consist *train.Consist,
) (*estimate.Trip, error) {
	if err := errors.Join(route.Validate(), consist.Validate()); err != nil {
		return nil, err
	}
	log, err := clean.Trip(ctx, &trip.Samples, route)
	if err != nil {
		return nil, err
	}
	if err := log.CheckSize(); err != nil {
		return nil, err
	}
	return estimate.Prepare(ctx, log, log.Start(trip.Start), route, consist)
}

// estimateTrip runs the first two stages: clean and estimate.
func estimateTrip(
	ctx context.Context, trip *train.Trip, route *train.Route, consist *train.Consist,
) (*estimate.Trip, error) {
	prepared, err := prepareTrip(ctx, trip, route, consist)
	if err != nil {
		return nil, err
	}
	if err := prepared.Estimate(ctx); err != nil {
		return nil, err
	}
	return prepared, nil
}

// replayEstimated runs the other three stages: simulate and detect together, and then diagnose.
func replayEstimated(ctx context.Context, trip *estimate.Trip, options Options) (*Result, error) {
	result, err := newResult(ctx, trip)
	if err != nil {
		return nil, err
	}
	model, err := chain.New(trip.Body.Consist, trip.Body.Track, options.LongestStep)
	if err != nil {
		return nil, err
	}
	follower := simulate.NewFollower(trip, model)
	detector := detect.New(model, trip.Body, spanOf(result.Runs), options.impactThreshold())
	detector.Watch(follower)
	if err := follower.Follow(ctx, math.Inf(1)); err != nil {
		return nil, err
	}
	result.Quality.Step = model.Step
	result.Quality.Correction = follower.Correction()

	detections := detector.Detections()
	if err := diagnose.AddRanges(ctx, trip, detections, options.LongestStep); err != nil {
		return nil, err
	}
	if err := result.addFindings(ctx, detector, detections); err != nil {
		return nil, err
	}
	if err := result.addWarnings(ctx, trip); err != nil {
		return nil, err
	}
	return result, nil
}

// newResult has all that is known of an estimated trip before its forces are.
func newResult(ctx context.Context, trip *estimate.Trip) (*Result, error) {
	readings, err := trip.Readings(ctx)
	if err != nil {
		return nil, err
	}
	log := trip.Log
	runs := trip.Points()
	result := &Result{
		Body:     trip.Body,
		Start:    trip.Start,
		Runs:     runs,
		Duration: log.Duration(),
		Logbook:  readings,
		Quality: Quality{
			ControlsRecorded: trip.Notches != nil,
			BrakeRecorded:    trip.Brakes.HasPipe(),
			Samples:          log.Len() + log.Dropped.Total(),
			Dropped:          log.Dropped.Total(),
			Interval:         log.Interval,
			BridgedDistance:  distanceInGaps(runs),
		},
	}
	for _, warning := range trip.Warnings {
		result.warn("%s", warning)
	}
	return result, nil
}

// spanOf gives the part of the track that the runs cover.
func spanOf(runs [][]Point) detect.Span {
	span := detect.Span{From: math.Inf(1), To: math.Inf(-1)}
	for _, run := range runs {
		span.From = min(span.From, run[0].Along)
		span.To = max(span.To, run[len(run)-1].Along)
	}
	return span
}

// addFindings gives a result whose runs are in place its forces, and its findings with their causes.
func (r *Result) addFindings(ctx context.Context, detector *detect.Detector, detections []detect.Detection) error {
	var err error
	r.Couplers, r.ForceMap, err = detector.Peaks(r.Body.Track)
	if err != nil {
		return err
	}
	if err := r.checkEnergy(); err != nil {
		return err
	}
	motion := diagnose.Motion{Body: r.Body, Runs: r.Runs, NotchInferred: !r.Quality.ControlsRecorded}
	for i := range detections {
		if err := ctx.Err(); err != nil {
			return err
		}
		finding := detections[i].Finding
		diagnose.AddCause(&finding, r.Findings, motion)
		r.Findings = append(r.Findings, finding)
	}
	overspeeds, err := detect.Overspeeds(ctx, r.Body, r.Runs)
	if err != nil {
		return err
	}
	r.Findings = append(r.Findings, overspeeds...)
	return interrupt.SortStableFunc(ctx, r.Findings, func(a, b Finding) int { return cmp.Compare(a.Time, b.Time) })
}
