package main

import (
	"context"

	"github.com/spf13/cobra"

	"github.com/drawbar-rail/drawbar/analytics"
	"github.com/drawbar-rail/drawbar/cmd/drawbar/internal/option"
	"github.com/drawbar-rail/drawbar/cmd/drawbar/internal/site"
)

// processCommand runs a worker, which turns the log's events into the tables' rows. It stops when the tables are up to
// date, or with --follow when it is interrupted.
func processCommand(c *console) *cobra.Command {
	var worker workerRun
	var follow bool
	var address string
	command := &cobra.Command{
		Use:   "process",
		Short: "Bring ClickHouse up to date with the event log",
		Long: "Bring ClickHouse up to date with the event log. " +
			"Any number of workers with --follow share a Kafka log between them.",
		Example: "  drawbar process",
		Args:    cobra.NoArgs,
		RunE: interruptible(func(ctx context.Context, _ []string) error {
			switch {
			case follow:
				return keepProcessing(ctx, c, &worker, address)
			case address != "":
				return option.Usagef("--listen goes with --follow")
			}
			return worker.runOnce(ctx, c, (*analytics.Worker).CatchUp)
		}),
	}
	worker.register(command)
	flags := command.Flags()
	flags.BoolVar(&follow, "follow", false, "keep processing new events until interrupted")
	flags.StringVar(&address, "listen", "", "with --follow: serve /metrics, /healthz and /readyz at this `ADDRESS`")
	return command
}

// keepProcessing processes new events until the context ends. If an address is given, it serves the metrics and the
// health checks there.
func keepProcessing(ctx context.Context, c *console, worker *workerRun, address string) error {
	var webSite *site.Site
	if address != "" {
		var err error
		webSite, err = site.Open(ctx, address, c.tell)
		if err != nil {
			return err
		}
		defer webSite.Close()
	}
	if err := worker.followWhenReachable(ctx, c, webSite); err != nil {
		return err
	}
	return worker.printProcessed(c)
}
