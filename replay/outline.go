package replay

import (
	"context"

	"github.com/drawbar-rail/drawbar/replay/internal/clean"
	"github.com/drawbar-rail/drawbar/train"
)

// Outline is what cleaning alone tells of a trip: when and where it ran, how fast, and what was dropped.
type Outline = train.Outline

// OutlineTrip cleans a trip as [Replay] would, and refuses it for the same reasons, but for its size.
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
