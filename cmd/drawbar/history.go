package main

import (
	"context"
	"errors"
	"fmt"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"github.com/drawbar-rail/drawbar/analytics"
	"github.com/drawbar-rail/drawbar/ingest/eventlog"
	"github.com/drawbar-rail/drawbar/schemas/events"
)

func historyCommand(c *console) *cobra.Command {
	var flags storeFlags
	command := &cobra.Command{
		Use:     "history TRIP",
		Short:   "Show a trip's events",
		Long:    "Show a trip's events. TRIP is its id, or the first six characters or more.",
		Example: "  drawbar history " + exampleTrip,
		Args:    cobra.ExactArgs(1),
		RunE: interruptible(func(ctx context.Context, args []string) error {
			return flags.withTrip(ctx, c, args[0], func(_ stores, history analytics.History) error {
				return c.result(history, func(s *summary) { s.history(history) })
			})
		}),
	}
	flags.register(command)
	return command
}

// exampleTrip starts the id of examples/trip.csv.
const exampleTrip = "8cd17d6e"

// withTrip finds a trip as the log now has it. Kafka's is left to its workers, unless they have not reached the trip at all.
func (f *storeFlags) withTrip(ctx context.Context, c *console, id string, work func(stores, analytics.History) error) error {
	return f.withKnown(ctx, c, func(s stores) error {
		history, err := s.tables.History(ctx, id)
		if _, local := s.log.(*eventlog.SQLite); err == nil && local || errors.Is(err, analytics.ErrNoTrip) {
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

func (s *summary) history(h analytics.History) {
	s.line("Trip %s is %s", h.Identity.ID, strings.TrimSuffix(h.State+": "+h.Reason, ": "))
	s.line("\nLogged\tRecording\tEvent")
	for first, end := 0, 0; first < len(h.Events); first = end {
		e, rows := h.Events[first], h.Events[first].Rows
		for end = first + 1; end < len(h.Events) && e.Kind == events.Samples && h.Events[end].Kind == e.Kind && h.Events[end].Recording == e.Recording; end++ {
			rows += h.Events[end].Rows
		}
		if end > first+1 {
			e.Text = fmt.Sprintf("%d rows in %d events", rows, end-first)
		}
		s.line("%s\t%.8s\t%s\t%s", e.Logged.Local().Format(time.DateTime), e.Recording, e.Kind, e.Text)
	}
}
