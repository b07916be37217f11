package main

import (
	"context"

	"github.com/spf13/cobra"

	"github.com/drawbar-rail/drawbar/cmd/drawbar/internal/planning"
	"github.com/drawbar-rail/drawbar/internal/option"
	"github.com/drawbar-rail/drawbar/optimizer"
	"github.com/drawbar-rail/drawbar/train"
)

func normsCommand(c *console) *cobra.Command {
	var run runFlags
	var histogram massesFlag
	margin := option.Between(0, 100)
	command := &cobra.Command{
		Use:     "norms --route FILE --train FILE",
		Short:   "Work out energy norms by section and train mass",
		Example: "  drawbar norms --route examples/route.yaml --train examples/2te116.yaml --masses-t 2000,3000,4000,5000",
		Args:    cobra.NoArgs,
		RunE: run.action(c, func(body *train.Body, request optimizer.Request) (planning.Result, error) {
			own := body.Consist.WagonMass()
			masses := []float64{own / 2, own * 3 / 4, own, own * 5 / 4}
			if histogram != nil {
				masses = nil
			}
			for _, bar := range histogram {
				if masses = append(masses, bar.Mass); bar.Count != 1 {
					return nil, option.Usagef("--masses-t: norms take no numbers of trains")
				}
			}
			return planning.StudyNorms(context.Background(), body, request, masses, margin.Or(10)/100, run.prices())
		}),
	}
	run.register(command, "time", "start-kmh", "end-kmh")
	command.Flags().Var(&histogram, "masses-t", "masses of the wagons, as in 2000,3000 (default: a half to five quarters of the train's)")
	command.Flags().Var(&margin, "margin-percent", "the running time over the heaviest train's fastest (default 10)")
	return command
}
