package analytics

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"log/slog"
	"slices"
	"time"

	"github.com/drawbar-rail/drawbar/ingest/eventlog"
	"github.com/drawbar-rail/drawbar/internal/retry"
)

// DefaultCloseAfter is the silence after which a trip that has not ended is closed.
const DefaultCloseAfter = 6 * time.Hour

// Never is the CloseAfter of a worker that leaves closing trips to others.
const Never = 100 * 365 * 24 * time.Hour

// Worker projects a log into a store. It keeps no state, so it can be killed at any point, and any number may run at once.
type Worker struct {
	Store *Store
	Log   eventlog.Log
	// CloseAfter is zero for DefaultCloseAfter.
	CloseAfter time.Duration
	// SkipMissing goes on past history that has been deleted from the log.
	SkipMissing bool
	// Done, if not nil, is told of each trip that is analysed or fails.
	Done func(Outcome)
	// Projected, if not nil, is told of each batch of events that has been taken in.
	Projected func(events, samples int)
	// Logger hears of unreadable events, and of what Follow retries. Nil means the default one.
	Logger *slog.Logger
}

// Outcome tells of one trip that has been analysed, or has failed.
type Outcome struct {
	TripID string
	// Failure is empty for a trip that was analysed.
	Failure string
}

func (w *Worker) logger() *slog.Logger { return cmp.Or(w.Logger, slog.Default()) }

// CatchUp brings the tables up to date with the log as it is now, and with the model.
func (w *Worker) CatchUp(ctx context.Context) error {
	spans, err := w.Log.Spans(ctx)
	if err != nil {
		return err
	}
	t := &turn{Worker: w}
	for partition := range spans {
		t.partitions = append(t.partitions, partition)
	}
	if err := t.reach(ctx, spans); err != nil {
		return err
	}
	if err := t.renew(ctx); err != nil {
		return err
	}
	if closed, err := t.closeSilent(ctx); err != nil || closed == 0 {
		return err
	}
	if spans, err = w.Log.Spans(ctx); err != nil {
		return err
	}
	return t.reach(ctx, spans)
}

// Rebuild empties the tables, and processes the whole log again. It leaves them alone if the log has lost its beginning.
func (w *Worker) Rebuild(ctx context.Context) error {
	spans, err := w.Log.Spans(ctx)
	if err != nil {
		return err
	}
	for partition, span := range spans {
		if span.First > 0 && !w.SkipMissing {
			return fmt.Errorf("%w, so a rebuild would lose their trips; import a backup into a new log, or give --skip-missing",
				&eventlog.MissingError{Partition: partition, To: span.First})
		}
	}
	if err := w.Store.empty(ctx); err != nil {
		return fmt.Errorf("empty the tables in ClickHouse: %w; run the rebuild again", err)
	}
	return w.CatchUp(ctx)
}

// Follow processes this worker's share of the log until the context ends. Faults are logged, and tried again.
func (w *Worker) Follow(ctx context.Context) error {
	joining := retry.Trouble{Logger: w.logger(), Doing: "joining the other workers"}
	group, err := w.Store.group(ctx)
	for ; err != nil; group, err = w.Store.group(ctx) {
		if joining.Note(ctx, err); !retry.Pause(ctx, time.Second) {
			return nil
		}
	}
	return w.Log.Share(ctx, group, func(ctx context.Context, partitions []int) {
		w.logger().InfoContext(ctx, "partitions assigned", "partitions", partitions)
		(&turn{Worker: w, partitions: partitions}).follow(ctx)
	}, func(err error) { joining.Note(ctx, err) })
}

// turn is a worker's time in charge of some partitions.
type turn struct {
	*Worker
	partitions []int
	// verified holds checkpoints that are known to be of this log.
	verified map[int]checkpointRow
}

func (t *turn) follow(ctx context.Context) {
	const poll, lookRound, renewEvery = 200 * time.Millisecond, 3 * time.Second, 10 * time.Minute
	trouble := retry.Trouble{Logger: t.logger(), Doing: "processing"}
	var reached []eventlog.Span
	var lookedAt, renewedAt time.Time
	for pause := time.Duration(0); retry.Pause(ctx, pause); {
		// An idle worker leaves ClickHouse alone, but for a look now and then: for a rebuild, and for trips that have gone silent.
		spans, err := t.Log.Spans(ctx)
		looking := time.Since(lookedAt) > lookRound
		if err == nil && (looking || !slices.Equal(spans, reached)) {
			err = t.reach(ctx, spans)
		}
		if err == nil && looking {
			_, err = t.closeSilent(ctx)
			lookedAt = time.Now()
		}
		if err == nil && time.Since(renewedAt) > renewEvery {
			if err = t.renew(ctx); err == nil {
				renewedAt = time.Now()
			}
		}
		if reached, pause = spans, poll; err != nil {
			reached, pause, t.verified = nil, time.Second, nil
		}
		trouble.Note(ctx, err)
	}
}

// reach processes the turn's partitions up to the ends of some spans. One whose history is missing does not hold up the others.
func (t *turn) reach(ctx context.Context, spans []eventlog.Span) error {
	blocked := map[int]error{}
	for {
		at, err := t.Store.standing(ctx)
		if err == nil {
			err = t.verify(ctx, at)
		}
		if err != nil {
			return err
		}
		behind := slices.DeleteFunc(slices.Clone(t.partitions), func(p int) bool { return at.checkpoints[p].Next >= spans[p].End || blocked[p] != nil })
		if len(behind) == 0 {
			var faults []error
			for _, partition := range t.partitions {
				faults = append(faults, blocked[partition])
			}
			return errors.Join(faults...)
		}
		b, err := t.read(ctx, at, behind, blocked)
		if err == nil {
			err = t.project(ctx, b)
		}
		if err != nil {
			return err
		}
	}
}

func (t *turn) verify(ctx context.Context, at standing) (err error) {
	if t.verified == nil {
		t.verified = map[int]checkpointRow{}
	}
	var spans []eventlog.Span
	for partition, checkpoint := range at.checkpoints {
		if _, seen := t.verified[partition]; t.verified[partition] == checkpoint || seen && !slices.Contains(t.partitions, partition) {
			continue
		}
		if spans == nil { // taken after the checkpoints, which another worker may be moving on
			if spans, err = t.Log.Spans(ctx); err != nil {
				return err
			}
		}
		if err := checkpoint.verify(ctx, t.Log, spans); err != nil {
			return err
		}
		t.verified[partition] = checkpoint
	}
	return nil
}
