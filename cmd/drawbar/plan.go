package main

import (
	"fmt"

	"github.com/spf13/cobra"

	"github.com/drawbar-rail/drawbar/internal/phrase"
	"github.com/drawbar-rail/drawbar/internal/planning"
	"github.com/drawbar-rail/drawbar/train"
)

func planCommand(c *console) *cobra.Command {
	var run runFlags
	command := &cobra.Command{
		Use:     "plan --route FILE --train FILE",
		Short:   "Find the run of least energy in a given time, or the fastest",
		Example: "  drawbar plan --route examples/route.yaml --train examples/train.yaml --from-m 1500 --to-m 21500 --time 1400",
		Args:    cobra.NoArgs,
		RunE: action(func([]string) error {
			if err := run.load(c); err != nil {
				return err
			}
			body, request, err := run.place()
			if err != nil {
				return err
			}
			plan, err := planning.PlanRun(body, request, run.prices())
			if err != nil {
				c.warn(run.warnings) // they may explain the error
				return err
			}
			plan.Warnings = append(plan.Warnings, run.warnings...)
			c.warn(plan.Warnings)
			if err := run.writePage(plan.Sheet, plan.Warnings); err != nil {
				return err
			}
			return c.result(plan, func(s *summary) { s.plan(plan) })
		}),
	}
	run.register(command)
	return command
}

func trackBetween(route *train.Route, from, to float64) (*train.Track, error) {
	for _, position := range []float64{from, to} {
		if !route.Contains(position) {
			return nil, fmt.Errorf("%.10g m is not on the route, which runs from %.10g m to %.10g m", position, route.Start(), route.End)
		}
	}
	if to < from {
		return train.NewTrack(route, train.Falling), nil
	}
	return train.NewTrack(route, train.Rising), nil
}

func (s *summary) plan(p *planning.Plan) {
	const most = 40
	s.line("Running time\t%s (%.1f s) over %s km", phrase.Clock(p.RunTimeS), p.RunTimeS, phrase.Number(p.DistanceKM))
	s.line("Energy\t%s kWh from the source, %s kWh at the wheels", phrase.Number(p.EnergyKWh), phrase.Number(p.WheelEnergyKWh))
	for _, fact := range p.Sheet.Facts {
		s.line("%s\t%s", fact[0], fact[1])
	}
	s.line("\nFrom km\tAfter\tAt km/h\tRegime")
	phases := p.Phases()
	for _, point := range phases[:min(len(phases), most)] {
		s.line("%.2f\t%s\t%.0f\t%s", point.PositionM/train.Kilometre, phrase.Clock(point.TimeS), point.SpeedKMH, point.Regime)
	}
	if len(phases) > most {
		s.line("and %d more; --json has the whole trajectory", len(phases)-most)
	}
}
