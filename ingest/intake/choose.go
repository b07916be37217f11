package intake

import (
	"context"
	"errors"
	"fmt"
	"strings"

	"github.com/drawbar-rail/drawbar/ingest/triplog"
	"github.com/drawbar-rail/drawbar/internal/phrase"
)

// maxListedTrips is how many trips an error lists for the user to choose from. It is chosen to fit a screen or two.
const maxListedTrips = 50

// Choose picks a source's trip by its number, from 1. With the number 0 there must be only one trip.
// Where no trip can be picked, the error lists the trips, up to maxListedTrips of them.
func (r *Reader) Choose(ctx context.Context, source Source, trips []Trip, number int) (Trip, error) {
	switch {
	case len(trips) == 0:
		return Trip{}, inSource(source.Name, errors.New("no trip could be read"))
	case number == 0 && len(trips) == 1:
		return trips[0], nil
	case number >= 1 && number <= len(trips):
		return trips[number-1], nil
	}
	return Trip{}, r.service.settingError("%s: the log has %s; choose one with %s N:%s",
		source.Name, phrase.Count(len(trips), "trip"), SettingTripNumber, r.listTrips(ctx, trips))
}

// listTrips describes each trip on a new line, after its number.
func (r *Reader) listTrips(ctx context.Context, trips []Trip) string {
	var listing strings.Builder
	for i, trip := range trips[:min(len(trips), maxListedTrips)] {
		outline, err := r.service.Outline(ctx, trip.Recorded(), nil)
		description := trip.Describe(outline)
		if err != nil {
			description = err.Error()
		}
		fmt.Fprintf(&listing, "\n  %d  %s", i+1, description)
	}
	return listing.String()
}

// Select keeps only the trip of a source that Options.TripNumber names. If it names none, all the trips are kept.
func (r *Reader) Select(ctx context.Context, source Source, trips []Trip) ([]Trip, error) {
	if r.options.TripNumber == 0 {
		return trips, nil
	}
	chosen, err := r.Choose(ctx, source, trips, r.options.TripNumber)
	if err != nil {
		return nil, err
	}
	return []Trip{chosen}, nil
}

// OneTrip gives a source's only trip, or the one that Options.TripNumber names, on its route.
func (r *Reader) OneTrip(ctx context.Context, source Source) (Trip, error) {
	logged, err := r.Trips(source)
	if err != nil {
		return Trip{}, err
	}
	// A trip that was logged by latitude and longitude may be split into several when it is put on the route.
	// That changes the trips' numbers, so it is done before one is chosen.
	var candidates []Trip
	for _, trip := range logged {
		if trip.Basis != triplog.Coordinates {
			candidates = append(candidates, trip)
			continue
		}
		placed, err := r.Place(trip)
		if err != nil {
			return Trip{}, err
		}
		candidates = append(candidates, placed...)
	}
	chosen, err := r.Choose(ctx, source, candidates, r.options.TripNumber)
	if err != nil || chosen.Route != nil { // a trip that has a route was put on it above
		return chosen, err
	}
	placed, err := r.Place(chosen)
	if err != nil {
		return Trip{}, err
	}
	// The chosen trip was not logged by coordinates, so it has not been split.
	return placed[0], nil
}
