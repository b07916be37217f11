package main

import (
	"context"

	"github.com/spf13/cobra"

	"github.com/drawbar-rail/drawbar/analytics"
	"github.com/drawbar-rail/drawbar/ingest"
	"github.com/drawbar-rail/drawbar/internal/inputs"
	"github.com/drawbar-rail/drawbar/internal/option"
	"github.com/drawbar-rail/drawbar/schemas/events"
)

func correctCommand(c *console) *cobra.Command {
	var flags storeFlags
	var model inputs.Model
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
		if err := readCorrected(c, &model, &correction); err != nil {
			return err
		}
		if correction.Driver == nil && correction.Depot == nil && correction.Route == nil && correction.Consist == nil {
			return option.Usagef("say what to correct, with --train, --route, --driver or --depot")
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
	model.Register(command.Flags())
	command.Flags().StringVar(&driver, "driver", "", "the right driver's `ID`")
	command.Flags().StringVar(&depot, "depot", "", "the right depot's `NAME`")
	command.Flags().StringVar(&correction.Reason, "reason", "", "`WHY`, for the trip's history")
	return command
}

// readCorrected reads the route and the train, of those that the flags give.
func readCorrected(c *console, model *inputs.Model, correction *ingest.Correction) (err error) {
	if err = model.Load(c.Console); err == nil && model.HasRoute() {
		correction.Route, correction.Notes, err = model.Route(c.Console, nil)
	}
	if err != nil || !model.HasTrain() {
		return err
	}
	made, err := model.Train(nil)
	if err == nil {
		correction.Consist, correction.Notes = made.Consist, append(correction.Notes, made.Warnings...)
	}
	return err
}

func (s stores) amend(ctx context.Context, c *console, trip analytics.History, done string, batch ...*events.Event) error {
	if err := s.log.Append(ctx, batch); err != nil {
		return err
	}
	return c.result(map[string]string{"id": trip.Identity.ID}, func(s *summary) {
		s.line("Trip %s is %s. drawbar process, or a running drawbar serve, brings its results up to date.", trip.Identity.ID, done)
	})
}
