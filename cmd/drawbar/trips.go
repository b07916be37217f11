package main

import (
	"cmp"
	"context"
	"time"

	"github.com/spf13/cobra"

	"github.com/drawbar-rail/drawbar/analytics"
	"github.com/drawbar-rail/drawbar/analytics/report"
	"github.com/drawbar-rail/drawbar/ingest/eventlog"
	"github.com/drawbar-rail/drawbar/internal/dates"
	"github.com/drawbar-rail/drawbar/internal/phrase"
	"github.com/drawbar-rail/drawbar/train"
)

func tripsCommand(c *console) *cobra.Command {
	var flags storeFlags
	var filter analytics.Filter
	command := &cobra.Command{
		Use:     "trips",
		Short:   "List the analysed trips, and those that are running or failed",
		Example: "  drawbar trips --driver D17",
		Args:    cobra.NoArgs,
		RunE: interruptible(func(ctx context.Context, _ []string) error {
			if flags.unused(c) {
				return c.listing(analytics.NoTrips())
			}
			return flags.withTables(ctx, c, func(tables *analytics.Store) error {
				listing, err := tables.Trips(ctx, filter)
				if err != nil {
					return err
				}
				if err := flags.warnOfDoubts(ctx, c, tables); err != nil {
					return err
				}
				return c.listing(listing)
			})
		}),
	}
	flags.register(command)
	command.Flags().StringVar(&filter.Driver, "driver", "", "only the trips of this driver's `ID`")
	command.Flags().StringVar(&filter.Depot, "depot", "", "only the trips of this depot's `NAME`")
	return command
}

// warnOfDoubts tells of whatever may make the list wrong or out of date.
// It gives up soon on a log that does not answer, since the tables can be read without it.
func (f *storeFlags) warnOfDoubts(ctx context.Context, c *console, tables *analytics.Store) error {
	const patience = 3 * time.Second
	problems, err := tables.Check(ctx)
	if err != nil {
		return err
	}
	defer func() { c.warn(problems) }()
	if absent := f.needLog() != nil; absent {
		return nil
	}
	ctx, cancel := context.WithTimeout(ctx, patience)
	defer cancel()
	err = f.withLog(ctx, func(log eventlog.Log) error {
		status, err := tables.QuickStatus(ctx, log)
		if err == nil {
			problems = status.Problems // they include those of the check
		}
		if status.Lag > 0 {
			problems = append(problems, "the log has "+phrase.Count(int(status.Lag), "event")+" not yet processed; run drawbar process")
		}
		return err
	})
	if err != nil {
		problems = append(problems, "the list may be out of date, since the event log did not answer: "+err.Error())
	}
	return nil
}

func (c *console) listing(l analytics.Listing) error {
	return c.result(l, func(s *summary) { s.listing(l) })
}

func (s *summary) listing(l analytics.Listing) {
	if len(l.Trips) == 0 {
		s.line("No analysed trips.")
	} else {
		s.line("Trip\tStart\tDriver\tkm\tkWh\tSaving\tDraft kN\tBuff kN\tRun-ins")
	}
	for _, t := range l.Trips {
		remark := ""
		if t.ForceConfidence == report.Low && t.RunIns > 0 {
			remark = " possible"
		}
		if t.Simulated {
			remark += " (simulated)"
		}
		s.line("%s\t%s\t%s\t%s\t%s\t%s\t%s\t%s\t%d%s", t.ID, dates.Format(t.StartTime, "2006-01-02 15:04"), cmp.Or(t.Driver, "-"), phrase.Number(t.DistanceKM),
			phrase.Number(t.EnergyKWh), phrase.Percent(t.SavingPercent), phrase.Number(t.MaxDraftKN), phrase.Number(t.MaxBuffKN), t.RunIns, remark)
	}
	if len(l.Trips) > 1 {
		s.line("In all, %s kWh or %s could have been saved over the %s km compared.",
			phrase.Number(l.Total.SavingKWh), phrase.Percent(l.Total.SavingPercent), phrase.Number(l.Total.ComparedKM))
	}
	for _, t := range l.Running {
		place := ""
		if t.PositionM != nil {
			place = ", at km " + phrase.Number(*t.PositionM/train.Kilometre)
		}
		s.line("Trip %s is running: %s%s, last heard at %s", t.ID, phrase.Count(int(t.Samples), "sample"), place, t.LastHeard.Local().Format(time.DateTime))
	}
	for _, t := range l.Analysing {
		s.line("Trip %s from %s takes long to analyse, and has no results yet", t.ID, cmp.Or(t.Source, "an unknown source"))
	}
	s.failures(l.Failed)
}

func (s *summary) failures(failed []analytics.Failure) {
	for _, t := range failed {
		s.line("Trip %s from %s could not be analysed: %s", t.ID, cmp.Or(t.Source, "an unknown source"), t.Reason)
	}
}
