package main

import (
	"time"

	"github.com/spf13/cobra"

	"github.com/drawbar-rail/drawbar/cmd/drawbar/internal/option"
	"github.com/drawbar-rail/drawbar/ingest/triplog"
	"github.com/drawbar-rail/drawbar/internal/parse"
)

// logFlags say how trip logs are read.
type logFlags struct {
	// mapping says how to read one recorder's logs. It holds --column, --timezone, --date-order and --encoding, which
	// drawbar inspect can save under a name. Once [logFlags.options] has run, it also includes the saved mapping that
	// --mapping names.
	mapping      triplog.Mapping
	savedMapping string
	splitAfter   option.Duration
	start        string
}

func (f *logFlags) register(command *cobra.Command) {
	flags := command.Flags()
	flags.Var(f.columns(), "column",
		"say which heading holds a quantity, as in speed_mph=Vel (repeatable); speed_mph= alone ignores the quantity")
	flags.StringVar(&f.savedMapping, "mapping", "", "use the mapping saved under this `NAME`")
	flags.StringVar(&f.mapping.Timezone, "timezone", "",
		"the `ZONE` of timestamps that state none, as in Europe/Berlin or +05:30")
	flags.StringVar(&f.mapping.DateOrder, "date-order", "", "dmy, mdy or ymd, for dates that do not show their `ORDER`")
	flags.StringVar(&f.mapping.Encoding, "encoding", "", "the text's `ENCODING`, if it is not detected")
	flags.Var(&f.splitAfter, "split-after", "start a new trip after a stop this long, as in 2h")
	flags.StringVar(&f.start, "start", "",
		"the `TIME` at which a log without timestamps starts, as in 2025-02-19T08:00")
}

// columns is the value of the flag --column.
func (f *logFlags) columns() *option.Columns { return (*option.Columns)(&f.mapping.Columns) }

// options gives the options for reading logs, and the start time for a log that has no timestamps. If a saved mapping
// is named, it supplies whatever the flags leave out.
func (f *logFlags) options() (reading triplog.Options, start time.Time, err error) {
	if f.savedMapping != "" {
		f.mapping, err = f.mapping.Over(f.savedMapping)
		if err != nil {
			return reading, start, err
		}
	}
	zone, err := parse.Zone(f.mapping.Timezone)
	if err != nil {
		return reading, start, option.Usagef("--timezone: %v", err)
	}
	start, err = parse.Time(f.start, zone)
	if err != nil {
		return reading, start, option.Usagef("--start: %v", err)
	}
	return triplog.Options{
		Columns:    f.mapping.Columns,
		Zone:       zone,
		DateOrder:  f.mapping.DateOrder,
		Encoding:   f.mapping.Encoding,
		SplitAfter: time.Duration(f.splitAfter),
	}, start, nil
}
