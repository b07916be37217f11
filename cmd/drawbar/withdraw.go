package main

import (
	"context"
	"time"

	"github.com/spf13/cobra"

	"github.com/drawbar-rail/drawbar/analytics"
	"github.com/drawbar-rail/drawbar/ingest"
	"github.com/drawbar-rail/drawbar/internal/lists"
	"github.com/drawbar-rail/drawbar/schemas/events"
)

func withdrawCommand(c *console) *cobra.Command {
	var flags storeFlags
	var reason string
	var undo bool
	command := &cobra.Command{
		Use:     "withdraw TRIP",
		Short:   "Take a trip out of every result; its events stay in the log",
		Example: "  drawbar withdraw " + exampleTrip + " --reason test-run",
		Args:    cobra.ExactArgs(1),
		RunE: interruptible(func(ctx context.Context, args []string) error {
			return flags.withTrip(ctx, c, args[0], func(s stores, trip analytics.History) error {
				now, done := time.Now(), "withdrawn"
				if undo {
					done = "put back"
				}
				batch := lists.Map(trip.Recordings, func(r ingest.Recording) *events.Event { return r.Withdrawn(now, reason, undo) })
				return s.amend(ctx, c, trip, done, batch...)
			})
		}),
	}
	flags.register(command)
	command.Flags().StringVar(&reason, "reason", "", "`WHY`, for the trip's history")
	command.Flags().BoolVar(&undo, "undo", false, "put a withdrawn trip back")
	return command
}
