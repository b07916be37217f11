// Package recorder runs on board. It makes live samples durable on local disk, cuts them into trips,
// and forwards their events whenever there is a link. docs/recorder.md describes it.
package recorder

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"log/slog"
	"time"

	"github.com/drawbar-rail/drawbar/ingest/eventlog"
	"github.com/drawbar-rail/drawbar/ingest/triplog"
	"github.com/drawbar-rail/drawbar/internal/retry"
	"github.com/drawbar-rail/drawbar/train"
)

// What the zero values of [Options] mean.
const (
	DefaultEvery    = 10 * time.Second
	DefaultEndAfter = 30 * time.Minute
	DefaultLinger   = 30 * time.Second
)

// Options set a recorder up.
type Options struct {
	// Folder holds what has not been forwarded yet.
	Folder string
	// Route and Consist are those of every trip, and may not be nil. Notes say what was assumed in reading them.
	Route   *train.Route
	Consist *train.Consist
	Notes   []string
	// Locomotive, Driver and TrainNumber take the place of the samples' own, unless they are empty.
	Locomotive, Driver, TrainNumber string
	// Depot may be empty.
	Depot string
	// Reading names the input's columns, its zone and its order of dates.
	Reading triplog.Options
	// Link takes the events. It is tried again for as long as it fails.
	Link eventlog.Appender
	// Every is the time that an event's samples cover. EndAfter is the stop or silence that ends a trip.
	Every, EndAfter time.Duration
	// Linger is how long a link that takes nothing is still tried, once the input has ended.
	Linger time.Duration
	// Acknowledge, if not nil, is told how many lines have been dealt with, once their samples are on disk.
	Acknowledge func(lines int)
	// Logger is nil for the default one.
	Logger *slog.Logger
}

// Tally counts what a run did.
type Tally struct {
	// Samples were taken. Of them, Parked were let go again, since the locomotive stood between trips.
	Samples int `json:"samples"`
	Parked  int `json:"parked_samples"`
	// Repeats had been taken before.
	Repeats int `json:"repeated_samples"`
	// Unreadable lines were passed over.
	Unreadable int `json:"unreadable_lines"`
	// Trips were recorded, in whole or in part.
	Trips []string `json:"trips"`
	// Waiting events are still on disk, for the next run.
	Waiting int `json:"waiting_events"`
}

// Record reads until the input or the context ends. The end of the input ends the trip; an interruption leaves it open.
func Record(ctx context.Context, input io.Reader, options Options) (tally Tally, err error) {
	if options.Route == nil || options.Consist == nil || options.Link == nil {
		return tally, errors.New("a recorder needs a route, a train and a link")
	}
	options.Every, options.EndAfter = cmp.Or(options.Every, DefaultEvery), cmp.Or(options.EndAfter, DefaultEndAfter)
	options.Logger = cmp.Or(options.Logger, slog.Default())
	reader, err := triplog.NewLive(options.Reading, options.Route)
	if err != nil {
		return tally, err
	}
	spool, err := openSpool(ctx, options.Folder)
	if err != nil {
		return tally, err
	}
	defer func() { err = errors.Join(err, spool.close()) }()
	// What has been read is stored even if the command is interrupted meanwhile.
	storing := context.WithoutCancel(ctx)
	cutter, err := resume(storing, spool, options)
	if err != nil {
		return tally, err
	}
	f := forward(ctx, spool, options)
	r := &recording{Options: options, reader: reader, cutter: cutter, trouble: retry.Trouble{Logger: options.Logger, Doing: "reading a line"}}
	if err = r.run(ctx, readLines(ctx, input), f.nudge); err == nil {
		f.drain(ctx, cmp.Or(options.Linger, DefaultLinger))
	}
	f.stop()
	if err == nil && cutter.tally.Unreadable > 0 && cutter.tally.Samples+cutter.tally.Repeats == 0 {
		err = fmt.Errorf("no sample could be read: %w", r.firstFault)
	}
	waiting, countErr := spool.waiting(storing)
	cutter.tally.Waiting = waiting
	return cutter.tally, cmp.Or(err, countErr)
}

type recording struct {
	Options
	reader     *triplog.Live
	cutter     *cutter
	trouble    retry.Trouble
	lines      int
	firstFault error
}

func (r *recording) run(ctx context.Context, lines <-chan line, stored func()) error {
	const mostAtOnce = 2000
	heardAt := time.Now()
	for ended := false; !ended; {
		var batch []line
		select {
		case <-ctx.Done():
			return nil
		case <-time.After(r.Every):
		case first := <-lines:
			for batch, heardAt = []line{first}, time.Now(); len(batch) < mostAtOnce && len(lines) > 0; {
				batch = append(batch, <-lines)
			}
		}
		samples, inputErr := r.parse(ctx, batch)
		ended = inputErr != nil
		finished := errors.Is(inputErr, io.EOF) || time.Since(heardAt) > r.EndAfter
		if err := r.cutter.store(context.WithoutCancel(ctx), samples, len(batch) == 0 || ended, finished); err != nil {
			return fmt.Errorf("the samples after line %d could not be stored, and all before them are safe: %w", r.lines, err)
		}
		if r.lines += len(batch); ended {
			r.lines--
		}
		if stored(); r.Acknowledge != nil && len(batch) > 0 {
			r.Acknowledge(r.lines)
		}
		if ended && !errors.Is(inputErr, io.EOF) {
			return inputErr
		}
	}
	return nil
}

func (r *recording) parse(ctx context.Context, batch []line) (samples []*triplog.Sample, inputErr error) {
	for i, l := range batch {
		if l.end != nil {
			return samples, l.end
		}
		sample, err := r.reader.Line(l.text)
		if l.overlong {
			sample, err = nil, fmt.Errorf("it is over %d KB long", longestLine>>10)
		}
		if err != nil {
			err = fmt.Errorf("line %d: %w", r.lines+i+1, err)
			r.cutter.tally.Unreadable, r.firstFault = r.cutter.tally.Unreadable+1, cmp.Or(r.firstFault, err)
			r.trouble.Note(ctx, err)
		} else if sample != nil {
			samples = append(samples, sample)
		}
	}
	return samples, nil
}
