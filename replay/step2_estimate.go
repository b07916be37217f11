package replay

// Step 2 of a replay: estimating the motion and the controls from the clean log. Package estimate does the work.

import (
	"context"

	"github.com/drawbar-rail/drawbar/replay/internal/estimate"
	"github.com/drawbar-rail/drawbar/train"
)

// estimateTrip cleans a trip, and estimates its motion and its controls.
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

// prepareTrip cleans a trip, puts the train on its track, and reads the recorded controls.
func prepareTrip(
	ctx context.Context, trip *train.Trip, route *train.Route, consist *train.Consist,
) (*estimate.Trip, error) {
	log, err := cleanTrip(ctx, trip, route, consist)
	if err != nil {
		return nil, err
	}
	return estimate.Prepare(ctx, log, log.Start(trip.Start), route, consist)
}

// newResult starts the result of an estimated trip. The later steps add the forces and the findings.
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
		// The warning is passed as an argument so that its quantities keep their units.
		result.warn("%s", warning)
	}
	return result, nil
}
