package main

import (
	"context"
	"os"
	"time"

	"github.com/spf13/cobra"

	"github.com/drawbar-rail/drawbar/analytics"
	"github.com/drawbar-rail/drawbar/cmd/drawbar/internal/demo"
	"github.com/drawbar-rail/drawbar/cmd/drawbar/internal/site"
)

func demoCommand(c *console) *cobra.Command {
	var p processing
	var address string
	var once bool
	command := &cobra.Command{
		Use:     "demo",
		Short:   "Simulate a small depot, run it through the whole pipeline, and serve the pages",
		Long:    "Simulate a small depot, run it through the whole pipeline, and serve the pages. Its trips are of the last six days.\nIt uses Kafka or a ClickHouse server only if a flag names one.",
		Example: "  drawbar demo",
		Args:    cobra.NoArgs,
		RunE: interruptible(func(ctx context.Context, _ []string) (err error) {
			// The log is never edited, so simulated trips stay out of the usual stores.
			for _, variable := range []string{"DRAWBAR_KAFKA", "DRAWBAR_CLICKHOUSE", "DRAWBAR_CLICKHOUSE_CLUSTER"} {
				_ = os.Unsetenv(variable) // it fails only for a name that no variable can have
			}
			if p.data == "" && os.Getenv("DRAWBAR_DATA") == "" {
				if p.data, err = os.MkdirTemp("", "drawbar-demo-"); err != nil {
					return err
				}
				defer func() { _ = os.RemoveAll(p.data) }()
			}
			return listen(ctx, c, address, func(at *site.Site) error {
				c.tell("Starting ClickHouse...")
				return p.with(ctx, c, func(s stores) error {
					listing, err := p.demo(ctx, c, s)
					if err != nil {
						return err
					}
					if once {
						return c.listing(listing)
					}
					p.logFormat = quietLog
					return p.serve(ctx, c, s, at, func(out *summary) {
						out.listing(listing)
						out.line("\nThe simulated depot is served until Ctrl-C at %s", at.URL)
					})
				})
			})
		}),
	}
	p.storeFlags.register(command)
	command.Flags().Lookup("data").Usage = "keep the simulated trips in this data `FOLDER` (default: $DRAWBAR_DATA, or a temporary one)"
	command.Flags().BoolVar(&once, "no-serve", false, "list the trips and end")
	registerListen(command, &address)
	return command
}

func (p *processing) demo(ctx context.Context, c *console, s stores) (analytics.Listing, error) {
	step, finish := c.progress("Simulating trips", demo.Trips)
	err := demo.Record(ctx, s.log, time.Now(), step)
	finish()
	if err == nil {
		err = demo.SetNorm(ctx, s.tables)
	}
	if err == nil {
		err = p.project(ctx, c, s, (*analytics.Worker).CatchUp, demo.Trips)
	}
	if err != nil {
		return analytics.Listing{}, err
	}
	return s.tables.Trips(ctx, analytics.Filter{})
}
