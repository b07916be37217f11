package analytics

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"
	"time"

	"github.com/drawbar-rail/drawbar/analytics/internal/life"
	"github.com/drawbar-rail/drawbar/internal/retry"
)

// errNotVisible stops a worker from writing a checkpoint past events that it has not seen in the tables.
var errNotVisible = errors.New("events that were just written cannot be read back from ClickHouse yet; " +
	"a replica may be lagging, and they wait in the log until it has caught up")

// visibleWithin is how long a worker waits for them before it gives the batch up, to start it again later.
const visibleWithin = 2 * time.Second

// awaitVisible waits until every event of a batch can be read back.
// It returns, by partition, how many of them are new, and not repeats of earlier ones.
func (s *Store) awaitVisible(ctx context.Context, b *batch) (added map[int]int64, err error) {
	trips := map[string]bool{}
	for _, e := range b.events {
		trips[e.TripID] = true
	}
	tripIDs := slices.Sorted(maps.Keys(trips))
	lagging := func(err error) bool { return errors.Is(err, errNotVisible) }
	err = retry.While(ctx, visibleWithin, lagging, func() error {
		var total int
		if added, total, err = s.countWithin(ctx, b, tripIDs); err != nil || total == len(b.events) {
			return err
		}
		// Some are repeats, which are stored at the offset of their first copy, or else some are not visible.
		if added, total, err = s.findEach(ctx, b, tripIDs); err == nil && total < len(b.events) {
			return errNotVisible
		}
		return err
	})
	return added, err
}

// countWithin counts the rows of events that have the offsets of a batch.
func (s *Store) countWithin(ctx context.Context, b *batch, tripIDs []string) (byPartition map[int]int64, total int, err error) {
	type count struct {
		Partition int32  `ch:"log_partition"`
		Events    uint64 `ch:"events"`
	}
	var ranges []string
	for partition, moved := range b.moved {
		ranges = append(ranges, fmt.Sprintf("log_partition = %d AND log_offset BETWEEN %d AND %d", partition, b.before.of(partition).Next, moved.Next-1))
	}
	counts, err := selectOf[count](ctx, s, "SELECT log_partition, count() AS events FROM "+s.final("events")+
		" WHERE trip_id IN {ids:Array(String)} AND ("+strings.Join(ranges, " OR ")+") GROUP BY log_partition", tripIDs)
	byPartition = map[int]int64{}
	for _, c := range counts {
		byPartition[int(c.Partition)] += int64(c.Events)
		total += int(c.Events)
	}
	return byPartition, total, err
}

// findEach looks each event of a batch up by its key. It counts those that are stored at their own offset, and all that are stored.
func (s *Store) findEach(ctx context.Context, b *batch, tripIDs []string) (firstCopies map[int]int64, found int, err error) {
	type key struct{ trip, kind, id string }
	rows, err := selectOf[life.Event](ctx, s,
		"SELECT trip_id, kind, id, log_partition, log_offset FROM "+s.final("events")+" WHERE trip_id IN {ids:Array(String)}", tripIDs)
	stored := map[key]*life.Event{}
	for i, row := range rows {
		stored[key{row.TripID, row.Kind, row.ID}] = &rows[i]
	}
	firstCopies = map[int]int64{}
	for _, e := range b.events {
		if row := stored[key{e.TripID, e.Kind, e.ID}]; row != nil {
			found++
			if row.Partition == e.Partition && row.Offset == e.Offset {
				firstCopies[int(e.Partition)]++
			}
		}
	}
	return firstCopies, found, err
}
