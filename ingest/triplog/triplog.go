// Package triplog reads trips from recorders' exports, as railways keep them. docs/depot/logs.md says what it understands.
//
// It repairs only what belongs to the file: its units, its clock, its order and its kind of position.
// Judging the samples is left to the replay.
package triplog

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"time"

	"github.com/drawbar-rail/drawbar/ingest/internal/layout"
	"github.com/drawbar-rail/drawbar/ingest/internal/table"
	"github.com/drawbar-rail/drawbar/train"
)

// Options settle what a file leaves open. The zero value suits most files.
type Options struct {
	// Columns gives the heading for a name such as "speed_mph". An empty heading leaves that column unread.
	Columns map[string]string
	// Zone is that of timestamps which state none. Nil takes them as they are written, as if in UTC.
	Zone *time.Location
	// DateOrder is "dmy", "mdy" or "ymd", for dates that do not show it.
	DateOrder string
	// Encoding names the encoding of text. Empty means to detect it.
	Encoding string
	// SplitAfter, if not zero, starts a new trip after a stop or a gap of this length.
	SplitAfter time.Duration
}

// Log is a file as it was understood.
type Log struct {
	// Tables are those that were read, and Trips what they hold: at least one.
	Tables []Table
	Trips  []Trip
	// Warnings say what was assumed, repaired or left out.
	Warnings []string
	// Faults are those of sheets, and of members of an archive, that could not be read, while others could.
	Faults []error
}

// Table says how a sheet, a member of an archive or a plain file was read.
type Table struct {
	// Name is empty for a plain file.
	Name string `json:"name,omitempty"`
	// Format is for a person to read, as "text in UTF-8, separated by commas".
	Format string `json:"format"`
	// Rows counts those that were taken.
	Rows int `json:"rows"`
	// Columns were read. Ignored are the headings of the others.
	Columns []Column `json:"columns"`
	Ignored []string `json:"ignored_columns"`
}

// Column says what a heading was taken to mean.
type Column struct {
	// Heading is as the file writes it. Name, such as "speed", and Unit, such as "km/h", are drawbar's own.
	Heading string `json:"heading"`
	Name    string `json:"name"`
	Unit    string `json:"unit,omitempty"`
	// Inferred says that the unit is not stated, and was told from the values.
	Inferred bool `json:"unit_inferred,omitempty"`
}

// Basis is what a trip's positions are measured from.
type Basis string

// The bases. Only OnRoute can be replayed; [Trip.Place] converts the others.
const (
	OnRoute     Basis = "route"
	Odometer    Basis = "odometer"    // distance from the trip's first row
	Coordinates Basis = "coordinates" // the same, along its latitudes and longitudes
)

// Trip is one journey of a log.
type Trip struct {
	train.Trip
	// Basis says what its positions are measured from.
	Basis Basis
	// After is the time from the start of a file without timestamps to the start of this trip.
	After time.Duration
	// InWorkbook says that the trip is on a sheet of a workbook, whose other sheets may describe the line.
	InWorkbook bool
	// Mass in kilograms, Axles and Wagons are the train's, where the log has such columns, and otherwise zero.
	Mass          float64
	Axles, Wagons int
}

// Read reads every trip of a file, whose format is told by its content.
func Read(file io.Reader, options Options) (*Log, error) {
	log := &Log{}
	err := eachTable(file, options, tripNeeds, log, func(r *reading) error {
		trips, err := r.trips()
		if err == nil {
			log.Trips = append(log.Trips, trips...)
		}
		return err
	})
	if err != nil {
		return nil, err
	}
	log.dropScraps()
	return log, nil
}

// ReadControls reads a table of time and controls, which needs no position or speed. Its times count from zero as written,
// or from the first row if they are timestamps.
func ReadControls(file io.Reader, options Options) (*train.Samples, []string, error) {
	log := &Log{}
	var controls *train.Samples
	err := eachTable(file, options, controlNeeds, log, func(r *reading) (err error) {
		if controls != nil {
			return errors.New("there is more than one table of controls")
		}
		if ignored := r.describe().Ignored; len(ignored) > 0 {
			r.warn("columns that are no control, and were not read: %q", ignored)
		}
		controls, err = r.controls()
		return err
	})
	return controls, log.Warnings, cmp.Or(err, errors.Join(log.Faults...))
}

// eachTable reads each sheet whose headings meet the needs. Other sheets are passed over, unless there is none that does.
func eachTable(file io.Reader, options Options, needs func(*layout.Layout) error, log *Log, use func(*reading) error) error {
	mapping, err := mappingOf(options.Columns)
	if err != nil {
		return err
	}
	var nearest error // why the likeliest sheet would not do
	best := -1
	err = table.Each(file, table.Options{Headings: mapping, Encoding: options.Encoding}, func(sheet *table.Sheet) error {
		l, err := layoutOf(sheet, mapping)
		if err = cmp.Or(err, needs(l)); err != nil {
			if len(l.Columns) > best && len(sheet.Head) > 0 {
				nearest, best = within(sheet.Name, err), len(l.Columns)
			}
			if sheet.Name != "" && sheet.Separator != 0 {
				log.Faults = append(log.Faults, within(sheet.Name, err))
			}
			return nil
		}
		r, err := readRows(sheet, l, options)
		if err == nil {
			err = use(r)
		}
		if err != nil && sheet.Format == table.Workbook && !errors.As(err, new(table.LimitError)) {
			log.Faults = append(log.Faults, within(sheet.Name, err)) // it may be a summary, beside a sound log
			return nil
		} else if err != nil {
			return err
		}
		r.warnOfGuesses()
		log.Tables = append(log.Tables, r.describe())
		for _, warning := range r.warnings {
			log.Warnings = append(log.Warnings, within(sheet.Name, errors.New(warning)).Error())
		}
		return nil
	}, func(fault *table.MemberError) { log.Faults = append(log.Faults, fault) })
	if err == nil && len(log.Tables) == 0 {
		err = cmp.Or(errors.Join(log.Faults...), nearest, errors.New("the file has no rows"))
	}
	return err
}

func within(name string, err error) error {
	if name == "" {
		return err
	}
	return fmt.Errorf("%s: %w", name, err)
}
