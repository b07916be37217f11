package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"path/filepath"
	"slices"

	"github.com/spf13/cobra"

	"github.com/drawbar-rail/drawbar/ingest"
	"github.com/drawbar-rail/drawbar/ingest/eventlog"
	"github.com/drawbar-rail/drawbar/ingest/triplog"
	"github.com/drawbar-rail/drawbar/internal/phrase"
	"github.com/drawbar-rail/drawbar/replay"
)

// ingestion is one run of the ingest command.
type ingestion struct {
	tripFlags
	storeFlags
	driver, depot string

	console *console
	log     eventlog.Log // opened by the first sound trip, so that bad input leaves nothing behind
	Trips   []ingested   `json:"trips"`
	Refused []string     `json:"refused"`
}

type ingested struct {
	ID   string `json:"id"`
	File string `json:"file"`
	// New is true too where the log is Kafka, which cannot tell.
	New      bool     `json:"new"`
	Warnings []string `json:"warnings"`

	description string
}

func newIngestion(c *console) *ingestion {
	return &ingestion{console: c, Trips: []ingested{}, Refused: []string{}}
}

func ingestCommand(c *console) *cobra.Command {
	n := newIngestion(c)
	command := &cobra.Command{
		Use:     "ingest LOG... --route FILE --train FILE",
		Short:   "Append trips to the event log",
		Long:    "Append trips to the event log. LOG is a file, a folder, or - for standard input. A trip that is already there is left as it is.",
		Example: "  drawbar ingest examples/trip.csv --route examples/route.yaml --train examples/train.yaml --driver D17 --depot Alder",
		Args:    cobra.MinimumNArgs(1),
		RunE:    interruptible(n.run),
	}
	n.register(command)
	n.storeFlags.register(command)
	return command
}

func (n *ingestion) register(command *cobra.Command) {
	n.tripFlags.register(command)
	command.Flags().StringVar(&n.driver, "driver", "", "the driver's `ID`, not a name: the log is never edited (default: the log's own column)")
	command.Flags().StringVar(&n.depot, "depot", "", "the depot's `NAME`")
}

func (n *ingestion) run(ctx context.Context, paths []string) (err error) {
	if err := n.prepare(n.console); err != nil {
		return err
	}
	defer func() {
		if n.log != nil {
			err = errors.Join(err, n.log.Close())
		}
	}()
	if err := n.files(ctx, paths); err != nil {
		return err
	}
	if len(n.Trips) > 0 {
		if err := n.console.result(n, n.summarise); err != nil {
			return err
		}
	}
	if len(n.Refused) > 0 {
		return fmt.Errorf("%d refused, %s in the log", len(n.Refused), phrase.Count(len(n.Trips), "trip"))
	}
	return nil
}

func (n *ingestion) files(ctx context.Context, paths []string) error {
	var stopped error // a fault of the store or of the flags, which every other file would meet too
	for _, path := range paths {
		err := n.readAll(n.console, path, func(_ *triplog.Log, trips []loggedTrip) error {
			stopped = n.file(ctx, trips)
			return stopped
		}, n.refuse)
		if stopped != nil {
			return stopped
		} else if err != nil {
			n.refuse(err)
		}
	}
	return nil
}

func (n *ingestion) refuse(fault error) {
	n.Refused = append(n.Refused, fault.Error())
	n.console.tell("refused: %v", fault)
}

func (n *ingestion) file(ctx context.Context, trips []loggedTrip) error {
	if n.number != 0 {
		chosen, err := choose(trips, n.number)
		if err != nil {
			n.refuse(named(trips[0].path, err))
			return nil
		}
		trips = []loggedTrip{chosen}
	}
	for _, t := range trips {
		placed, err := n.place(n.console, t)
		if errors.As(err, &usageError{}) {
			return err
		} else if err != nil {
			n.refuse(err)
		}
		for _, p := range placed {
			if err := n.store(ctx, p); err != nil {
				return err
			}
		}
	}
	return nil
}

func (n *ingestion) store(ctx context.Context, t placedTrip) error {
	made, err := n.consist(&t.loggedTrip)
	if errors.As(err, &usageError{}) {
		return err
	}
	outline, surveyErr := replay.Survey(&t.Trip.Trip, t.route)
	if err := cmp.Or(err, surveyErr); err != nil {
		n.refuse(named(t.path, err))
		return nil
	}
	t.Driver = cmp.Or(n.driver, t.Driver)
	submission := ingest.Submission{
		Trip: &t.Trip.Trip, Route: t.route, Consist: made.Consist, Depot: n.depot,
		Source: filepath.Base(t.path), FileDate: t.fileDate, StartStated: !n.date.IsZero(), Notes: slices.Concat(made.Warnings, t.warnings),
	}
	if n.log == nil {
		if n.log, err = n.openLog(ctx); err != nil {
			return err
		}
	}
	receipt, err := submission.AppendTo(ctx, n.log)
	if errors.Is(err, eventlog.ErrRefused) {
		n.refuse(named(t.path, err))
		return nil
	} else if err != nil {
		return fmt.Errorf("%s: %w; run the command again, which stores nothing twice", t.path, err)
	}
	warnings := []string{}
	if !receipt.Known {
		warnings = append(warnings, slices.Concat(submission.Notes, outline.Warnings)...)
	}
	for _, difference := range receipt.Differences {
		warnings = append(warnings, "this trip is already stored with another "+difference+", which it keeps; drawbar correct changes it")
	}
	for _, warning := range warnings {
		n.console.tell("warning: %s: %s", t.path, warning)
	}
	n.Trips = append(n.Trips, ingested{receipt.TripID, t.path, !receipt.Known, warnings, describeTrip(t.Trip, outline)})
	return nil
}

func (n *ingestion) summarise(s *summary) {
	for _, t := range n.Trips {
		state := "already stored"
		if t.New {
			state = "stored"
		}
		s.line("%s\t%s\t%s\t%s", t.ID, state, t.File, t.description)
	}
	if slices.ContainsFunc(n.Trips, func(t ingested) bool { return t.New }) {
		s.line("drawbar process, or a running drawbar serve, analyses them.")
	}
}
