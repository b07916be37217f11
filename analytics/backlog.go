package analytics

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"runtime"
	"slices"
	"sync"
	"time"

	"github.com/ClickHouse/clickhouse-go/v2"

	"github.com/drawbar-rail/drawbar/analytics/internal/life"
	"github.com/drawbar-rail/drawbar/analytics/report"
	"github.com/drawbar-rail/drawbar/internal/retry"
)

// The backlog is the analysis that new trips must not wait for. Trips of an older model are analysed again a few at a time,
// whenever the log has nothing new. Slow trips are analysed beside the rest, each with the worker's whole budget.

// tripsWhere gives the id and the state of the session's trips that meet a condition, from the newest.
func (s *session) tripsWhere(ctx context.Context, condition string, args ...any) (rows []tripRow, err error) {
	partitions := clickhouse.Named("partitions", append([]int{-1}, s.partitions...)) // the driver cannot send an empty list
	err = s.Store.conn.Select(ctx, &rows, "SELECT id, state FROM "+s.Store.final("trips")+
		" WHERE log_partition IN {partitions:Array(Int32)} AND ("+condition+") ORDER BY start_time DESC, id", append(args, partitions)...)
	return rows, err
}

// listBacklog reads the backlog from the tables, unless the last one is still being worked through.
func (s *session) listBacklog(ctx context.Context) error {
	if len(s.outdated) > 0 {
		return nil
	}
	rows, err := s.tripsWhere(ctx, "model_version < {model:UInt32} OR timed_out_s > 0 AND timed_out_s < {budget:Float64}",
		clickhouse.Named("model", report.ModelVersion), clickhouse.Named("budget", fmt.Sprint(s.tripBudget().Seconds())))
	for _, row := range rows {
		switch {
		case s.slow.has(row.ID):
		case row.State == life.Analysing:
			s.slow.add([]string{row.ID}, false)
		default:
			s.outdated = append(s.outdated, row.ID)
		}
	}
	return err
}

// renewSome analyses the next few outdated trips. Their old results stay until the new ones are stored.
func (s *session) renewSome(ctx context.Context) error {
	if len(s.outdated) == 0 {
		return nil
	}
	at, err := s.Store.checkpoints(ctx)
	if err != nil {
		return err
	}
	count := min(tripsPerInsert(), len(s.outdated))
	some := s.outdated[:count]
	s.outdated = s.outdated[count:] // after a fault they are listed again, behind the others
	s.progress.begin(at, nil)
	slow, err := s.update(ctx, at, some, s.quickPass())
	s.slow.add(slow, false)
	return err
}

// finishBacklog works through the whole backlog, and takes in the events that arrive meanwhile.
func (s *session) finishBacklog(ctx context.Context) error {
	ctx, cancel := context.WithCancel(ctx)
	defer s.slow.wait()
	defer cancel()
	if err := s.listBacklog(ctx); err != nil {
		return err
	}
	for len(s.outdated) > 0 || !s.slow.idle() {
		s.startSlowTrips(ctx)
		if len(s.outdated) == 0 && !retry.Pause(ctx, pollEvery) {
			return ctx.Err()
		}
		if err := errors.Join(s.renewSome(ctx), s.processNew(ctx), s.slow.fault()); err != nil {
			return err
		}
	}
	return s.slow.fault()
}

// startSlowTrips starts as many of the waiting slow trips as there is room for.
func (s *session) startSlowTrips(ctx context.Context) {
	s.slow.start(func(id string, always bool) error {
		s.logger().WarnContext(ctx, "slow trip; it is analysed beside the others", "trip", id, "budget", s.tripBudget().String())
		err := s.analyseSlowTrip(ctx, id, always)
		if err != nil && ctx.Err() == nil {
			s.logger().WarnContext(ctx, "the slow trip's result was not stored", "trip", id, "error", err.Error())
		}
		return err
	})
}

var errSuperseded = errors.New("the trip has been corrected or withdrawn")

// analyseSlowTrip gives one trip the whole budget. It gives up as soon as a later fact makes the result useless.
func (s *session) analyseSlowTrip(ctx context.Context, id string, always bool) error {
	before, err := s.Store.tripRows(ctx, []string{id})
	if err != nil {
		return err
	}
	at, err := s.Store.checkpoints(ctx)
	if err != nil {
		return err
	}
	ctx, cancel := context.WithCancelCause(ctx)
	var watching sync.WaitGroup
	defer watching.Wait()
	defer cancel(nil)
	watching.Go(func() {
		for retry.Pause(ctx, time.Second) {
			// The query is not cut short, since the embedded engine dies of a connection that breaks off as it is made.
			now, _ := s.Store.tripRows(context.WithoutCancel(ctx), []string{id})
			if now[id].Revision>>modelBits > before[id].Revision>>modelBits {
				cancel(errSuperseded)
			}
		}
	})
	_, err = s.update(ctx, at, []string{id}, pass{limit: s.tripBudget(), always: always})
	if errors.Is(context.Cause(ctx), errSuperseded) {
		return nil
	}
	return err
}

// slowTrips are the trips that wait for a long analysis, or are having one.
type slowTrips struct {
	lock sync.Mutex
	// waiting says for each id whether it must be analysed even if its row looks up to date.
	waiting  map[string]bool
	running  map[string]bool
	firstErr error
	group    sync.WaitGroup
}

func (t *slowTrips) add(ids []string, always bool) {
	t.lock.Lock()
	defer t.lock.Unlock()
	if t.waiting == nil {
		t.waiting, t.running = map[string]bool{}, map[string]bool{}
	}
	for _, id := range ids {
		t.waiting[id] = t.waiting[id] || always
	}
}

func (t *slowTrips) has(id string) bool {
	t.lock.Lock()
	defer t.lock.Unlock()
	_, waiting := t.waiting[id]
	return waiting || t.running[id]
}

func (t *slowTrips) idle() bool {
	t.lock.Lock()
	defer t.lock.Unlock()
	return len(t.waiting) == 0 && len(t.running) == 0
}

// fault gives the first error of the store that a slow trip has met.
func (t *slowTrips) fault() error {
	t.lock.Lock()
	defer t.lock.Unlock()
	return t.firstErr
}

func (t *slowTrips) wait() { t.group.Wait() }

// start runs up to one trip for each core, so new trips always keep half of the processor.
func (t *slowTrips) start(analyse func(id string, always bool) error) {
	t.lock.Lock()
	defer t.lock.Unlock()
	for _, id := range slices.Sorted(maps.Keys(t.waiting)) {
		if t.running[id] || len(t.running) >= runtime.GOMAXPROCS(0) {
			continue
		}
		always := t.waiting[id]
		delete(t.waiting, id)
		t.running[id] = true
		t.group.Go(func() {
			err := analyse(id, always)
			t.lock.Lock()
			defer t.lock.Unlock()
			delete(t.running, id)
			if t.firstErr == nil {
				t.firstErr = err
			}
		})
	}
}
