package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"time"

	"github.com/spf13/cobra"

	"github.com/drawbar-rail/drawbar/cmd/drawbar/internal/secret"
	"github.com/drawbar-rail/drawbar/ingest/eventlog"
	"github.com/drawbar-rail/drawbar/ingest/recorder"
	"github.com/drawbar-rail/drawbar/internal/inputs"
	"github.com/drawbar-rail/drawbar/internal/option"
	"github.com/drawbar-rail/drawbar/internal/phrase"
	"github.com/drawbar-rail/drawbar/internal/serialport"
	"github.com/drawbar-rail/drawbar/train"
)

// recording is one run of the record command.
type recording struct {
	stores                  storeFlags
	model                   inputs.Model
	reading                 inputs.Logs
	logFormat               logFormatFlag
	server, depot           string
	trip                    train.Trip
	every, endAfter, linger option.Duration
	baud                    int
	acknowledge             bool
}

func recordCommand(c *console) *cobra.Command {
	var r recording
	command := &cobra.Command{
		Use:   "record [DEVICE] --route FILE --train FILE",
		Short: "Record live samples on board, and forward them whenever there is a link",
		Long: "Read JSON Lines, CSV or NMEA from standard input, a file or a device. Each sample is made durable in the data folder,\n" +
			"and forwarded to --kafka, to --server, or else to the folder's own event log. The end of the input ends the trip.\n" +
			"A device that is unplugged, or not there yet, is opened when it appears.",
		Example: "  drawbar record examples/trip.csv --route examples/route.yaml --train examples/train.yaml --locomotive VL10-1204",
		Args:    cobra.MaximumNArgs(1),
		RunE:    interruptible(func(ctx context.Context, args []string) error { return r.run(ctx, c, args) }),
	}
	r.stores.register(command)
	r.model.Register(command.Flags())
	r.logFormat.register(command)
	flags := command.Flags()
	flags.StringVar(&r.server, "server", "", "forward to drawbar serve at this `URL`, with $DRAWBAR_WRITE_TOKEN")
	flags.StringVar(&r.trip.Locomotive, "locomotive", "", "this locomotive's `NUMBER`, as its own downloads give it")
	flags.StringVar(&r.trip.Driver, "driver", "", "the driver's `ID`, not a name (default: the samples' own)")
	flags.StringVar(&r.trip.TrainNumber, "train-number", "", "the train's `NUMBER` (default: the samples' own)")
	flags.StringVar(&r.depot, "depot", "", "the depot's `NAME`")
	flags.Var(&r.reading.Columns, "column", "map a heading or a key, or a column by its number, as in speed_mph=3 (repeatable)")
	flags.StringVar(&r.reading.Mapping.Timezone, "timezone", "", "the `ZONE` of timestamps that state none (default UTC)")
	flags.StringVar(&r.reading.Mapping.DateOrder, "date-order", "", "dmy or mdy, for dates that do not show their `ORDER`")
	flags.Var(&r.every, "every", fmt.Sprintf("forward the samples of this much time as one event (default %s)", recorder.DefaultEvery))
	flags.Var(&r.endAfter, "end-after", fmt.Sprintf("end a trip after a stop or a silence this long (default %.0fm)", recorder.DefaultEndAfter.Minutes()))
	flags.Var(&r.linger, "linger", fmt.Sprintf("how long to wait for a link once the input has ended (default %s)", recorder.DefaultLinger))
	flags.IntVar(&r.baud, "baud", 0, "set the serial port to this `SPEED`, such as 9600 (default: leave it as it is)")
	flags.BoolVar(&r.acknowledge, "ack", false, "print how many lines are safe on disk, whenever that grows")
	command.MarkFlagsMutuallyExclusive("server", "kafka")
	return command
}

func (r *recording) run(ctx context.Context, c *console, args []string) (err error) {
	if r.acknowledge && c.json {
		return option.Usagef("--ack and --json both print to standard output; give one")
	}
	path := "-"
	if len(args) == 1 {
		path = args[0]
	}
	if err := serialport.CheckBaud(r.baud); err != nil {
		return option.Usagef("--baud: %v", err)
	}
	if r.baud != 0 && path == "-" {
		return option.Usagef("--baud needs the serial port's name, as in: drawbar record /dev/ttyUSB0 --baud %d", r.baud)
	}
	options, err := r.options(c)
	if err != nil {
		return err
	}
	input := io.NopCloser(c.Stdin)
	if path != "-" {
		opening := recorder.InputOptions{Baud: r.baud, WaitForDevice: true, Logger: options.Logger}
		if input, err = recorder.OpenInputWith(ctx, path, opening); err != nil {
			return err
		}
	}
	defer func() { _ = input.Close() }() // it was only read
	link, err := r.link(ctx)
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, link.Close()) }()
	options.Link = link
	tally, err := recorder.Record(ctx, input, options)
	if err != nil {
		return err
	}
	if tally.Waiting > 0 {
		options.Logger.Warn("events are still on disk, and the next drawbar record forwards them", "events", tally.Waiting)
	}
	if r.acknowledge {
		return nil
	}
	return c.result(tally, func(s *summary) {
		kept := max(tally.Samples-tally.Parked-tally.Damaged, 0) // what was left out may have come in an earlier run
		s.line("Recorded %s in %s.", phrase.Count(kept, "sample"), phrase.Count(len(tally.Trips), "trip"))
		if tally.Parked+tally.Repeats+tally.Unreadable > 0 {
			s.line("Left out: %d taken while parked, %d repeated, and %s.",
				tally.Parked, tally.Repeats, phrase.Count(tally.Unreadable, "unreadable line"))
		}
		if tally.Damaged > 0 {
			s.line("Left out as damaged: %s with an impossible time or motion.", phrase.Count(tally.Damaged, "sample"))
		}
	})
}

func (r *recording) options(c *console) (o recorder.Options, err error) {
	if err := r.reading.Load(); err != nil {
		return o, err
	}
	o = recorder.Options{
		Locomotive: r.trip.Locomotive, Driver: r.trip.Driver, TrainNumber: r.trip.TrainNumber, Depot: r.depot,
		Reading: r.reading.Options, Logger: r.logFormat.logger(c),
		Every: time.Duration(r.every), EndAfter: time.Duration(r.endAfter), Linger: time.Duration(r.linger),
	}
	if o.Route, o.Consist, o.Notes, err = r.model.Both(c.Console); err != nil {
		return o, err
	}
	if c.warn(o.Notes); r.acknowledge {
		o.Acknowledge = func(lines int) { _, _ = fmt.Fprintln(c.out, lines) } // a source that has gone needs no answer
	}
	o.Folder, err = r.stores.folder()
	return o, err
}

type link interface {
	eventlog.Appender
	io.Closer
}

func (r *recording) link(ctx context.Context) (link, error) {
	switch {
	case r.server != "":
		token, tokenErr := secret.Read("DRAWBAR_WRITE_TOKEN")
		secure, err := secret.TLS("DRAWBAR_SERVER")
		if err := errors.Join(tokenErr, err); err != nil {
			return nil, err
		}
		return recorder.NewHTTPLink(r.server, token, secure)
	case r.stores.brokers() != "":
		options, err := r.stores.kafkaOptions()
		return &recorder.KafkaLink{Options: options}, err
	}
	return r.stores.openLog(ctx)
}
