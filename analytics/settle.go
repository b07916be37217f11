package analytics

import (
	"context"
	"fmt"
	"runtime"
	"slices"

	"github.com/ClickHouse/clickhouse-go/v2"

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
	if err := t.conclude(ctx, at.epoch, others, len(others)); err != nil {
		return err
	}
	if err := t.conclude(ctx, at.epoch, ready, 8*runtime.GOMAXPROCS(0)); err != nil {
		return err
	}
	return t.Store.dropReplaced(ctx, members)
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
