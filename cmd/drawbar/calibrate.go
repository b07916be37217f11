package main

import (
	"github.com/spf13/cobra"

	"github.com/drawbar-rail/drawbar/analytics/report"
	"github.com/drawbar-rail/drawbar/internal/inputs"
	"github.com/drawbar-rail/drawbar/internal/phrase"
)

func calibrateCommand(c *console) *cobra.Command {
	var trips inputs.Trips
	command := &cobra.Command{
		Use:   "calibrate LOG... --route FILE --train FILE",
		Short: "Fit mass, resistance and efficiency to trips, and check the declared weight",
		Long: "Fit a mass to each trip, and one resistance and efficiency to them all. A trip needs effort, a notch, an energy or fuel\n" +
			"meter, or line current with voltage. Efficiency is fitted only where there are both controls and a meter.",
		Example: "  drawbar calibrate examples/trip.csv --route examples/route.yaml --train examples/train.yaml",
		Args:    cobra.MinimumNArgs(1),
		RunE: action(func(args []string) error {
			calibration, err := trips.Calibrate(c.Console, args)
			if err != nil {
				return err
			}
			c.warn(calibration.Warnings)
			return c.result(calibration, func(s *summary) { s.calibration(calibration) })
		}),
	}
	trips.Register(command.Flags())
	return command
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
