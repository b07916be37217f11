package analytics

import (
	"cmp"
	"context"
	"fmt"
	"runtime"

	"golang.org/x/sync/errgroup"

	"github.com/drawbar-rail/drawbar/analytics/internal/life"
)

// conclude works out the results of some trips, one on each core, and stores them in their order, some at a time.
// The cores go on meanwhile, by at most as many trips again.
func (t *turn) conclude(ctx context.Context, epoch uint64, trips []life.Trip, together int) error {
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
				r, err := t.Store.resultOf(ctx, trip, epoch)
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
			all = result{append(all.rows, r.rows...), append(all.figures, r.figures...), append(all.reports, r.reports...), append(all.points, r.points...)}
			if (i+1)%together == 0 || i+1 == len(trips) {
				if err := t.store(ctx, all); err != nil {
					return err
				}
				all = result{}
			}
		}
		return nil
	})
	return group.Wait()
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

func (t *turn) store(ctx context.Context, all result) error {
	// Reports go first and are deleted last, so that no trajectory is ever left without one to find it by.
	if err := insert(ctx, t.Store, "reports", all.reports); err != nil {
		return err
	}
	if err := insert(ctx, t.Store, "trajectories", all.points); err != nil {
		return err
	}
	if err := insert(ctx, t.Store, "figures", all.figures); err != nil {
		return err
	}
	if err := insert(ctx, t.Store, "trips", all.rows); err != nil {
		return err
	}
	for _, row := range all.rows {
		if t.Done != nil && (row.State == life.Analysed || row.State == life.Failed) {
			t.Done(Outcome{row.ID, row.Reason})
		}
	}
	return nil
}
