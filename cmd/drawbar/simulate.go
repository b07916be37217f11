package main

import (
	"io"

	"github.com/spf13/cobra"

	"github.com/drawbar-rail/drawbar/ingest/triplog"
	"github.com/drawbar-rail/drawbar/internal/inputs"
	"github.com/drawbar-rail/drawbar/internal/option"
	"github.com/drawbar-rail/drawbar/replay"
)

func simulateCommand(c *console) *cobra.Command {
	var model inputs.Model
	var solver solverFlags
	var controls, log string
	var columns option.Columns
	var start startFlags
	command := &cobra.Command{
		Use:   "simulate --controls CSV --route FILE --train FILE",
		Short: "Drive a train from rest by a table of controls",
		Long: "Drive a train from rest to the route's end by a table of time_s and controls. A row holds until the next.\n" +
			"The run ends early if the train is at rest after the last row.",
		Example: "  drawbar simulate --controls examples/controls.csv --route examples/route.yaml --train examples/train.yaml --start-m 1500",
		Args:    cobra.NoArgs,
		RunE: action(func([]string) error {
			if err := spareInputs(log, append(model.Paths(), controls)); err != nil {
				return err
			}
			route, consist, warnings, err := model.Both(c.Console)
			if err != nil {
				return err
			}
			var driver replay.Driver
			err = c.Open(controls, func(file io.Reader) error {
				table, more, err := triplog.ReadControls(file, triplog.Options{Columns: columns})
				if warnings = append(warnings, more...); err == nil {
					driver, err = replay.TableDriver(table, consist)
				}
				return err
			})
			if err != nil {
				return err
			}
			track, position, options := start.place(route, solver.options())
			result, err := replay.Simulate(driver, track, consist, position, options)
			if err != nil {
				return err
			}
			if err := c.save(log, func(w io.Writer) error { return writeLog(w, result) }); err != nil {
				return err
			}
			return c.forces(result, warnings)
		}),
	}
	model.Register(command.Flags())
	solver.register(command)
	flags := command.Flags()
	flags.StringVar(&controls, "controls", "", "the `FILE` of time_s with notch, remote_notch, effort_kn, brake_pipe_kpa or brake_cylinder_kpa")
	flags.Var(&columns, "column", "map a heading that is not recognised (repeatable)")
	flags.StringVar(&log, "log", "", "also write the run as a trip log, to a `FILE`")
	start.register(command)
	_ = command.MarkFlagRequired("controls") // it fails only for a flag that does not exist
	return command
}
