package main

import (
	"slices"

	"github.com/spf13/cobra"

	"github.com/drawbar-rail/drawbar/analytics/report"
	"github.com/drawbar-rail/drawbar/internal/inputs"
	"github.com/drawbar-rail/drawbar/replay"
)

func replayCommand(c *console) *cobra.Command {
	var trips inputs.Trips
	var solver solverFlags
	command := &cobra.Command{
		Use:     "replay LOG --route FILE --train FILE",
		Short:   "Estimate a trip's coupler forces, and find its run-ins",
		Example: "  drawbar replay examples/trip.csv --route examples/route.yaml --train examples/train.yaml",
		Args:    cobra.ExactArgs(1),
		RunE: action(func(args []string) error {
			t, consist, err := trips.One(c.Console, args[0])
			if err != nil {
				return err
			}
			result, err := replay.Replay(t.Recorded(), t.Route, consist, solver.options())
			if err != nil {
				return inputs.Named(t.Path, err)
			}
			return c.forces(result, t.Warnings)
		}),
	}
	trips.Register(command.Flags())
	solver.register(command)
	return command
}

func (c *console) forces(result *replay.Result, warnings []string) error {
	forces := report.OfReplay(result)
	addInputWarnings(&forces, warnings)
	c.warn(forces.Warnings)
	return c.result(forces, func(s *summary) { s.forces(&forces) })
}

// addInputWarnings puts the warnings about the files before the model's, but after the one that the trip is impossible.
func addInputWarnings(forces *report.Forces, warnings []string) {
	at := 0
	if forces.Impossible() != nil {
		at = 1
	}
	forces.Warnings = slices.Insert(forces.Warnings, at, warnings...)
}
