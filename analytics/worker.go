package analytics

import (
	"cmp"
	"context"
	"errors"
	"log/slog"
	"time"

	"github.com/drawbar-rail/drawbar/ingest/eventlog"
	"github.com/drawbar-rail/drawbar/internal/retry"
)

// DefaultCloseAfter is the silence after which a trip that has not ended is closed.
const DefaultCloseAfter = 6 * time.Hour

// Never is the CloseAfter of a worker that leaves closing trips to others.
const Never = 100 * 365 * 24 * time.Hour

// DefaultTripBudget is the longest that one trip's analysis may take. A 300 km trip of an ore train takes about a second.
const DefaultTripBudget = 10 * time.Minute

// Worker projects a log into a store. It keeps no state, so it can be killed at any point, and any number may run at once.
type Worker struct {
	Store *Store
	Log   eventlog.Log
	// CloseAfter is zero for DefaultCloseAfter.
	CloseAfter time.Duration
	// TripBudget is zero for DefaultTripBudget. A trip whose analysis takes longer fails.
	// It is tried again when it is corrected, in a rebuild, and by a worker with a larger budget.
	TripBudget time.Duration
	// SkipMissing goes on past history that has been deleted from the log, and lets a rebuild go on past events that are damaged in it.
	SkipMissing bool
	// Done, if not nil, is told of each trip that is analysed or fails.
	Done func(Outcome)
	// Projected, if not nil, is told of each batch of events that has been taken in.
	Projected func(events, samples int)
	// Logger hears of unreadable events, of slow trips, of damage, and of what Follow retries. Nil means the default one.
	Logger *slog.Logger
}

// Outcome tells of one trip that has been analysed, or has failed.
type Outcome struct {
	TripID string
	// Failure is empty for a trip that was analysed.
	Failure string
}

func (w *Worker) logger() *slog.Logger { return cmp.Or(w.Logger, slog.Default()) }

func (w *Worker) tripBudget() time.Duration { return cmp.Or(w.TripBudget, DefaultTripBudget) }

// CatchUp brings the tables up to date with the log as it is now, and with the model. It first mends what they have lost.
// New trips come first, then those of an older model, and last the slow ones.
func (w *Worker) CatchUp(ctx context.Context) error {
	s, err := w.sessionOfWholeLog(ctx)
	if err != nil {
		return err
	}
	// Tables that cannot be mended may still take new trips.
	damage := s.checkAndMend(ctx)
	if damage != nil && !errors.Is(damage, ErrDamaged) {
		return damage
	}
	return cmp.Or(s.catchUp(ctx), damage)
}

// TakeIn processes the events that the log has now, and leaves slow trips, and those of an older model, to other workers.
// It is for a command that must find a trip, and should not wait for another's analysis.
func (w *Worker) TakeIn(ctx context.Context) error {
	s, err := w.sessionOfWholeLog(ctx)
	if err != nil {
		return err
	}
	return s.processNew(ctx)
}

// Mend checks the tables, and restores from the log what they have lost. CatchUp and Follow do that too.
// It is for a server, which should not show a total before it has been checked.
func (w *Worker) Mend(ctx context.Context) error {
	s, err := w.sessionOfWholeLog(ctx)
	if err != nil {
		return err
	}
	return s.checkAndMend(ctx)
}

// Follow processes this worker's share of the log until the context ends. Faults are logged, and tried again.
func (w *Worker) Follow(ctx context.Context) error {
	joining := retry.Trouble{Logger: w.logger(), Doing: "joining the other workers"}
	group, err := w.Store.groupName(ctx)
	for ; err != nil; group, err = w.Store.groupName(ctx) {
		if joining.Note(ctx, err); !retry.Pause(ctx, time.Second) {
			return nil
		}
	}
	return w.Log.Share(ctx, "workers."+group, func(ctx context.Context, partitions []int) {
		w.logger().InfoContext(ctx, "partitions assigned", "partitions", partitions)
		w.newSession(partitions).follow(ctx)
	}, func(err error) { joining.Note(ctx, err) })
}
