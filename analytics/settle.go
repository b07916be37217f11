package analytics

import (
	"context"
	"fmt"
	"runtime"
	"slices"

	"github.com/ClickHouse/clickhouse-go/v2"
	"golang.org/x/sync/errgroup"

	"github.com/drawbar-rail/drawbar/analytics/internal/life"
	"github.com/drawbar-rail/drawbar/analytics/report"
	"github.com/drawbar-rail/drawbar/internal/lists"
)

// revisionOf orders a trip's results: by the facts behind them, then by the model. A rebuild gives the same.
func revisionOf(trip life.Trip) uint64 { return trip.Facts()<<16 | report.ModelVersion }

// settle brings the results of some recordings up to date.
func (t *turn) settle(ctx context.Context, at standing, ids []string) error {
	trips, err := t.Store.gather(ctx, at, ids)
	if err != nil {
		return err
	}
	members := idsOf(slices.Concat(trips...))
	stored, err := t.Store.tripRows(ctx, members)
	if err != nil {
		return err
	}
	var ready, others []life.Trip
	for _, trip := range trips {
		outdated := func(r *life.Recording) bool {
			row, known := stored[r.ID]
			return !known || row.Revision < revisionOf(trip) || row.Revision == revisionOf(trip) && row.Epoch != at.epoch
		}
		if state, _ := trip.State(); slices.ContainsFunc(trip, outdated) && state == life.Analysed {
			ready = append(ready, trip)
		} else if slices.ContainsFunc(trip, outdated) {
			others = append(others, trip)
		}
	}
	if err := t.conclude(ctx, at.epoch, others); err != nil {
		return err
	}
	for part := range slices.Chunk(ready, 8*runtime.GOMAXPROCS(0)) {
		if err := t.conclude(ctx, at.epoch, part); err != nil {
			return err
		}
	}
	return t.Store.dropReplaced(ctx, members)
}

// conclude works out the results of some trips, one on each core, and stores them together.
func (t *turn) conclude(ctx context.Context, epoch uint64, trips []life.Trip) error {
	results := make([]result, len(trips))
	group, each := errgroup.WithContext(ctx)
	group.SetLimit(runtime.GOMAXPROCS(0))
	for i, trip := range trips {
		group.Go(func() (err error) {
			if results[i], err = t.Store.resultOf(each, trip, epoch); err != nil {
				return fmt.Errorf("trip %s: %w", trip[0].ID, err)
			}
			return nil
		})
	}
	if err := group.Wait(); err != nil {
		return err
	}
	var all result
	for _, r := range results {
		all = result{append(all.rows, r.rows...), append(all.figures, r.figures...), append(all.reports, r.reports...), append(all.points, r.points...)}
	}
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

// dropReplaced deletes the details of revisions that some trips have left behind.
func (s *Store) dropReplaced(ctx context.Context, ids []string) error {
	replaced, err := selectOf[reportRow](ctx, s, `
		SELECT DISTINCT trip_id, old.revision AS revision
		FROM (SELECT trip_id, revision FROM reports WHERE trip_id IN {ids:Array(String)}) AS old
		JOIN (SELECT id, revision FROM trips FINAL WHERE id IN {ids:Array(String)}) AS present ON trip_id = id
		WHERE old.revision < present.revision`, ids)
	for part := range slices.Chunk(replaced, 1000) {
		keys := lists.Map(part, func(r reportRow) clickhouse.GroupSet { return clickhouse.GroupSet{Value: []any{r.TripID, r.Revision}} })
		for _, table := range []string{"trajectories", "reports"} {
			if err := s.conn.Exec(ctx, "DELETE FROM "+s.layout.stored(table)+" WHERE (trip_id, revision) IN (?)", keys); err != nil {
				return fmt.Errorf("delete replaced %s in ClickHouse: %w", table, err)
			}
		}
	}
	return err
}
