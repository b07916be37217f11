package analytics

import (
	"cmp"
	"context"
	"slices"
	"time"

	"github.com/ClickHouse/clickhouse-go/v2"

	"github.com/drawbar-rail/drawbar/analytics/internal/life"
	"github.com/drawbar-rail/drawbar/ingest"
	"github.com/drawbar-rail/drawbar/internal/lists"
	"github.com/drawbar-rail/drawbar/schemas/events"
)

// closeSilent closes the running trips of which nothing has been heard for long. That is an event, so a rebuild agrees.
func (s *session) closeSilent(ctx context.Context) (closed int, err error) {
	since := time.Now().Add(-cmp.Or(s.CloseAfter, DefaultCloseAfter))
	silent, err := s.tripsWhere(ctx, `state = 'running' AND id IN (
		SELECT trip_id FROM events WHERE trip_id IN (SELECT id FROM trips FINAL WHERE state = 'running')
		GROUP BY trip_id HAVING toUnixTimestamp64Milli(max(heard)) < {since:Int64})`, clickhouse.Named("since", since.UnixMilli()))
	if err != nil || len(silent) == 0 {
		return 0, err
	}
	at, err := s.Store.checkpoints(ctx)
	if err != nil {
		return 0, err
	}
	trips, err := s.Store.gather(ctx, at, lists.Map(silent, func(r tripRow) string { return r.ID }))
	var closings []*events.Event
	for _, r := range slices.Concat(trips...) {
		if r.Running() && !slices.ContainsFunc(r.Events, func(e life.Event) bool { return e.Heard.After(since) }) {
			closings = append(closings, ingest.Recording{TripID: r.ID, Locomotive: r.Locomotive}.Closed(r.Rows))
		}
	}
	if err != nil || len(closings) == 0 {
		return 0, err
	}
	return len(closings), s.Log.Append(ctx, closings)
}
