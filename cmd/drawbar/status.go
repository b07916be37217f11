package main

import (
	"context"

	"github.com/spf13/cobra"

	"github.com/drawbar-rail/drawbar/analytics"
	"github.com/drawbar-rail/drawbar/internal/phrase"
)

func statusCommand(c *console) *cobra.Command {
	var flags storeFlags
	command := &cobra.Command{
		Use:     "status",
		Short:   "Show how far ClickHouse is behind the event log, and what has failed",
		Example: "  drawbar status",
		Args:    cobra.NoArgs,
		RunE: interruptible(func(ctx context.Context, _ []string) (err error) {
			status := analytics.NoStatus()
			if !flags.unused(c) {
				err = flags.withKnown(ctx, c, func(s stores) (err error) {
					status, err = s.tables.Status(ctx, s.log)
					return err
				})
			}
			if err != nil {
				return err
			}
			return c.result(status, func(s *summary) { s.status(status) })
		}),
	}
	flags.register(command)
	return command
}

func (s *summary) status(status analytics.Status) {
	total, behind := 0, 0
	for _, p := range status.Partitions {
		if total += int(p.End); p.Reached < p.End {
			behind++
		}
	}
	s.line("Log\t%s in %s", phrase.Count(total, "event"), phrase.Count(len(status.Partitions), "partition"))
	if status.Lag == 0 {
		s.line("Lag\tnone")
	} else {
		s.line("Lag\t%s not yet processed, in %s", phrase.Count(int(status.Lag), "event"), phrase.Count(behind, "partition"))
	}
	trips := status.Trips
	s.line("Trips\t%d analysed, %d running, %d failed, %d withdrawn", trips["analysed"], trips["running"], trips["failed"], trips["withdrawn"])
	s.failures(status.Failed)
	for _, problem := range status.Problems {
		s.line("Problem: %s", problem)
	}
}
