package main

import (
	"context"
	"net"
	"os"

	"github.com/spf13/cobra"

	"github.com/drawbar-rail/drawbar/analytics"
	"github.com/drawbar-rail/drawbar/internal/demo"
)

func demoCommand(c *console) *cobra.Command {
	var flags storeFlags
	var address string
	var once bool
	command := &cobra.Command{
		Use:     "demo",
		Short:   "Simulate a small depot, run it through the whole pipeline, and serve the pages",
		Example: "  drawbar demo",
		Args:    cobra.NoArgs,
		RunE: interruptible(func(ctx context.Context, _ []string) (err error) {
			// The log is never edited, so simulated trips stay out of the usual folder.
			if flags.data == "" && os.Getenv("DRAWBAR_DATA") == "" {
				if flags.data, err = os.MkdirTemp("", "drawbar-demo-"); err != nil {
					return err
				}
				defer func() { _ = os.RemoveAll(flags.data) }()
			}
			return listen(ctx, address, func(listener net.Listener) error {
				c.tell("Starting ClickHouse...")
				return flags.with(ctx, c, func(s stores) error {
					listing, err := s.demo(ctx, c)
					if err != nil {
						return err
					}
					if once {
						return c.listing(listing)
					}
					return s.serve(ctx, c, listener, func(out *summary, url string) {
						out.listing(listing)
						out.line("\nThe simulated depot is served until Ctrl-C at %s", url)
					})
				})
			})
		}),
	}
	command.Flags().StringVar(&flags.data, "data", "", "keep the simulated trips in this data `FOLDER` (default: $DRAWBAR_DATA, or a temporary one)")
	command.Flags().BoolVar(&once, "no-serve", false, "list the trips and end")
	registerListen(command, &address)
	return command
}

func (s stores) demo(ctx context.Context, c *console) (analytics.Listing, error) {
	step, finish := c.progress("Simulating trips", demo.Trips)
	submissions, err := demo.Depot(step)
	finish()
	for i := 0; i < len(submissions) && err == nil; i++ {
		_, err = submissions[i].AppendTo(ctx, s.log)
	}
	if err == nil {
		_, err = s.project(ctx, c, s.tables.Process, demo.Trips)
	}
	if err != nil {
		return analytics.Listing{}, err
	}
	return s.tables.Trips(ctx, analytics.Filter{})
}
