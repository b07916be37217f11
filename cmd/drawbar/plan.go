package main

import (
	"fmt"
	"slices"
	"time"

	"github.com/spf13/cobra"

	"github.com/drawbar-rail/drawbar/analytics/report"
	"github.com/drawbar-rail/drawbar/optimizer"
	"github.com/drawbar-rail/drawbar/train"
)

func planCommand(c *console) *cobra.Command {
	var model modelFlags
	var date string
	runTime, from, to, entry, exit := between(0.001, 3e6), anyPosition(), anyPosition(), between(0, 500), between(0, 500)
	command := &cobra.Command{
		Use:     "plan --route FILE --train FILE",
		Short:   "Find the run of least energy in a given time, or the fastest",
		Example: "  drawbar plan --route examples/route.yaml --train examples/train.yaml --from-m 1500 --to-m 21500 --time 1400",
		Args:    cobra.NoArgs,
		RunE: action(func([]string) error {
			departure, err := instantOf("--start", date, time.UTC)
			if err != nil {
				return err
			}
			route, consist, warnings, err := model.both(c)
			if err != nil {
				return err
			}
			if departure.IsZero() && slices.ContainsFunc(route.Restrictions, train.Restriction.Dated) {
				warnings = append(warnings, "the route's dated restrictions were not applied; give --start")
			}
			first, last := from.or(route.Start()), to.or(route.End)
			track, err := trackBetween(route.During(departure, time.Duration(runTime.value)*time.Second), first, last)
			if err != nil {
				return err
			}
			body := train.NewBody(consist, track)
			trajectory, err := optimizer.Plan(body, optimizer.Request{
				From: track.Along(first), To: track.Along(last), Time: runTime.value, EntrySpeed: entry.value * train.KMH, ExitSpeed: exit.value * train.KMH,
			})
			if err != nil {
				return err
			}
			plan := report.OfPlan(body, trajectory)
			plan.Warnings = append(plan.Warnings, warnings...)
			c.warn(plan.Warnings)
			return c.result(plan, func(s *summary) { s.plan(&plan) })
		}),
	}
	model.register(command)
	flags := command.Flags()
	flags.Var(&runTime, "time", "the running time in seconds (default: the fastest run)")
	flags.Var(&from, "from-m", "where the head starts (default: the route's start)")
	flags.Var(&to, "to-m", "where it ends, which may be a lower position (default: the route's end)")
	flags.Var(&entry, "start-kmh", "the speed at the start (default: at rest)")
	flags.Var(&exit, "end-kmh", "the speed at the end (default: at rest)")
	flags.StringVar(&date, "start", "", "the `TIME` of departure, which decides the temporary restrictions")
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

func (s *summary) plan(p *report.Plan) {
	const most = 40
	s.line("Running time\t%s (%.1f s) over %s km", clock(p.RunTimeS), p.RunTimeS, number(p.DistanceKM))
	s.line("Energy\t%s kWh from the source, %s kWh at the wheels", number(p.EnergyKWh), number(p.WheelEnergyKWh))
	s.line("\nFrom km\tAfter\tAt km/h\tRegime")
	phases := p.Phases()
	for _, point := range phases[:min(len(phases), most)] {
		s.line("%.2f\t%s\t%.0f\t%s", point.PositionM/train.Kilometre, clock(point.TimeS), point.SpeedKMH, point.Regime)
	}
	if len(phases) > most {
		s.line("and %d more; --json has the whole trajectory", len(phases)-most)
	}
}
