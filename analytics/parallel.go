package analytics

import (
	"cmp"
	"context"
	"fmt"
	"runtime"

	"golang.org/x/sync/errgroup"

	"github.com/drawbar-rail/drawbar/analytics/internal/life"
)

// analyseAndStore works out the results of some trips, one on each core, and stores them in their order, so many together.
// The cores go on meanwhile, by at most as many trips again. It returns the ids of the trips that were put off as slow.
func (s *session) analyseAndStore(ctx context.Context, epoch uint64, trips []life.Trip, together int, p pass) (slow []string, err error) {
	group, ctx := errgroup.WithContext(ctx)
	cores, awaited := make(chan struct{}, runtime.GOMAXPROCS(0)), make(chan chan result, together)
	group.Go(func() error {
		for _, trip := range trips {
			worked := make(chan result, 1)
			if err := cmp.Or(send(ctx, awaited, worked), send(ctx, cores, struct{}{})); err != nil {
				return err
			}
			group.Go(func() error {
				defer func() { <-cores }()
				r, err := s.resultOf(ctx, trip, epoch, p.limit)
				if err != nil {
					return fmt.Errorf("trip %s: %w", trip[0].ID, err)
				}
				return send(ctx, worked, r)
			})
		}
		return nil
	})
	group.Go(func() error {
		var all result
		for i := range trips {
			worked, err := receive(ctx, awaited)
			if err != nil {
				return err
			}
			r, err := receive(ctx, worked)
			if err != nil {
				return err
			}
			all.append(r)
			if r.rows[0].State == life.Analysing {
				slow = append(slow, r.rows[0].ID)
			}
			if (i+1)%together == 0 || i+1 == len(trips) {
				if err := s.store(ctx, all, p); err != nil {
					return err
				}
				all = result{}
			}
		}
		return nil
	})
	err = group.Wait()
	return slow, err
}

func send[T any](ctx context.Context, to chan<- T, value T) error {
	select {
	case to <- value:
		return nil
	case <-ctx.Done():
		return ctx.Err()
	}
}

func receive[T any](ctx context.Context, from <-chan T) (value T, err error) {
	select {
	case value = <-from:
		return value, nil
	case <-ctx.Done():
		return value, ctx.Err()
	}
}

func (s *session) store(ctx context.Context, all result, p pass) error {
	// Reports go first and are deleted last, so that no trajectory is ever left without one to find it by.
	if err := insert(ctx, s.Store, "reports", all.reports); err != nil {
		return err
	}
	if err := insert(ctx, s.Store, "trajectories", all.points); err != nil {
		return err
	}
	if err := insert(ctx, s.Store, "figures", all.figures); err != nil {
		return err
	}
	if err := insert(ctx, s.Store, "trips", all.rows); err != nil {
		return err
	}
	s.reportDone(all.rows)
	if p.stored == nil {
		return nil
	}
	return p.stored(ctx)
}

func (s *session) reportDone(rows []tripRow) {
	s.reporting.Lock()
	defer s.reporting.Unlock()
	for _, row := range rows {
		if s.Done != nil && (row.State == life.Analysed || row.State == life.Failed) {
			s.Done(Outcome{TripID: row.ID, Failure: row.Reason})
		}
	}
}
