package analytics

import (
	"context"
	"fmt"
	"slices"
	"strings"
	"sync"
	"time"

	"github.com/drawbar-rail/drawbar/analytics/internal/life"
	"github.com/drawbar-rail/drawbar/internal/phrase"
	"github.com/drawbar-rail/drawbar/internal/retry"
)

// ClickHouse drops a part whose files are damaged, and answers without its rows. So the tables are held against the log:
// the checkpoints say how many events they must have, and the events say which samples, verdicts and results.

// loss is something that the tables should hold and do not.
type loss struct {
	partition int
	// trip is empty where it is not known whose rows they were.
	trip string
	// ofFacts says that events, samples or verdicts are lost, which only the log has. Otherwise it is the trip's results.
	ofFacts bool
}

// Check looks for rows that the tables have lost, and says in words what it finds. A worker restores them from the log.
func (s *Store) Check(ctx context.Context) (problems []string, err error) {
	losses, err := s.check(ctx)
	return append(describeLosses(losses), s.lostEntries()...), err
}

// KnownDamage says what the last check by this process found, without asking ClickHouse. A worker checks from time to time.
func (s *Store) KnownDamage() []string { return describeLosses(s.lastCheck.found()) }

func describeLosses(losses []loss) []string {
	if len(losses) == 0 {
		return nil
	}
	trips := 0
	for _, l := range losses {
		if l.trip != "" {
			trips++
		}
	}
	what := "some events or verdicts"
	if trips > 0 {
		what = "rows of " + phrase.Count(trips, "trip")
	}
	return []string{"the tables in ClickHouse are damaged: they have lost " + what + ", so totals may be wrong; " +
		"drawbar process, or a running drawbar serve, restores them from the event log, and so does drawbar rebuild"}
}

// check reports only what two looks agree on, since one look may fall between two of a worker's writes.
func (s *Store) check(ctx context.Context) ([]loss, error) {
	const betweenLooks = 200 * time.Millisecond
	began := time.Now()
	losses, err := s.findLosses(ctx)
	if err == nil && len(losses) > 0 {
		retry.Pause(ctx, betweenLooks)
		first := map[loss]bool{}
		for _, l := range losses {
			first[l] = true
		}
		losses, err = s.findLosses(ctx)
		losses = slices.DeleteFunc(losses, func(l loss) bool { return !first[l] })
	}
	if err != nil {
		return nil, fmt.Errorf("check the tables: %w", err)
	}
	s.lastCheck.record(losses, time.Since(began))
	return losses, nil
}

func (s *Store) findLosses(ctx context.Context) ([]loss, error) {
	at, err := s.checkpoints(ctx)
	if err != nil || len(at.byPartition) == 0 {
		return nil, err
	}
	var events, verdicts, trips []loss
	err = together(
		func() (err error) { events, err = s.lostEvents(ctx, at); return err },
		func() (err error) { verdicts, err = s.lostVerdicts(ctx); return err },
		func() (err error) { trips, err = s.lostOfTrips(ctx, at); return err })
	ofPartitions := slices.Concat(events, verdicts)
	slices.SortFunc(ofPartitions, func(a, b loss) int { return a.partition - b.partition })
	return append(slices.Compact(ofPartitions), trips...), err
}

// processed is the SQL condition for an event that lies before the checkpoints.
func (c checkpoints) processed() string {
	conditions := []string{"false"}
	for partition, checkpoint := range c.byPartition {
		conditions = append(conditions, fmt.Sprintf("log_partition = %d AND log_offset < %d", partition, checkpoint.Next))
	}
	return "(" + strings.Join(conditions, " OR ") + ")"
}

// countEvents counts, by partition, the stored events that lie before the checkpoints.
func (s *Store) countEvents(ctx context.Context, at checkpoints) (map[int]int64, error) {
	var rows []struct {
		Partition int32  `ch:"log_partition"`
		Events    uint64 `ch:"events"`
	}
	err := s.conn.Select(ctx, &rows, "SELECT log_partition, count() AS events FROM events FINAL WHERE "+at.processed()+" GROUP BY log_partition")
	counts := map[int]int64{}
	for _, row := range rows {
		counts[int(row.Partition)] = int64(row.Events)
	}
	return counts, err
}

func (s *Store) lostEvents(ctx context.Context, at checkpoints) (losses []loss, err error) {
	counts, err := s.countEvents(ctx, at)
	for partition, checkpoint := range at.byPartition {
		if counts[partition] < checkpoint.EventsStored {
			losses = append(losses, loss{partition: partition, ofFacts: true})
		}
	}
	return losses, err
}

// lostVerdicts finds the partitions with an event of a verdict that is later than the one in the table of reviews.
func (s *Store) lostVerdicts(ctx context.Context) (losses []loss, err error) {
	var logged []life.Event
	if err := s.conn.Select(ctx, &logged, "SELECT log_partition, payload FROM events WHERE kind = 'reviewed'"); err != nil || len(logged) == 0 {
		return nil, err
	}
	var stored []reviewRow
	if err := s.conn.Select(ctx, &stored, "SELECT finding_key, made_ns FROM reviews FINAL"); err != nil {
		return nil, err
	}
	madeOf := map[uint64]uint64{}
	for _, row := range stored {
		madeOf[row.Key] = row.MadeNS
	}
	for _, e := range logged {
		review, lost := newReviewRow(e.Decoded()), loss{partition: int(e.Partition), ofFacts: true}
		if made, found := madeOf[review.Key]; (!found || made < review.MadeNS) && !slices.Contains(losses, lost) {
			losses = append(losses, lost)
		}
	}
	return losses, nil
}

// lossesOfTripsQuery lays every table's rows of a recording side by side, and then those of the recordings that make one trip.
// A revision counts the trip's facts, as life.Trip.Facts does. So it must be at least the facts that have been processed,
// and at most those that are stored. Details are written before the row in trips, so theirs must be at least that row's.
// %[1]s is the condition for a processed event, and %[2]d is modelBits.
const lossesOfTripsQuery = `
WITH sources AS (
    SELECT trip_id AS recording, 'events' AS source, toInt64(any(log_partition)) AS part, '' AS lead, toUInt64(0) AS version, false AS shown,
        toUInt64(countIf(kind != 'samples') + (countIf(kind IN ('ended', 'closed')) > 0) * countIf(kind = 'samples')) AS stored,
        toUInt64(countIf(%[1]s AND kind != 'samples') +
            (countIf(%[1]s AND kind IN ('ended', 'closed')) > 0) * countIf(%[1]s AND kind = 'samples')) AS processed,
        uniqExactIf(first_row, row_count, kind = 'samples') AS chunks
    FROM events FINAL WHERE trip_id != '' AND kind != 'reviewed' GROUP BY trip_id
    UNION ALL SELECT trip_id, 'samples', -1, '', 0, false, 0, 0, count() FROM samples FINAL GROUP BY trip_id
    UNION ALL SELECT id, 'trips', log_partition, merged_into, revision, state = 'analysed', 0, 0, 0 FROM trips FINAL
    UNION ALL SELECT id, 'figures', -1, '', revision, counted, 0, 0, 0 FROM figures FINAL
    UNION ALL SELECT trip_id, 'reports', -1, '', revision, false, 0, 0, 0 FROM reports
    UNION ALL SELECT trip_id, 'trajectories', -1, '', revision, false, 0, 0, 0 FROM trajectories WHERE point = 0
), recordings AS (
    SELECT recording, max(part) AS its_partition, if(max(lead) = '', recording, max(lead)) AS trip,
        sum(stored) AS stored_facts, sum(processed) AS processed_facts,
        maxIf(version, source = 'trips') AS revision,
        countIf(source = 'trips' AND shown) > 0 AS analysed,
        sumIf(chunks, source = 'samples') < sumIf(chunks, source = 'events') AS lacks_samples,
        maxIf(version, source = 'figures') < revision
            OR maxIf(version, source = 'figures') = revision AND analysed != (countIf(source = 'figures' AND shown) > 0)
            OR analysed AND least(maxIf(version, source = 'reports'), maxIf(version, source = 'trajectories')) < revision AS lacks_details
    FROM sources GROUP BY recording
)
SELECT trip, toInt64(max(its_partition)) AS partition_of_trip,
    toBool(max(lacks_samples) OR sum(stored_facts) < bitShiftRight(max(revision), %[2]d)) AS lacks_facts
FROM recordings GROUP BY trip
HAVING lacks_facts OR max(lacks_details) OR sum(processed_facts) > bitShiftRight(min(revision), %[2]d)
ORDER BY trip`

func (s *Store) lostOfTrips(ctx context.Context, at checkpoints) (losses []loss, err error) {
	var rows []struct {
		Trip       string `ch:"trip"`
		Partition  int64  `ch:"partition_of_trip"`
		LacksFacts bool   `ch:"lacks_facts"`
	}
	err = s.conn.Select(ctx, &rows, fmt.Sprintf(lossesOfTripsQuery, at.processed(), modelBits))
	for _, row := range rows {
		losses = append(losses, loss{partition: int(row.Partition), trip: row.Trip, ofFacts: row.LacksFacts})
	}
	return losses, err
}

// checkRecord remembers the last check, and says when the next is due.
type checkRecord struct {
	lock      sync.Mutex
	losses    []loss
	checkedAt time.Time
	took      time.Duration
	// doubted says that something has happened since, after which the tables should be checked soon.
	doubted bool
	// unmended are losses that were still there after a worker had tried to mend them.
	unmended []loss
}

func (r *checkRecord) record(losses []loss, took time.Duration) {
	r.lock.Lock()
	defer r.lock.Unlock()
	r.losses, r.checkedAt, r.took, r.doubted = losses, time.Now(), took, false
}

func (r *checkRecord) found() []loss {
	r.lock.Lock()
	defer r.lock.Unlock()
	return r.losses
}

func (r *checkRecord) doubt() {
	r.lock.Lock()
	defer r.lock.Unlock()
	r.doubted = true
}

// due spaces the checks so that they take at most a hundredth of the time, or a tenth while the tables are in doubt.
func (r *checkRecord) due() bool {
	const usualInterval = 10 * time.Minute
	r.lock.Lock()
	defer r.lock.Unlock()
	if len(r.losses) > 0 && !slices.Equal(r.losses, r.unmended) {
		return true
	}
	if r.doubted || len(r.losses) > 0 {
		return time.Since(r.checkedAt) > 10*r.took
	}
	return time.Since(r.checkedAt) > max(usualInterval, 100*r.took)
}

// tried reports whether a worker has already tried in vain to mend just these losses.
func (r *checkRecord) tried(losses []loss) bool {
	r.lock.Lock()
	defer r.lock.Unlock()
	return slices.Equal(losses, r.unmended)
}

func (r *checkRecord) giveUpOn(losses []loss) {
	r.lock.Lock()
	defer r.lock.Unlock()
	r.unmended = losses
}

// CheckFiles has ClickHouse read every file of the tables and compare it with its checksum.
// The error wraps [ErrDamaged] if one differs. It checks nothing on a cluster, whose replicas check each other.
func (s *Store) CheckFiles(ctx context.Context) error {
	if s.layout.cluster != "" {
		return nil
	}
	for _, table := range slices.Concat(rebuiltTables, entryTables) {
		var sound uint8
		if err := s.conn.SelectRow(ctx, []any{&sound}, "CHECK TABLE "+table+" SETTINGS check_query_single_value_result = 1"); err != nil {
			return fmt.Errorf("check the table %s: %w", table, err)
		}
		if sound == 0 {
			return damageError{fmt.Errorf("a file of the table %s does not match its checksum", table)}
		}
	}
	return nil
}
