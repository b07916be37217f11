package main

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"os"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"github.com/drawbar-rail/drawbar/ingest/triplog"
	"github.com/drawbar-rail/drawbar/internal/phrase"
	"github.com/drawbar-rail/drawbar/replay"
	"github.com/drawbar-rail/drawbar/train"
)

// logFlags say how logs are read.
type logFlags struct {
	columns     columnsFlag
	mapping     triplog.Mapping
	mappingName string
	splitAfter  durationFlag
	start       string

	options triplog.Options
	date    time.Time
}

func (f *logFlags) register(command *cobra.Command) {
	flags := command.Flags()
	flags.Var(&f.columns, "column", "map a heading that is not recognised, as in speed_mph=Vel (repeatable); NAME= leaves a column unread")
	flags.StringVar(&f.mappingName, "mapping", "", "use the mapping saved under this `NAME`")
	flags.StringVar(&f.mapping.Timezone, "timezone", "", "the `ZONE` of timestamps that state none, as in Europe/Berlin or +05:30")
	flags.StringVar(&f.mapping.DateOrder, "date-order", "", "dmy, mdy or ymd, for dates that do not show their `ORDER`")
	flags.StringVar(&f.mapping.Encoding, "encoding", "", "the text's `ENCODING`, if it is not detected")
	flags.Var(&f.splitAfter, "split-after", "start a new trip after a stop this long, as in 2h")
	flags.StringVar(&f.start, "start", "", "the `TIME` at which a log without timestamps starts, as in 2025-02-19T08:00")
}

// prepare must come before read.
func (f *logFlags) prepare() (err error) {
	if f.mapping.Columns = f.columns; f.mappingName != "" {
		if f.mapping, err = f.mapping.Over(f.mappingName); err != nil {
			return err
		}
	}
	f.options = triplog.Options{
		Columns: f.mapping.Columns, DateOrder: f.mapping.DateOrder, Encoding: f.mapping.Encoding, SplitAfter: time.Duration(f.splitAfter),
	}
	if f.options.Zone, err = zoneNamed(f.mapping.Timezone); err != nil {
		return err
	}
	f.date, err = instantOf("--start", f.start, cmp.Or(f.options.Zone, time.UTC))
	return err
}

// loggedTrip is a trip with where it came from.
type loggedTrip struct {
	triplog.Trip
	path     string
	fileDate time.Time
	warnings []string
}

func (f *logFlags) read(c *console, path string) (log *triplog.Log, trips []loggedTrip, err error) {
	err = c.open(path, func(file io.Reader) (err error) {
		log, err = triplog.Read(file, f.options)
		return err
	})
	if err != nil {
		return nil, nil, err
	}
	fileDate := time.Now()
	if info, err := os.Stat(path); err == nil {
		fileDate = info.ModTime()
	}
	for i := range log.Faults {
		log.Faults[i] = named(path, log.Faults[i])
	}
	for _, trip := range log.Trips {
		if !trip.Start.IsZero() && !f.date.IsZero() {
			return nil, nil, fmt.Errorf("%s has timestamps of its own, so --start does not apply; --timezone gives their zone", path)
		}
		if !f.date.IsZero() {
			trip.Start = f.date.Add(trip.After - log.Trips[0].After)
		}
		trips = append(trips, loggedTrip{trip, path, fileDate, log.Warnings})
	}
	return log, trips, nil
}

// readAll reads a file or a folder. A file that cannot be read goes to skipped, unless it is the only one.
func (f *logFlags) readAll(c *console, path string, visit func(*triplog.Log, []loggedTrip) error, skipped func(error)) error {
	files, err := triplog.Files(path)
	if err != nil {
		return err
	}
	for _, file := range files {
		log, trips, err := f.read(c, file)
		if err != nil && file == path {
			return err
		} else if err != nil {
			skipped(err)
			continue
		}
		for _, fault := range log.Faults {
			skipped(fault)
		}
		if err := visit(log, trips); err != nil {
			return err
		}
	}
	return nil
}

// choose picks the trip with a number from 1. With none given there must be only one.
func choose(trips []loggedTrip, number int) (loggedTrip, error) {
	const mostListed = 50
	switch {
	case len(trips) == 0:
		return loggedTrip{}, errors.New("no trip could be read")
	case number == 0 && len(trips) == 1:
		return trips[0], nil
	case number >= 1 && number <= len(trips):
		return trips[number-1], nil
	}
	listing := []string{fmt.Sprintf("the log has %s; choose one with --trip N:", phrase.Count(len(trips), "trip"))}
	for i, t := range trips[:min(len(trips), mostListed)] {
		outline, err := replay.Survey(&t.Trip.Trip, nil)
		text := describeTrip(t.Trip, outline)
		if err != nil {
			text = err.Error()
		}
		listing = append(listing, fmt.Sprintf("  %d  %s", i+1, text))
	}
	return loggedTrip{}, errors.New(strings.Join(listing, "\n"))
}

func describeTrip(t triplog.Trip, o replay.Outline) string {
	var facts []string
	if t.TrainNumber != "" {
		facts = append(facts, "train "+t.TrainNumber)
	}
	if !o.Start.IsZero() {
		facts = append(facts, o.Start.Format(time.DateTime))
	}
	if t.Basis == triplog.OnRoute {
		facts = append(facts, fmt.Sprintf("km %.1f to %.1f", o.From/train.Kilometre, o.To/train.Kilometre))
	}
	return strings.Join(append(facts, fmt.Sprintf("%.2f km in %s, at up to %.0f km/h", o.Distance/train.Kilometre, phrase.Clock(o.Duration), o.MaxSpeed/train.KMH)), ", ")
}
