package main

import (
	"context"
	"io"
	"slices"

	"github.com/spf13/cobra"

	"github.com/drawbar-rail/drawbar/cmd/drawbar/internal/option"
	"github.com/drawbar-rail/drawbar/ingest/triplog"
	"github.com/drawbar-rail/drawbar/replay"
	"github.com/drawbar-rail/drawbar/train"
)

// simulateCommand drives the train model by a table of controls.
func simulateCommand(c *console) *cobra.Command {
	var f simulateFlags
	command := &cobra.Command{
		Use:   "simulate --controls CSV --route FILE --train FILE",
		Short: "Drive a train from rest by a table of controls",
		Long: "Drive a train from rest to the route's end by a table of time_s and controls. " +
			"A row holds until the next.\nThe run ends early if the train is at rest after the last row.",
		Example: "  drawbar simulate --controls examples/controls.csv " +
			"--route examples/route.yaml --train examples/train.yaml --start-m 1500",
		Args: cobra.NoArgs,
		RunE: action(func(ctx context.Context, _ []string) error { return f.run(ctx, c) }),
	}
	f.model.register(command)
	f.simulation.register(command)
	flags := command.Flags()
	flags.StringVar(&f.controlsPath, "controls", "",
		"the `FILE` of time_s with notch, remote_notch, effort_kn, brake_pipe_kpa or brake_cylinder_kpa")
	flags.Var(&f.columns, "column", "map a heading that is not recognised (repeatable)")
	flags.StringVar(&f.logPath, "log", "", "also write the run as a trip log, to a `FILE`")
	_ = command.MarkFlagRequired("controls") // it fails only for a flag that does not exist
	return command
}

type simulateFlags struct {
	model                 modelFlags
	simulation            simulationFlags
	controlsPath, logPath string
	columns               option.Columns
}

func (f *simulateFlags) run(ctx context.Context, c *console) error {
	if err := checkNotAnInput(f.logPath, f.model.paths(f.controlsPath)); err != nil {
		return err
	}
	model, err := f.model.load(c)
	if err != nil {
		return err
	}
	driver, controlsWarnings, err := f.readControls(c, model.consist)
	if err != nil {
		return err
	}
	track, position := f.simulation.place(model.route)
	result, err := replay.SimulateContext(ctx, driver, track, model.consist, position, f.simulation.options())
	if err != nil {
		return err
	}
	if err := c.save(f.logPath, func(w io.Writer) error { return writeSimulatedLog(w, result) }); err != nil {
		return err
	}
	return c.printForces(result, slices.Concat(model.warnings, controlsWarnings))
}

// readControls gives a driver who follows the table of controls.
func (f *simulateFlags) readControls(
	c *console, consist *train.Consist,
) (driver replay.Driver, warnings []string, err error) {
	err = c.read(f.controlsPath, func(content io.Reader) (err error) {
		var controls *train.Samples
		controls, warnings, err = triplog.ReadControls(content, triplog.Options{Columns: f.columns})
		if err != nil {
			return err
		}
		driver, err = replay.TableDriver(controls, consist)
		return err
	})
	return driver, warnings, err
}
