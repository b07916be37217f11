package replay

// Step 1 of a replay: checking the inputs, and dropping the log's unusable samples. Package clean does the work.

import (
	"context"
	"errors"

	"github.com/drawbar-rail/drawbar/replay/internal/clean"
	"github.com/drawbar-rail/drawbar/train"
)

// cleanTrip refuses an invalid route or train, cleans the trip's log, and refuses a trip that is too long to analyse.
func cleanTrip(ctx context.Context, trip *train.Trip, route *train.Route, consist *train.Consist) (*clean.Log, error) {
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
	return log, nil
}

// Outline is what cleaning alone tells of a trip: when and where it ran, how fast, and what was dropped.
type Outline = train.Outline

// OutlineTrip cleans a trip as [Replay] would, and refuses it for the same faults.
// Unlike Replay, it accepts a trip of any size.
// It needs no train, and the route may be nil.
func OutlineTrip(trip *train.Trip, route *train.Route) (Outline, error) {
	return OutlineTripContext(context.Background(), trip, route)
}

// OutlineTripContext is [OutlineTrip], but stops with the context's error when that ends.
func OutlineTripContext(ctx context.Context, trip *train.Trip, route *train.Route) (Outline, error) {
	log, err := clean.Trip(ctx, &trip.Samples, route)
	if err != nil {
		return Outline{}, err
	}
	return log.Outline(ctx, trip.Start)
}

// Survey is the former name of [OutlineTrip].
//
// Deprecated: use OutlineTrip.
func Survey(trip *train.Trip, route *train.Route) (Outline, error) {
	return OutlineTrip(trip, route)
}
