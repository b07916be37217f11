package main

import (
	"context"
	"errors"
	"slices"
	"time"

	"github.com/spf13/cobra"

	"github.com/drawbar-rail/drawbar/analytics"
	"github.com/drawbar-rail/drawbar/ingest/eventlog"
	"github.com/drawbar-rail/drawbar/internal/phrase"
)

func statusCommand(c *console) *cobra.Command {
	var flags storeFlags
	var verify bool
	command := &cobra.Command{
		Use:     "status",
		Short:   "Show how far ClickHouse is behind the event log, what has failed, and what is damaged",
		Example: "  drawbar status",
		Args:    cobra.NoArgs,
		RunE: interruptible(func(ctx context.Context, _ []string) (err error) {
			status := analytics.NoStatus()
			if !flags.unused(c) {
				err = flags.withKnown(ctx, c, func(s stores) (err error) {
					if status, err = s.tables.Status(ctx, s.log); err != nil {
						return err
					}
					// A railway's servers are read through only on request.
					if verify || flags.brokers() == "" && flags.dsn() == "" {
						return s.verifyFiles(ctx, c, verify, &status)
					}
					return nil
				})
			}
			if err != nil {
				return err
			}
			return c.result(status, func(s *summary) { s.status(status) })
		}),
	}
	flags.register(command)
	command.Flags().BoolVar(&verify, "verify", false, "compare all of the log and the tables with their checksums, however long that takes")
	return command
}

// verifyFiles reads both stores through, and adds what is damaged to a status. Unless it must be thorough, it stops after a while.
func (s stores) verifyFiles(ctx context.Context, c *console, thorough bool, status *analytics.Status) error {
	const patience = 3 * time.Second
	reading, cancel := context.WithCancel(ctx)
	defer cancel()
	if !thorough {
		defer time.AfterFunc(patience, cancel).Stop()
	}
	err := s.tables.CheckFiles(reading)
	if errors.Is(err, analytics.ErrDamaged) {
		status.Damaged, status.Problems, err = true, append(status.Problems, err.Error()), nil
	}
	var lost []string
	if err == nil {
		err = eventlog.Check(reading, s.log, func(damage error) {
			if !errors.As(damage, new(*eventlog.MissingError)) || len(status.Problems) == 0 { // a lost beginning is listed already
				lost = append(lost, damage.Error())
			}
		})
	}
	if len(lost) > 0 {
		status.Problems = slices.Concat(status.Problems, lost[:min(len(lost), 100)],
			[]string{"the event log is damaged; import a backup to put back what it has lost, and if its file is unsound, " +
				"do that in a new data folder, with an export of this one"})
	}
	if reading.Err() != nil && ctx.Err() == nil {
		c.tell("Only the start of the files was compared with its checksums; --verify reads them all.")
		return nil
	}
	return err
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
	if status.StalledS > 0 {
		s.line("Stalled\tno worker has got any further for %s; start drawbar process or drawbar serve, or see its log",
			time.Duration(status.StalledS)*time.Second)
	}
	trips := status.Trips
	s.line("Trips\t%d analysed, %d running, %d failed, %d withdrawn", trips["analysed"], trips["running"], trips["failed"], trips["withdrawn"])
	if slow := int(trips["analysing"]); slow > 0 {
		s.line("Slow\t%s still being analysed; drawbar trips lists them", phrase.Count(slow, "trip"))
	}
	s.failures(status.Failed)
	for _, problem := range status.Problems {
		s.line("Problem: %s", problem)
	}
}
