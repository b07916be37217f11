package inputs

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"maps"
	"net/url"
	"path/filepath"
	"slices"
	"strings"
	"sync"

	"github.com/spf13/pflag"

	"github.com/drawbar-rail/drawbar/ingest"
	"github.com/drawbar-rail/drawbar/ingest/eventlog"
	"github.com/drawbar-rail/drawbar/internal/dates"
	"github.com/drawbar-rail/drawbar/internal/option"
	"github.com/drawbar-rail/drawbar/replay"
)

// Ingestion appends the trips of some logs to the event log. Its JSON is what ingest prints, and what an upload is answered with.
type Ingestion struct {
	Stored  []Stored `json:"trips"`
	Refused []string `json:"refused"`

	trips         Trips
	driver, depot string
	console       Console
	openLog       func() (eventlog.Appender, error)
}

// Stored is a trip that is now in the event log.
type Stored struct {
	ID   string `json:"id"`
	File string `json:"file"`
	// New is true too where the log is Kafka, which cannot tell.
	New         bool     `json:"new"`
	Warnings    []string `json:"warnings"`
	Description string   `json:"-"`
}

// Register adds the flags.
func (n *Ingestion) Register(flags *pflag.FlagSet) {
	n.trips.Register(flags)
	flags.StringVar(&n.driver, "driver", "", "the driver's `ID`, not a name: the log is never edited (default: the log's own column)")
	flags.StringVar(&n.depot, "depot", "", "the depot's `NAME`")
}

// Load checks the flags, and reads the route and the train. It must come before Append.
func (n *Ingestion) Load(c Console) error {
	n.console, n.Stored, n.Refused = c, []Stored{}, []string{}
	return n.trips.load(c)
}

// LoadForm stands for the flags and Load, given an upload's fields and the paths of its files. The train's may be empty.
func (n *Ingestion) LoadForm(fields url.Values, routes []string, train string) error {
	// None of these names a file or a store.
	allowed := strings.Fields("driver depot column timezone date-order encoding split-after start start-at start-m direction trip " +
		"locomotives mass-t wagons axles route-column train-column")
	flags := pflag.NewFlagSet("upload", pflag.ContinueOnError)
	n.Register(flags)
	for _, field := range slices.Sorted(maps.Keys(fields)) {
		if !slices.Contains(allowed, field) {
			return fmt.Errorf("there is no field %.100q; beside the files log, route and train there are %s", field, strings.Join(allowed, ", "))
		}
		for _, value := range fields[field] {
			if err := flags.Set(field, value); err != nil {
				return err
			}
		}
	}
	n.trips.routePaths, n.trips.trainPath = routes, train
	return n.Load(Console{})
}

// Append stores the trips of some files and folders. A file or a trip that is at fault is refused, and stops nothing:
// an error is one of the flags or of the event log, which every other file would meet too.
// The log is not opened before the first sound trip, so that bad input leaves nothing behind.
func (n *Ingestion) Append(ctx context.Context, paths []string, openLog func() (eventlog.Appender, error)) error {
	n.openLog = sync.OnceValues(openLog)
	for _, path := range paths {
		for file, fault := range n.trips.files(n.console, path) {
			if fault != nil {
				n.refuse(fault)
				continue
			}
			for _, fault := range file.Faults {
				n.refuse(fault)
			}
			if err := n.appendFile(ctx, file); err != nil {
				return err
			}
		}
	}
	return nil
}

func (n *Ingestion) refuse(fault error) {
	n.Refused = append(n.Refused, fault.Error())
	n.console.tell("refused: %v", fault)
}

func (n *Ingestion) appendFile(ctx context.Context, file logFile) error {
	trips, err := n.trips.narrow(file.path, file.trips)
	if err != nil {
		n.refuse(err)
	}
	for _, t := range trips {
		placed, err := n.trips.place(n.console, t)
		if option.IsUsage(err) {
			return err
		} else if err != nil {
			n.refuse(err)
		}
		for _, p := range placed {
			if err := n.appendTrip(ctx, p); err != nil {
				return err
			}
		}
	}
	return nil
}

func (n *Ingestion) appendTrip(ctx context.Context, t Trip) error {
	made, err := n.trips.Train(&t)
	if option.IsUsage(err) {
		return err
	}
	outline, surveyErr := replay.OutlineTrip(t.Recorded(), t.Route)
	if err := cmp.Or(err, surveyErr); err != nil {
		n.refuse(Named(t.Path, err))
		return nil
	}
	t.Driver = cmp.Or(n.driver, t.Driver)
	submission := ingest.Submission{
		Trip: t.Recorded(), Route: t.Route, Consist: made.Consist, Depot: n.depot,
		Source: filepath.Base(t.Path), FileDate: t.fileDate, StartStated: !n.trips.start.IsZero(), Notes: slices.Concat(made.Warnings, t.Warnings),
	}
	log, err := n.openLog()
	if err != nil {
		return err
	}
	receipt, err := submission.AppendTo(ctx, log)
	if errors.Is(err, eventlog.ErrRefused) {
		n.refuse(Named(t.Path, err))
		return nil
	} else if err != nil {
		return fmt.Errorf("%s: %w; run the command again, which stores nothing twice", t.Path, err)
	}
	warnings := []string{}
	if !receipt.Known {
		warnings = append(warnings, slices.Concat(submission.Notes, outline.Warnings, dateWarnings(outline.Start))...)
		if outline.Start.IsZero() && !dates.Usable(t.fileDate) {
			warnings = append(warnings, "the log has no timestamps, and its file has no usable date; "+undatedMeans+". --start dates such a log")
		}
	}
	for _, difference := range receipt.Differences {
		warnings = append(warnings, "this trip is already stored with another "+difference+", which it keeps; drawbar correct changes it")
	}
	for _, warning := range warnings {
		n.console.tell("warning: %s: %s", t.Path, warning)
	}
	n.Stored = append(n.Stored, Stored{receipt.TripID, t.Path, !receipt.Known, warnings, t.describe(outline)})
	return nil
}
