package main

import (
	"errors"
	"fmt"
	"slices"

	"github.com/spf13/cobra"

	"github.com/drawbar-rail/drawbar/analytics/report"
	"github.com/drawbar-rail/drawbar/internal/phrase"
	"github.com/drawbar-rail/drawbar/replay"
)

func calibrateCommand(c *console) *cobra.Command {
	var trips tripFlags
	command := &cobra.Command{
		Use:   "calibrate LOG... --route FILE --train FILE",
		Short: "Fit mass, resistance and efficiency to trips, and check the declared weight",
		Long: "Fit a mass to each trip, and one resistance and efficiency to them all. A trip needs effort, a notch, an energy or fuel\n" +
			"meter, or line current with voltage. Efficiency is fitted only where there are both controls and a meter.",
		Example: "  drawbar calibrate examples/trip.csv --route examples/route.yaml --train examples/train.yaml",
		Args:    cobra.MinimumNArgs(1),
		RunE: action(func(args []string) error {
			if err := trips.prepare(c); err != nil {
				return err
			}
			var gathered calibrationTrips
			for _, path := range args {
				if err := gathered.read(c, &trips, path); err != nil {
					return err
				}
			}
			fit, err := gathered.Fit()
			if err != nil {
				return errors.Join(append([]error{err}, gathered.unused...)...)
			}
			calibration := report.OfCalibration(fit, gathered.sources)
			for _, reason := range gathered.unused {
				gathered.warnings = append(gathered.warnings, "left out "+reason.Error())
			}
			calibration.Warnings = slices.Insert(calibration.Warnings, 0, gathered.warnings...)
			c.warn(calibration.Warnings)
			return c.result(calibration, func(s *summary) { s.calibration(calibration) })
		}),
	}
	trips.register(command)
	return command
}

// calibrationTrips gathers trips for a fit. One that cannot be used is set aside, and stops nothing.
type calibrationTrips struct {
	replay.Calibrator
	sources, warnings []string
	unused            []error
}

func (g *calibrationTrips) read(c *console, flags *tripFlags, path string) error {
	logged, _, err := flags.all(c, path, false)
	if err == nil && flags.number != 0 {
		var chosen loggedTrip
		chosen, err = choose(logged, flags.number)
		logged, err = []loggedTrip{chosen}, named(path, err)
	}
	if err != nil {
		return err
	}
	for i, t := range logged {
		source := t.path
		if slices.ContainsFunc(slices.Concat(logged[:i], logged[i+1:]), func(other loggedTrip) bool { return other.path == t.path }) {
			source = fmt.Sprintf("%s, trip %d", t.path, i+1)
		}
		made, err := flags.consist(&t)
		if err != nil {
			return err
		}
		placed, err := flags.place(c, t)
		if errors.As(err, &usageError{}) {
			return err
		} else if err != nil {
			g.unused = append(g.unused, err)
		}
		for _, p := range placed {
			if err := g.Add(&p.Trip.Trip, p.route, made.Consist); err != nil {
				g.unused = append(g.unused, named(source, err))
				continue
			}
			g.sources = append(g.sources, source)
			for _, warning := range slices.Concat(made.Warnings, p.warnings) {
				g.warnings = append(g.warnings, source+": "+warning)
			}
		}
	}
	return nil
}

func (s *summary) calibration(c *report.Calibration) {
	s.line("Resistance\t%.2f ± %.2f times the declared", c.ResistanceFactor, c.ResistanceFactorError)
	if c.Efficiency != nil {
		s.line("Efficiency\t%.3f ± %.3f, declared %.3f", *c.Efficiency, c.EfficiencyError, c.Trips[0].DeclaredEfficiency)
	} else {
		s.line("Efficiency\ttaken as declared: to fit it, a trip needs both controls and a meter")
	}
	s.line("\nTrip\tFrom\tDeclared, t\tFitted, t\tMeter, kWh\tModel, kWh\tFitted model, kWh")
	for _, t := range c.Trips {
		meter := "–"
		if t.MeterKWh != nil {
			meter = phrase.Number(*t.MeterKWh)
		}
		s.line("%s\t%s\t%s\t%s ± %.0f\t%s\t%s\t%s", t.Source, t.Evidence, phrase.Number(t.DeclaredMassT), phrase.Number(t.MassT), t.MassErrorT,
			meter, phrase.Number(t.DeclaredModelKWh), phrase.Number(t.FittedModelKWh))
	}
	for _, t := range c.Trips {
		if t.MassContradicted {
			s.line("\nThe motion contradicts the declared weight of %s by %+.0f %%, unless the locomotives or the gradients are not as described.",
				t.Source, 100*(t.MassT/t.DeclaredMassT-1))
		}
	}
}
