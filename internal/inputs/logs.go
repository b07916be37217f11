package inputs

import (
	"cmp"
	"fmt"
	"io"
	"iter"
	"os"
	"strings"
	"time"

	"github.com/spf13/pflag"

	"github.com/drawbar-rail/drawbar/ingest/triplog"
	"github.com/drawbar-rail/drawbar/internal/disk"
	"github.com/drawbar-rail/drawbar/internal/option"
	"github.com/drawbar-rail/drawbar/internal/phrase"
	"github.com/drawbar-rail/drawbar/replay"
	"github.com/drawbar-rail/drawbar/train"
)

// Logs says how logs are read.
type Logs struct {
	Columns option.Columns
	Mapping triplog.Mapping
	// Options are set by Load.
	Options triplog.Options

	mappingName, startText string
	splitAfter             option.Duration
	start                  time.Time
}

// Register adds the flags.
func (f *Logs) Register(flags *pflag.FlagSet) {
	flags.Var(&f.Columns, "column", "map a heading that is not recognised, as in speed_mph=Vel (repeatable); NAME= leaves a column unread")
	flags.StringVar(&f.mappingName, "mapping", "", "use the mapping saved under this `NAME`")
	flags.StringVar(&f.Mapping.Timezone, "timezone", "", "the `ZONE` of timestamps that state none, as in Europe/Berlin or +05:30")
	flags.StringVar(&f.Mapping.DateOrder, "date-order", "", "dmy, mdy or ymd, for dates that do not show their `ORDER`")
	flags.StringVar(&f.Mapping.Encoding, "encoding", "", "the text's `ENCODING`, if it is not detected")
	flags.Var(&f.splitAfter, "split-after", "start a new trip after a stop this long, as in 2h")
	flags.StringVar(&f.startText, "start", "", "the `TIME` at which a log without timestamps starts, as in 2025-02-19T08:00")
}

// Load checks the flags, and lays them over the saved mapping, if one is named.
func (f *Logs) Load() (err error) {
	if f.Mapping.Columns = f.Columns; f.mappingName != "" {
		if f.Mapping, err = f.Mapping.Over(f.mappingName); err != nil {
			return err
		}
	}
	f.Options = triplog.Options{
		Columns: f.Mapping.Columns, DateOrder: f.Mapping.DateOrder, Encoding: f.Mapping.Encoding, SplitAfter: time.Duration(f.splitAfter),
	}
	if f.Options.Zone, err = option.Zone(f.Mapping.Timezone); err != nil {
		return err
	}
	f.start, err = option.Instant("--start", f.startText, cmp.Or(f.Options.Zone, time.UTC))
	return err
}

// Trip is a trip with where it came from.
type Trip struct {
	triplog.Trip
	Path     string
	Warnings []string
	// Route is nil until the trip has been put on one.
	Route    *train.Route
	fileDate time.Time
}

// Recorded is the trip as the model takes it.
func (t *Trip) Recorded() *train.Trip { return &t.Trip.Trip }

func (t *Trip) describe(o replay.Outline) string {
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
	facts = append(facts, fmt.Sprintf("%.2f km in %s, at up to %.0f km/h", o.Distance/train.Kilometre, phrase.Clock(o.Duration), o.MaxSpeed/train.KMH))
	return strings.Join(facts, ", ")
}

// logFile is one file as it was read. Its Faults name it.
type logFile struct {
	*triplog.Log
	path  string
	trips []Trip
}

// files reads a file, or each one of a folder. One that cannot be read has only its path.
func (f *Logs) files(c Console, path string) iter.Seq2[logFile, error] {
	return func(yield func(logFile, error) bool) {
		paths, err := disk.Files(path)
		if err != nil {
			yield(logFile{path: path}, err)
			return
		}
		for _, each := range paths {
			if !yield(f.read(c, each)) {
				return
			}
		}
	}
}

func (f *Logs) read(c Console, path string) (logFile, error) {
	file := logFile{path: path}
	if err := c.Open(path, func(content io.Reader) (err error) {
		file.Log, err = triplog.Read(content, f.Options)
		return err
	}); err != nil {
		return file, err
	}
	fileDate := time.Now()
	if info, err := os.Stat(path); err == nil {
		fileDate = info.ModTime()
	}
	for i := range file.Faults {
		file.Faults[i] = Named(path, file.Faults[i])
	}
	for _, trip := range file.Trips {
		if !f.start.IsZero() {
			if !trip.Start.IsZero() {
				return logFile{path: path}, fmt.Errorf("%s has timestamps of its own, so --start does not apply; --timezone gives their zone", path)
			}
			trip.Start = f.start.Add(trip.After - file.Trips[0].After)
		}
		file.trips = append(file.trips, Trip{Trip: trip, Path: path, Warnings: file.Warnings, fileDate: fileDate})
	}
	return file, nil
}

// all gives every trip of a file or a folder. A file of a folder that cannot be read is only warned of.
func (f *Logs) all(c Console, path string) (trips []Trip, err error) {
	for file, err := range f.files(c, path) {
		if err != nil && file.path == path {
			return nil, err
		} else if err != nil {
			c.tell("warning: %v", err)
			continue
		}
		for _, fault := range file.Faults {
			c.tell("warning: %v", fault)
		}
		trips = append(trips, file.trips...)
	}
	return trips, nil
}
