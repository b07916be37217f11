package main

// This file finds one stored trip, and appends events to it, for history, correct and withdraw.

import (
	"context"
	"errors"

	"github.com/drawbar-rail/drawbar/analytics"
	"github.com/drawbar-rail/drawbar/ingest/eventlog"
	"github.com/drawbar-rail/drawbar/schemas/events"
)

// exampleTrip is the start of the id of examples/trip.csv, for the examples in the help.
const exampleTrip = "8cd17d6e"

// withTrip opens the stores, and finds a trip by its id or the start of it.
//
// A worker turns the log's events into the tables' rows. If the event log is in the data folder, there may be none
// running, so withTrip first adds the latest events to the tables itself. With Kafka it does that only if the tables do
// not know the trip at all.
func (f *storeFlags) withTrip(
	ctx context.Context, c *console, id string, work func(stores, analytics.History) error,
) error {
	return f.withExistingStores(ctx, c, func(s stores) error {
		history, err := s.tables.History(ctx, id)
		_, logIsLocal := s.log.(*eventlog.SQLite)
		if (err == nil && logIsLocal) || errors.Is(err, analytics.ErrNoTrip) {
			worker := analytics.Worker{Store: s.tables, Log: s.log, Logger: new(quietLog).logger(c)}
			if err := worker.TakeIn(ctx); err != nil {
				c.tell("warning: %v", err)
			}
			history, err = s.tables.History(ctx, id)
		}
		if err != nil {
			return err
		}
		return work(s, history)
	})
}

// amendTrip appends events to a stored trip, and prints the trip's new state, such as "corrected".
func (s stores) amendTrip(ctx context.Context, c *console, tripID, state string, batch ...*events.Event) error {
	if err := s.log.Append(ctx, batch); err != nil {
		return err
	}
	return c.result(map[string]string{"id": tripID}, func(out *summary) {
		out.line("Trip %s is %s. drawbar process, or a running drawbar serve, brings its results up to date.",
			tripID, state)
	})
}
