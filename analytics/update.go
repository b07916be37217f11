package analytics

import (
	"cmp"
	"context"
	"fmt"
	"runtime"
	"slices"
	"time"

	"github.com/ClickHouse/clickhouse-go/v2"

	"github.com/drawbar-rail/drawbar/analytics/internal/life"
	"github.com/drawbar-rail/drawbar/analytics/report"
	"github.com/drawbar-rail/drawbar/internal/lists"
)

// modelBits is how many of a revision's lowest bits hold the model's version. The rest count the trip's facts.
const modelBits = 16

// revisionOf orders a trip's results: by the facts behind them, then by the model. A rebuild gives the same.
func revisionOf(trip life.Trip, modelVersion uint64) uint64 {
	return trip.Facts()<<modelBits | modelVersion
}

// isOutdated is the rule for when a stored recording's result is worked out again.
// The revision is the one that it would get now, and the budget is that of the worker who asks.
func isOutdated(stored tripRow, revision, epoch uint64, budget time.Duration) bool {
	switch {
	case stored.Revision != revision:
		// A greater one comes from a worker that has seen more facts, or has a newer model.
		return stored.Revision < revision
	case stored.Epoch != epoch:
		// It was written before a rebuild, or during one by a worker that may have read half-swapped tables.
		return true
	default:
		return stored.TimedOutS > 0 && stored.TimedOutS < budget.Seconds()
	}
}

// pass says how the trips of one update are analysed.
type pass struct {
	// limit is the time that each gets. One that needs longer fails if that is the worker's whole budget, and is otherwise put off.
	limit time.Duration
	// always analyses even the trips whose rows look up to date, since something else of theirs has been lost.
	always bool
	// stored, if not nil, is called each time that some results have been written.
	stored func(context.Context) error
}

// quickLimit is the longest that one trip may hold up the others. It is some five times what a 300 km ore train takes.
const quickLimit = 3 * time.Second

// quickPass is the pass for trips behind which others are waiting.
func (s *session) quickPass() pass {
	return pass{
		limit:  min(quickLimit, s.tripBudget()),
		stored: func(ctx context.Context) error { return s.progress.note(ctx, s.Store) },
	}
}

// update brings the results of some recordings up to date. It returns the ids of the trips that it put off as slow.
func (s *session) update(ctx context.Context, at checkpoints, ids []string, p pass) (slow []string, err error) {
	trips, err := s.Store.gather(ctx, at, ids)
	if err != nil {
		return nil, err
	}
	members := idsOf(slices.Concat(trips...))
	stored, err := s.Store.tripRows(ctx, members)
	if err != nil {
		return nil, err
	}
	if leads := joinedByOlderModel(trips, stored); len(leads) > 0 {
		separated, err := s.Store.deleteResults(ctx, leads)
		if err != nil {
			return nil, err
		}
		return s.update(ctx, at, slices.Concat(ids, separated), p)
	}
	var ready, others []life.Trip
	for _, trip := range trips {
		outdated := p.always || slices.ContainsFunc(trip, func(r *life.Recording) bool {
			return isOutdated(stored[r.ID], revisionOf(trip, report.ModelVersion), at.epoch, s.tripBudget())
		})
		if state, _ := trip.State(); outdated && state == life.Analysed {
			ready = append(ready, trip)
		} else if outdated {
			others = append(others, trip)
		}
	}
	if _, err := s.analyseAndStore(ctx, at.epoch, others, len(others), p); err != nil {
		return nil, err
	}
	if slow, err = s.analyseAndStore(ctx, at.epoch, ready, tripsPerInsert(), p); err != nil {
		return nil, err
	}
	return slow, s.Store.dropReplaced(ctx, members)
}

// joinedByOlderModel lists the stored trips that an older model made of recordings which this one keeps apart.
// Their rows count more facts than the new ones will, so no insert could replace them.
func joinedByOlderModel(trips []life.Trip, stored map[string]tripRow) (leads []string) {
	for _, trip := range trips {
		for _, recording := range trip {
			row := stored[recording.ID]
			if row.ModelVersion > 0 && row.ModelVersion < report.ModelVersion && row.Revision > revisionOf(trip, report.ModelVersion) {
				leads = append(leads, cmp.Or(row.MergedInto, row.ID))
			}
		}
	}
	return leads
}

// deleteResults deletes all the results of some trips, and returns the ids of their recordings.
// If it is cut short, the next check of the tables finds the trips lacking.
func (s *Store) deleteResults(ctx context.Context, leads []string) (recordings []string, err error) {
	rows, err := selectOf[tripRow](ctx, s, "SELECT id FROM "+s.final("trips")+" WHERE id IN {ids:Array(String)} OR merged_into IN {ids:Array(String)}", leads)
	recordings = lists.Map(rows, func(r tripRow) string { return r.ID })
	for _, table := range []struct{ name, key string }{{"trajectories", "trip_id"}, {"reports", "trip_id"}, {"figures", "id"}, {"trips", "id"}} {
		if err == nil {
			err = s.conn.Exec(ctx, "DELETE FROM "+s.layout.stored(table.name)+" WHERE has(?, "+table.key+")", recordings)
		}
	}
	return recordings, err
}

// tripsPerInsert is enough to make the cost of an insert small beside that of the analyses.
func tripsPerInsert() int { return 8 * runtime.GOMAXPROCS(0) }

// dropReplaced deletes the details of revisions that some trips have left behind.
func (s *Store) dropReplaced(ctx context.Context, ids []string) error {
	replaced, err := selectOf[reportRow](ctx, s, `
		SELECT DISTINCT trip_id, old.revision AS revision
		FROM (SELECT trip_id, revision FROM `+s.layout.table("reports")+` WHERE trip_id IN {ids:Array(String)}) AS old
		JOIN (SELECT id, revision FROM `+s.final("trips")+` WHERE id IN {ids:Array(String)}) AS present ON trip_id = id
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
