package main

import (
	"github.com/spf13/cobra"

	"github.com/drawbar-rail/drawbar/analytics/report"
	"github.com/drawbar-rail/drawbar/internal/inputs"
	"github.com/drawbar-rail/drawbar/internal/option"
	"github.com/drawbar-rail/drawbar/internal/phrase"
	"github.com/drawbar-rail/drawbar/schemas/ranges"
	"github.com/drawbar-rail/drawbar/train"
)

func makeupCommand(c *console) *cobra.Command {
	var model inputs.Model
	radius := option.Within(train.Range{Least: ranges.Named("radius").Least, Most: 1e5, Unit: "m"})
	command := &cobra.Command{
		Use:   "makeup --train FILE [--route FILE | --radius-m R]",
		Short: "Check a train's make-up against its force limits before it leaves",
		Long: "Try full power, full dynamic brake, a full service stop and an emergency stop on level track, and hold the forces\n" +
			"against the train's limits in the route's sharpest curve. Concerns do not change the exit status.",
		Example: "  drawbar makeup --train examples/mixed-train.yaml --route examples/route.yaml",
		Args:    cobra.NoArgs,
		RunE: action(func([]string) error {
			if err := model.Load(c.Console); err != nil {
				return err
			}
			made, err := model.Train(nil)
			if err != nil {
				return err
			}
			curvature, warnings := 0.0, made.Warnings
			if radius.Given {
				curvature = 1 / radius.Value
			} else if model.HasRoute() {
				route, more, err := model.Route(c.Console, nil)
				if err != nil {
					return err
				}
				curvature, warnings = route.SharpestCurvature(), append(warnings, more...)
			}
			checked, err := report.CheckMakeUp(made.Consist, curvature)
			if err != nil {
				return err
			}
			checked.Warnings = append(checked.Warnings, warnings...)
			c.warn(checked.Warnings)
			return c.result(checked, func(s *summary) { s.makeUp(checked) })
		}),
	}
	model.Register(command.Flags())
	command.Flags().Var(&radius, "radius-m", "the sharpest curve, in place of a route (default: straight track)")
	command.MarkFlagsMutuallyExclusive("route", "radius-m")
	return command
}

func (s *summary) makeUp(m *report.MakeUp) {
	track := "on straight track"
	if m.RadiusM > 0 {
		track = "in a curve of " + phrase.Number(m.RadiusM) + " m"
	}
	s.line("%s, %s t, %s m; %s force limits, %s\n", phrase.Count(m.Vehicles, "vehicle"), phrase.Number(m.MassT), phrase.Number(m.LengthM), m.ForceLimits, track)
	for _, t := range m.Trials {
		if t.Limit != nil {
			s.line("%s\t%s kN of %s at coupler %d\t%.0f %% of the limit (%s)", t.Name(), phrase.Number(t.ForceKN), t.Sense, t.Coupler, t.Limit.Percent, t.Limit.Hazard)
		}
	}
	if len(m.Concerns) == 0 {
		s.line("\nNo concerns.")
		return
	}
	s.line("\nConcerns:")
	for _, concern := range m.Concerns {
		s.line("  %s", concern.Text)
	}
}
