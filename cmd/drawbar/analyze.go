package main

import (
	"bytes"
	"os"
	"path/filepath"
	"slices"

	"github.com/spf13/cobra"

	"github.com/drawbar-rail/drawbar/analytics"
	"github.com/drawbar-rail/drawbar/analytics/report"
	"github.com/drawbar-rail/drawbar/internal/phrase"
	"github.com/drawbar-rail/drawbar/web"
)

func analyzeCommand(c *console) *cobra.Command {
	var trips tripFlags
	var solver solverFlags
	var money priceFlags
	var page string
	command := &cobra.Command{
		Use:     "analyze LOG --route FILE --train FILE",
		Aliases: []string{"analyse"},
		Short:   "Replay a trip, and work out what could have been saved without arriving later",
		Example: "  drawbar analyze examples/trip.csv --route examples/route.yaml --train examples/train.yaml --html trip.html",
		Args:    cobra.ExactArgs(1),
		RunE: action(func(args []string) error {
			if err := spareInputs(page, slices.Concat(args, trips.routes, []string{trips.trainPath})); err != nil {
				return err
			}
			t, consist, err := trips.withTrain(c, args[0])
			if err != nil {
				return err
			}
			result, err := report.Analyze(&t.Trip.Trip, t.route, consist, solver.options())
			if err != nil {
				return named(t.path, err)
			}
			a := &result.Analysis
			a.Warnings = slices.Insert(a.Warnings, 0, t.warnings...)
			c.warn(a.Warnings)
			if page != "" {
				if err := writePage(page, t, result); err != nil {
					return err
				}
				c.tell("Wrote %s", page)
			}
			priced := a.Priced(money.prices())
			return c.result(priced, func(s *summary) {
				s.analysis(a)
				if worth := priced.Worth(); worth != "" {
					s.line("%s", worth)
				}
			})
		}),
	}
	trips.register(command)
	solver.register(command)
	money.register(command)
	command.Flags().StringVar(&page, "html", "", "also write the trip page, as one self-contained `FILE`")
	return command
}

// spareInputs refuses an output that is one of the inputs.
func spareInputs(output string, inputs []string) error {
	target, _ := os.Stat(output) // one that does not exist is the same as none
	for _, input := range inputs {
		if source, err := os.Stat(input); err == nil && target != nil && os.SameFile(source, target) {
			return usagef("%s is an input, and would be overwritten; choose another name", output)
		}
	}
	return nil
}

func writePage(path string, t placedTrip, result *report.Trip) error {
	var page bytes.Buffer
	identity := analytics.Identity{
		StartTime: result.Analysis.StartTime, Driver: t.Driver, Locomotive: t.Locomotive, TrainNumber: t.TrainNumber, Source: filepath.Base(t.path),
	}
	if err := web.WriteTrip(&page, identity, result); err != nil {
		return err
	}
	return os.WriteFile(path, page.Bytes(), 0o644)
}

func (s *summary) analysis(a *report.Analysis) {
	s.forces(&a.Forces)
	s.line("\n%s", a.Verdict())
	for _, advice := range a.Advice {
		s.line("  %s", advice.Text)
	}
	leftOut := map[string]int{}
	var reasons []string
	for _, leg := range a.Legs {
		if leftOut[leg.Reason]++; leg.Reason != "" && leftOut[leg.Reason] == 1 {
			reasons = append(reasons, leg.Reason)
		}
	}
	for _, reason := range reasons {
		s.line("Left out %d of %s: %s.", leftOut[reason], phrase.Count(len(a.Legs), "leg"), reason)
	}
}
