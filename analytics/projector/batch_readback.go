package projector

// This file reads a batch's events back from ClickHouse, before the worker moves its checkpoint (the offset that it has
// reached in the log) past them.

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"
	"time"

	"github.com/drawbar-rail/drawbar/analytics/internal/tables"
	"github.com/drawbar-rail/drawbar/analytics/internal/tripstate"
	"github.com/drawbar-rail/drawbar/internal/retry"
)

// errNotVisible stops a worker from writing a checkpoint past events that it has not seen in the tables.
var errNotVisible = errors.New("events that were just written cannot be read back from ClickHouse yet; " +
	"a replica may be lagging, and they wait in the log until it has caught up")

// visibleWithin is how long a worker waits for its events before it gives the batch up, to start it again later.
const visibleWithin = 2 * time.Second

// awaitVisible waits until every event of a batch can be read back.
// It returns, by partition, how many of the events are new, and not repeats of earlier ones.
func awaitVisible(ctx context.Context, db *tables.DB, b *batch) (newEvents map[int]int64, err error) {
	trips := map[string]bool{}
	for _, e := range b.events {
		trips[e.TripID] = true
	}
	tripIDs := slices.Sorted(maps.Keys(trips))
	lagging := func(err error) bool { return errors.Is(err, errNotVisible) }
	err = retry.While(ctx, visibleWithin, lagging, func() (err error) {
		var found int
		newEvents, found, err = countAtOffsets(ctx, db, b, tripIDs)
		if err != nil || found == len(b.events) {
			return err
		}
		// Some events were not found at the batch's offsets. Each is either a repeat, which is stored at the offset of
		// its first copy, or not visible yet.
		newEvents, found, err = lookUpEach(ctx, db, b, tripIDs)
		if err == nil && found < len(b.events) {
			return errNotVisible
		}
		return err
	})
	return newEvents, err
}

// countAtOffsets counts the stored events that have the offsets of a batch.
func countAtOffsets(
	ctx context.Context, db *tables.DB, b *batch, tripIDs []string,
) (byPartition map[int]int64, total int, err error) {
	type countRow struct {
		Partition int32  `ch:"log_partition"`
		Events    uint64 `ch:"events"`
	}
	var inBatch []string
	for partition, moved := range b.moved {
		inBatch = append(inBatch, fmt.Sprintf("log_partition = %d AND log_offset BETWEEN %d AND %d",
			partition, b.before.Of(partition).Next, moved.Next-1))
	}
	rows, err := tables.SelectByIDs[countRow](ctx, db, `
		SELECT log_partition, count() AS events FROM `+db.Final("events")+`
		WHERE trip_id IN {ids:Array(String)} AND (`+strings.Join(inBatch, " OR ")+`) GROUP BY log_partition`, tripIDs)
	byPartition = map[int]int64{}
	for _, row := range rows {
		byPartition[int(row.Partition)] += int64(row.Events)
		total += int(row.Events)
	}
	return byPartition, total, err
}

// lookUpEach finds each event of a batch by its key.
// It counts by partition the events that are stored at their own offset, and in found all that are stored.
func lookUpEach(
	ctx context.Context, db *tables.DB, b *batch, tripIDs []string,
) (firstCopies map[int]int64, found int, err error) {
	keyOf := func(e *tripstate.Event) [3]string { return [3]string{e.TripID, e.Kind, e.ID} }
	rows, err := tables.SelectByIDs[tripstate.Event](ctx, db, `
		SELECT trip_id, kind, id, log_partition, log_offset FROM `+db.Final("events")+`
		WHERE trip_id IN {ids:Array(String)}`, tripIDs)
	stored := map[[3]string]*tripstate.Event{}
	for i := range rows {
		stored[keyOf(&rows[i])] = &rows[i]
	}
	firstCopies = map[int]int64{}
	for _, e := range b.events {
		row := stored[keyOf(&e)]
		if row == nil {
			continue
		}
		found++
		if row.Partition == e.Partition && row.Offset == e.Offset {
			firstCopies[int(e.Partition)]++
		}
	}
	return firstCopies, found, err
}
