package main

import (
	"io"
	"path/filepath"
	"time"

	"github.com/spf13/cobra"

	"github.com/drawbar-rail/drawbar/analytics"
	"github.com/drawbar-rail/drawbar/analytics/report"
	"github.com/drawbar-rail/drawbar/internal/inputs"
	"github.com/drawbar-rail/drawbar/internal/phrase"
	"github.com/drawbar-rail/drawbar/web"
)

func analyzeCommand(c *console) *cobra.Command {
	var trips inputs.Trips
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
			if err := spareInputs(page, append(trips.Paths(), args...)); err != nil {
				return err
			}
			t, consist, err := trips.One(c.Console, args[0])
			if err != nil {
				return err
			}
			result, err := report.Analyze(t.Recorded(), t.Route, consist, solver.options())
			if err != nil {
				return inputs.Named(t.Path, err)
			}
			a := &result.Analysis
			if err := money.checkPrices(a.Supply); err != nil {
				return err
			}
			addInputWarnings(&a.Forces, t.Warnings)
			c.warn(a.Warnings)
			if err := c.save(page, func(w io.Writer) error { return web.WriteTrip(w, identityOf(t, a.StartTime), result) }); err != nil {
				return err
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
	trips.Register(command.Flags())
	solver.register(command)
	money.register(command)
	command.Flags().StringVar(&page, "html", "", "also write the trip page, as one self-contained `FILE`")
	return command
}

// identityOf is what a saved page says of a trip.
func identityOf(t inputs.Trip, start time.Time) analytics.Identity {
	return analytics.Identity{StartTime: start, Driver: t.Driver, Locomotive: t.Locomotive, TrainNumber: t.TrainNumber, Source: filepath.Base(t.Path)}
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
