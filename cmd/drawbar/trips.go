package main

import (
	"cmp"
	"context"

	"github.com/spf13/cobra"

	"github.com/drawbar-rail/drawbar/analytics"
	"github.com/drawbar-rail/drawbar/analytics/report"
)

func tripsCommand(c *console) *cobra.Command {
	var flags storeFlags
	var filter analytics.Filter
	command := &cobra.Command{
		Use:     "trips",
		Short:   "List the analysed trips, and those that failed",
		Example: "  drawbar trips --driver D17",
		Args:    cobra.NoArgs,
		RunE: interruptible(func(ctx context.Context, _ []string) error {
			if flags.empty(c) {
				return c.listing(analytics.Listing{Trips: []analytics.Summary{}, Failed: []analytics.Failure{}})
			}
			return flags.with(ctx, c, func(s stores) error {
				pending, err := s.tables.Pending(ctx, s.log)
				if err != nil {
					return err
				}
				if pending > 0 {
					c.tell("warning: the log has %s not yet processed; run drawbar process", count(int(pending), "event"))
				}
				listing, err := s.tables.Trips(ctx, filter)
				if err != nil {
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
		s.line("%s\t%s\t%s\t%s\t%s\t%s\t%s\t%s\t%d%s", t.ID, t.StartTime.Format("2006-01-02 15:04"), cmp.Or(t.Driver, "-"), number(t.DistanceKM),
			number(t.EnergyKWh), report.Percent(t.SavingPercent), number(t.MaxDraftKN), number(t.MaxBuffKN), t.RunIns, remark)
	}
	if len(l.Trips) > 1 {
		s.line("In all, %s kWh or %s could have been saved over the %s km compared.",
			number(l.Total.SavingKWh), report.Percent(l.Total.SavingPercent), number(l.Total.ComparedKM))
	}
	for _, t := range l.Failed {
		s.line("Trip %s from %s could not be analysed: %s", t.ID, t.Source, t.Reason)
	}
}
