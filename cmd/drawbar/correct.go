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

func correctCommand(c *console) *cobra.Command {
	var flags storeFlags
	var model modelFlags
	var correction ingest.Correction
	var driver, depot string
	command := &cobra.Command{
		Use:     "correct TRIP",
		Short:   "Record a trip's right train, route, driver or depot, so that it is analysed again",
		Example: "  drawbar correct " + exampleTrip + " --train examples/train.yaml --driver D18",
		Args:    cobra.ExactArgs(1),
	}
	command.RunE = interruptible(func(ctx context.Context, args []string) error {
		if command.Flags().Changed("driver") {
			correction.Driver = &driver
		}
		if command.Flags().Changed("depot") {
			correction.Depot = &depot
		}
		if err := model.fill(c, &correction); err != nil {
			return err
		}
		if correction.Driver == nil && correction.Depot == nil && correction.Route == nil && correction.Consist == nil {
			return usagef("say what to correct, with --train, --route, --driver or --depot")
		}
		c.warn(correction.Notes)
		return flags.withTrip(ctx, c, args[0], func(s stores, trip analytics.History) error {
			if correction.Route != nil {
				if err := s.tables.CheckRoute(ctx, trip.Identity.ID, correction.Route); err != nil {
					return err
				}
			}
			return s.amend(ctx, c, trip, "corrected", trip.Recordings[0].Corrected(correction))
		})
	})
	flags.register(command)
	model.register(command)
	command.Flags().StringVar(&driver, "driver", "", "the right driver's `ID`")
	command.Flags().StringVar(&depot, "depot", "", "the right depot's `NAME`")
	command.Flags().StringVar(&correction.Reason, "reason", "", "`WHY`, for the trip's history")
	return command
}

// fill reads the route and the train, of those that the flags give.
func (f *modelFlags) fill(c *console, correction *ingest.Correction) (err error) {
	if err = f.load(c); err == nil && len(f.routes) > 0 {
		correction.Route, correction.Notes, err = f.route(c, nil)
	}
	if err != nil || f.trainPath == "" && f.locomotives == "" && !f.mass.given && !f.wagons.given && !f.axles.given {
		return err
	}
	made, err := f.consist(nil)
	if err == nil {
		correction.Consist, correction.Notes = made.Consist, append(correction.Notes, made.Warnings...)
	}
	return err
}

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
				now, done := time.Now(), map[bool]string{false: "withdrawn", true: "put back"}[undo]
				return s.amend(ctx, c, trip, done, lists.Map(trip.Recordings, func(r ingest.Recording) *events.Event { return r.Withdrawn(now, reason, undo) })...)
			})
		}),
	}
	flags.register(command)
	command.Flags().StringVar(&reason, "reason", "", "`WHY`, for the trip's history")
	command.Flags().BoolVar(&undo, "undo", false, "put a withdrawn trip back")
	return command
}

func (s stores) amend(ctx context.Context, c *console, trip analytics.History, done string, batch ...*events.Event) error {
	if err := s.log.Append(ctx, batch); err != nil {
		return err
	}
	return c.result(map[string]string{"id": trip.Identity.ID}, func(s *summary) {
		s.line("Trip %s is %s. drawbar process, or a running drawbar serve, brings its results up to date.", trip.Identity.ID, done)
	})
}
