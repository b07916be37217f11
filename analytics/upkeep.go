package analytics

import (
	"cmp"
	"context"
	"slices"
	"time"

	"github.com/ClickHouse/clickhouse-go/v2"

	"github.com/drawbar-rail/drawbar/analytics/internal/life"
	"github.com/drawbar-rail/drawbar/analytics/report"
	"github.com/drawbar-rail/drawbar/ingest"
	"github.com/drawbar-rail/drawbar/internal/lists"
	"github.com/drawbar-rail/drawbar/schemas/events"
)

// idsWhere lists the trips of the turn's partitions that meet a condition, with the standing of the tables.
func (t *turn) idsWhere(ctx context.Context, condition string, value any) (ids []string, at standing, err error) {
	var rows []tripRow
	err = t.Store.conn.Select(ctx, &rows, "SELECT id FROM trips FINAL WHERE log_partition IN {partitions:Array(Int32)} AND "+condition,
		clickhouse.Named("partitions", append([]int{-1}, t.partitions...)), clickhouse.Named("value", value))
	if err == nil && len(rows) > 0 {
		at, err = t.Store.standing(ctx)
	}
	return lists.Map(rows, func(r tripRow) string { return r.ID }), at, err
}

// renew analyses again the trips of an older model.
func (t *turn) renew(ctx context.Context) error {
	ids, at, err := t.idsWhere(ctx, "model_version < {value:UInt32}", report.ModelVersion)
	for part := range slices.Chunk(ids, 200) {
		if err == nil {
			err = t.settle(ctx, at, part)
		}
	}
	return err
}

// closeSilent closes the running trips of which nothing has been heard for long. That is an event, so a rebuild agrees.
func (t *turn) closeSilent(ctx context.Context) (closed int, err error) {
	since := time.Now().Add(-cmp.Or(t.CloseAfter, DefaultCloseAfter))
	ids, at, err := t.idsWhere(ctx, `state = 'running' AND id IN (
		SELECT trip_id FROM events WHERE trip_id IN (SELECT id FROM trips FINAL WHERE state = 'running')
		GROUP BY trip_id HAVING toUnixTimestamp64Milli(max(heard)) < {value:Int64})`, since.UnixMilli())
	if err != nil {
		return 0, err
	}
	trips, err := t.Store.gather(ctx, at, ids)
	var closings []*events.Event
	for _, r := range slices.Concat(trips...) {
		if r.Running() && !slices.ContainsFunc(r.Events, func(e life.Event) bool { return e.Heard.After(since) }) {
			closings = append(closings, ingest.Recording{TripID: r.ID, Locomotive: r.Locomotive}.Closed(r.Rows))
		}
	}
	if err != nil || len(closings) == 0 {
		return 0, err
	}
	return len(closings), t.Log.Append(ctx, closings)
}
