package main

import (
	"context"

	"github.com/spf13/cobra"

	"github.com/drawbar-rail/drawbar/cmd/drawbar/internal/planning"
	"github.com/drawbar-rail/drawbar/internal/phrase"
	"github.com/drawbar-rail/drawbar/optimizer"
	"github.com/drawbar-rail/drawbar/train"
)

func planCommand(c *console) *cobra.Command {
	var run runFlags
	command := &cobra.Command{
		Use:     "plan --route FILE --train FILE",
		Short:   "Find the run of least energy in a given time, or the fastest",
		Example: "  drawbar plan --route examples/route.yaml --train examples/train.yaml --from-m 1500 --to-m 21500 --time 1400",
		Args:    cobra.NoArgs,
		RunE: run.action(c, func(body *train.Body, request optimizer.Request) (planning.Result, error) {
			return planning.PlanRun(context.Background(), body, request, run.prices())
		}),
	}
	run.register(command)
	return command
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
