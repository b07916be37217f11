package main

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/spf13/cobra"

	"github.com/drawbar-rail/drawbar/ingest/eventlog"
	"github.com/drawbar-rail/drawbar/internal/inputs"
	"github.com/drawbar-rail/drawbar/internal/phrase"
)

func ingestCommand(c *console) *cobra.Command {
	var ingestion inputs.Ingestion
	var flags storeFlags
	command := &cobra.Command{
		Use:     "ingest LOG... --route FILE --train FILE",
		Short:   "Append trips to the event log",
		Long:    "Append trips to the event log. LOG is a file, a folder, or - for standard input. A trip that is already there is left as it is.",
		Example: "  drawbar ingest examples/trip.csv --route examples/route.yaml --train examples/train.yaml --driver D17 --depot Alder",
		Args:    cobra.MinimumNArgs(1),
		RunE: interruptible(func(ctx context.Context, args []string) error {
			if err := ingestion.Load(c.Console); err != nil {
				return err
			}
			var log eventlog.Log
			err := ingestion.Append(ctx, args, func() (_ eventlog.Appender, err error) {
				log, err = flags.openLog(ctx)
				return log, err
			})
			if err == nil {
				err = c.ingested(&ingestion)
			}
			if log != nil {
				err = errors.Join(err, log.Close())
			}
			return err
		}),
	}
	ingestion.Register(command.Flags())
	flags.register(command)
	return command
}

// ingested prints the trips that are in the log, and fails if anything was refused.
func (c *console) ingested(n *inputs.Ingestion) error {
	if len(n.Stored) > 0 {
		if err := c.result(n, func(s *summary) { s.stored(n.Stored) }); err != nil {
			return err
		}
	}
	if len(n.Refused) > 0 {
		return fmt.Errorf("%d refused, %s in the log", len(n.Refused), phrase.Count(len(n.Stored), "trip"))
	}
	return nil
}

func (s *summary) stored(trips []inputs.Stored) {
	for _, t := range trips {
		state := "already stored"
		if t.New {
			state = "stored"
		}
		s.line("%s\t%s\t%s\t%s", t.ID, state, t.File, t.Description)
	}
	if slices.ContainsFunc(trips, func(t inputs.Stored) bool { return t.New }) {
		s.line("drawbar process, or a running drawbar serve, analyses them.")
	}
}
