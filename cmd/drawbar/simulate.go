package main

import (
	"cmp"
	"io"
	"time"

	"github.com/spf13/cobra"

	"github.com/drawbar-rail/drawbar/ingest/triplog"
	"github.com/drawbar-rail/drawbar/replay"
	"github.com/drawbar-rail/drawbar/train"
)

func simulateCommand(c *console) *cobra.Command {
	var model modelFlags
	var solver solverFlags
	var controls string
	var columns columnsFlag
	var direction directionFlag
	start := anyPosition()
	command := &cobra.Command{
		Use:   "simulate --controls CSV --route FILE --train FILE",
		Short: "Drive a train from rest by a table of controls",
		Long: "Drive a train from rest to the route's end by a table of time_s and controls. A row holds until the next.\n" +
			"The run ends early if the train is at rest after the last row.",
		Example: "  drawbar simulate --controls examples/controls.csv --route examples/route.yaml --train examples/train.yaml --start-m 1500",
		Args:    cobra.NoArgs,
		RunE: action(func([]string) error {
			route, consist, warnings, err := model.both(c)
			if err != nil {
				return err
			}
			var driver replay.Driver
			err = c.open(controls, func(file io.Reader) error {
				table, more, err := triplog.ReadControls(file, triplog.Options{Columns: columns})
				if warnings = append(warnings, more...); err == nil {
					driver, err = replay.TableDriver(table, consist)
				}
				return err
			})
			if err != nil {
				return err
			}
			track := train.NewTrack(route.During(time.Time{}, 0), cmp.Or(train.Direction(direction), train.Rising))
			beginning := track.Position(min(track.Along(route.Start()), track.Along(route.End)))
			result, err := replay.Simulate(driver, track, consist, start.or(beginning), solver.options())
			if err != nil {
				return err
			}
			return c.forces(result, warnings)
		}),
	}
	model.register(command)
	solver.register(command)
	flags := command.Flags()
	flags.StringVar(&controls, "controls", "", "the `FILE` of time_s with notch, remote_notch, effort_kn, brake_pipe_kpa or brake_cylinder_kpa")
	flags.Var(&columns, "column", "map a heading that is not recognised (repeatable)")
	flags.Var(&start, "start-m", "where the head stands (default: the route's start)")
	flags.Var(&direction, "direction", "which way the train runs (default rising)")
	_ = command.MarkFlagRequired("controls") // it fails only for a flag that does not exist
	return command
}
