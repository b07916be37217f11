package main

import (
	"context"
	"time"

	"github.com/spf13/cobra"

	"github.com/drawbar-rail/drawbar/analytics"
	"github.com/drawbar-rail/drawbar/ingest/eventlog"
)

// tally counts the trips of a processing.
type tally struct {
	Analysed int `json:"analysed"`
	Failed   int `json:"failed"`
}

func processCommand(c *console) *cobra.Command {
	var flags storeFlags
	var follow bool
	command := &cobra.Command{
		Use:     "process",
		Short:   "Bring ClickHouse up to date with the event log",
		Example: "  drawbar process",
		Args:    cobra.NoArgs,
		RunE: interruptible(func(ctx context.Context, _ []string) error {
			if !follow && flags.empty(c) {
				return c.tally(tally{})
			}
			return flags.with(ctx, c, func(s stores) error {
				if follow {
					return c.tally(s.follow(ctx, c))
				}
				done, err := s.project(ctx, c, s.tables.Process, -1)
				if err != nil {
					return err
				}
				return c.tally(done)
			})
		}),
	}
	flags.register(command)
	command.Flags().BoolVar(&follow, "follow", false, "keep processing new events until interrupted")
	return command
}

func (c *console) tally(t tally) error {
	return c.result(t, func(s *summary) { s.line("Analysed %s; %d failed.", count(t.Analysed, "trip"), t.Failed) })
}

func (t *tally) note(c *console, outcome analytics.Outcome) {
	if outcome.Failure == "" {
		t.Analysed++
		return
	}
	t.Failed++
	c.tell("warning: trip %s could not be analysed: %s", outcome.TripID, outcome.Failure)
}

type projection func(context.Context, *eventlog.Log, func(analytics.Outcome)) error

func (s stores) project(ctx context.Context, c *console, run projection, trips int) (done tally, err error) {
	step, finish := c.progress("Analysing trips", trips)
	defer finish()
	err = run(ctx, s.log, func(outcome analytics.Outcome) {
		step()
		done.note(c, outcome)
	})
	return done, err
}

// follow processes until it is interrupted. A fault is reported once, and tried again.
func (s stores) follow(ctx context.Context, c *console) (done tally) {
	const interval = 500 * time.Millisecond
	reported := ""
	for {
		err := s.tables.Process(ctx, s.log, func(outcome analytics.Outcome) {
			if done.note(c, outcome); outcome.Failure == "" {
				c.tell("Analysed trip %s", outcome.TripID)
			}
		})
		if err == nil {
			reported = ""
		} else if ctx.Err() == nil && err.Error() != reported {
			reported = err.Error()
			c.tell("warning: %s; trying again", reported)
		}
		select {
		case <-ctx.Done():
			return done
		case <-time.After(interval):
		}
	}
}
