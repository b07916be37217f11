package main

import (
	"context"

	"github.com/spf13/cobra"

	"github.com/drawbar-rail/drawbar/analytics"
	"github.com/drawbar-rail/drawbar/cmd/drawbar/internal/site"
	"github.com/drawbar-rail/drawbar/internal/option"
)

func processCommand(c *console) *cobra.Command {
	var p processing
	var follow bool
	var address string
	command := &cobra.Command{
		Use:     "process",
		Short:   "Bring ClickHouse up to date with the event log",
		Long:    "Bring ClickHouse up to date with the event log. Any number of workers with --follow share a Kafka log between them.",
		Example: "  drawbar process",
		Args:    cobra.NoArgs,
		RunE: interruptible(func(ctx context.Context, _ []string) (err error) {
			switch {
			case !follow && address != "":
				return option.Usagef("--listen goes with --follow")
			case !follow:
				err = p.once(ctx, c, (*analytics.Worker).CatchUp)
			case address == "":
				err = p.follow(ctx, c, nil)
			default:
				err = listen(ctx, c, address, func(at *site.Site) error { return p.follow(ctx, c, at) })
			}
			return p.report(c, err)
		}),
	}
	p.register(command)
	command.Flags().BoolVar(&follow, "follow", false, "keep processing new events until interrupted")
	command.Flags().StringVar(&address, "listen", "", "with --follow: serve /metrics, /healthz and /readyz at this `ADDRESS`")
	return command
}
