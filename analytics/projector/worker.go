package projector

import (
	"cmp"
	"context"
	"crypto/rand"
	"errors"
	"fmt"
	"log/slog"
	"sync"
	"time"

	"github.com/drawbar-rail/drawbar/analytics/internal/entries"
	"github.com/drawbar-rail/drawbar/analytics/internal/integrity"
	"github.com/drawbar-rail/drawbar/analytics/internal/storedtrip"
	"github.com/drawbar-rail/drawbar/analytics/internal/tables"
	"github.com/drawbar-rail/drawbar/ingest/eventlog"
	"github.com/drawbar-rail/drawbar/internal/retry"
)

// DefaultCloseAfter is the silence after which a trip that has not ended is closed.
const DefaultCloseAfter = 6 * time.Hour

// Worker turns the events of a log into the tables' rows. It keeps no state, so it can be killed at any point,
// and any number may run at once. analytics.Worker fills one in, and documents the fields that the two share: Log and
// those after it.
type Worker struct {
	Tables  *tables.DB
	Entries *entries.Store
	Checker *integrity.Checker

	Log         eventlog.Log
	CloseAfter  time.Duration
	TripBudget  time.Duration
	SkipMissing bool
	Done        func(Outcome)
	Projected   func(events, samples int)
	Logger      *slog.Logger
}

// Outcome tells of one trip that has been analysed, or has failed.
type Outcome struct {
	TripID string
	// Failure is empty for a trip that was analysed.
	Failure string
}

func (w *Worker) logger() *slog.Logger { return cmp.Or(w.Logger, slog.Default()) }

func (w *Worker) tripBudget() time.Duration { return cmp.Or(w.TripBudget, storedtrip.DefaultBudget) }

// CatchUp restores what the tables have lost, and brings them up to date with the log as it is now. It also analyses
// again the trips whose results came from an older model.
func (w *Worker) CatchUp(ctx context.Context) error {
	s, err := w.sessionOfWholeLog(ctx)
	if err != nil {
		return err
	}
	// Tables that cannot be restored may still take new trips.
	damage := s.checkAndRestore(ctx)
	if damage != nil && !errors.Is(damage, tables.ErrDamaged) {
		return damage
	}
	if err := s.catchUp(ctx); err != nil {
		return err
	}
	return damage
}

// TakeIn processes the events that the log has now.
// It leaves trips that are slow to analyse, and those of an older model, to other workers.
func (w *Worker) TakeIn(ctx context.Context) error {
	s, err := w.sessionOfWholeLog(ctx)
	if err != nil {
		return err
	}
	return s.processNew(ctx)
}

// Mend checks the tables, if a check is due, and restores from the log what they have lost.
func (w *Worker) Mend(ctx context.Context) error {
	s, err := w.sessionOfWholeLog(ctx)
	if err != nil {
		return err
	}
	return s.checkAndRestore(ctx)
}

// Follow processes this worker's share of the log until the context ends. Faults are logged, and tried again.
func (w *Worker) Follow(ctx context.Context) error {
	joining := retry.FailureLog{Logger: w.logger(), Doing: "joining the other workers"}
	for ctx.Err() == nil {
		group, err := w.groupName(ctx)
		if err != nil {
			joining.Note(ctx, err)
			retry.Pause(ctx, retryAfter)
			continue
		}
		if err := w.followInGroup(ctx, group, &joining); err != nil {
			return err
		}
	}
	return nil
}

// followInGroup works in one group of workers, until the context ends or the tables name another group.
// That happens when two workers start at once on new tables, and each first sees only its own proposal.
func (w *Worker) followInGroup(ctx context.Context, group string, joining *retry.FailureLog) error {
	ctx, leave := context.WithCancel(ctx)
	var watching sync.WaitGroup
	defer watching.Wait()
	defer leave()
	watching.Go(func() {
		// The pause doubles each time, since workers disagree at their start if at all.
		for pause := time.Second; retry.Pause(ctx, pause); pause = min(2*pause, time.Minute) {
			if name, err := w.groupName(ctx); err == nil && name != group {
				leave()
			}
		}
	})
	work := func(ctx context.Context, partitions []int) {
		w.logger().InfoContext(ctx, "partitions assigned", "partitions", partitions)
		w.newSession(partitions).follow(ctx)
	}
	return w.Log.Share(ctx, "workers."+group, work, func(err error) { joining.Note(ctx, err) })
}

// groupName gives the name of the group in which these tables' workers share out the log's partitions. Each set of
// tables has its own group, so that each gets the whole log.
//
// Workers propose names in the table of epochs, in rows with epoch zero. A name starts with the time, so the earliest
// proposal wins. While two workers disagree, that only doubles their work.
func (w *Worker) groupName(ctx context.Context) (string, error) {
	for {
		var name string
		err := w.Tables.SelectRow(ctx, []any{&name}, "SELECT min(name) FROM epochs WHERE epoch = 0")
		if err != nil || name != "" {
			return name, err
		}
		proposal := fmt.Sprintf("%020d-%s", time.Now().UnixNano(), rand.Text()[:8])
		if err := tables.Insert(ctx, w.Tables, "epochs", []tables.EpochRow{{Name: proposal}}); err != nil {
			return "", err
		}
	}
}
