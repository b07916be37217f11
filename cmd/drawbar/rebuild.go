package main

import (
	"context"

	"github.com/spf13/cobra"
)

func rebuildCommand(c *console) *cobra.Command {
	flags := storeFlags{mend: true}
	command := &cobra.Command{
		Use:     "rebuild",
		Short:   "Recompute ClickHouse from the event log",
		Example: "  drawbar rebuild",
		Args:    cobra.NoArgs,
		RunE: interruptible(func(ctx context.Context, _ []string) error {
			if flags.empty(c) {
				return c.tally(tally{})
			}
			return flags.with(ctx, c, func(s stores) error {
				done, err := s.project(ctx, c, s.tables.Rebuild, -1)
				if err != nil {
					return err
				}
				return c.tally(done)
			})
		}),
	}
	flags.register(command)
	return command
}
