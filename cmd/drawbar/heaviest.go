package main

import (
	"context"

	"github.com/spf13/cobra"

	"github.com/drawbar-rail/drawbar/cmd/drawbar/internal/planning"
	"github.com/drawbar-rail/drawbar/internal/option"
	"github.com/drawbar-rail/drawbar/optimizer"
	"github.com/drawbar-rail/drawbar/train"
)

func heaviestCommand(c *console) *cobra.Command {
	var run runFlags
	speed := option.Between(1, 300)
	command := &cobra.Command{
		Use:     "heaviest --route FILE --train FILE",
		Short:   "Find the heaviest train that a line allows",
		Example: "  drawbar heaviest --route examples/route.yaml --train examples/2te116.yaml --design-kmh 24.2",
		Args:    cobra.NoArgs,
		RunE: run.action(c, func(body *train.Body, request optimizer.Request) (planning.Result, error) {
			return planning.StudyHaulage(context.Background(), body, request, speed.Value*train.KMH)
		}),
	}
	run.register(command, "prices", "time")
	command.Flags().Var(&speed, "design-kmh", "a speed that the train must hold on the ruling gradient")
	return command
}
