package analytics

import (
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/drawbar-rail/drawbar/analytics/internal/life"
	"github.com/drawbar-rail/drawbar/ingest/eventlog"
	"github.com/drawbar-rail/drawbar/internal/lists"
)

// Status says how the pipeline stands.
type Status struct {
	// Lag is the number of events that have not been processed.
	Lag        int64       `json:"lag_events"`
	Partitions []Partition `json:"partitions"`
	// StalledS is how long events have been waiting while no worker got any further with them. It is zero below two minutes.
	StalledS float64 `json:"stalled_s"`
	// Damaged says that the tables have lost rows, so that totals may be wrong. Problems then says more.
	Damaged bool `json:"damaged"`
	// Trips counts them by state: running, analysing, analysed, failed and withdrawn.
	Trips map[string]uint64 `json:"trip_counts"`
	// Failed and Problems hold up to a hundred each. Problems are unreadable events, missing history, and damaged tables.
	Failed   []Failure `json:"failed"`
	Problems []string  `json:"problems"`
}

// Partition is the offsets that one partition holds, and the one that processing has reached.
type Partition struct {
	Partition int   `json:"partition"`
	First     int64 `json:"first_offset"`
	Reached   int64 `json:"reached_offset"`
	End       int64 `json:"end_offset"`
}

// stalledAfter is the time without progress after which a partition that has events waiting counts as stalled.
// It is a variable for the tests.
var stalledAfter = 2 * time.Minute

// NoStatus is that of stores with nothing in them.
func NoStatus() Status {
	return Status{
		Partitions: []Partition{}, Failed: []Failure{}, Problems: []string{},
		Trips: map[string]uint64{life.Running: 0, life.Analysing: 0, life.Analysed: 0, life.Failed: 0, life.Withdrawn: 0},
	}
}

// Lag fills in only how far the tables are behind a log, whether they are getting on, and what is known to be amiss.
func (s *Store) Lag(ctx context.Context, log eventlog.Log) (Status, error) {
	status := NoStatus()
	damage := s.KnownDamage()
	status.Damaged, status.Problems = len(damage) > 0, append(status.Problems, damage...)
	at, err := s.checkpoints(ctx)
	if err != nil {
		return status, err
	}
	if err := at.verify(ctx, log); errors.Is(err, errOtherLog) {
		status.Problems, at.byPartition = append(status.Problems, err.Error()), nil
	} else if err != nil {
		return status, err
	}
	spans, err := log.Spans(ctx)
	if err != nil {
		return status, err
	}
	for partition, span := range spans {
		reached := at.of(partition).Next
		status.Partitions = append(status.Partitions, Partition{Partition: partition, First: span.First, Reached: reached, End: span.End})
		status.Lag += span.End - reached
		if missing := (&eventlog.MissingError{Partition: partition, To: span.First}); span.First > reached {
			status.Problems = append(status.Problems, missing.Error()+", before they were all processed")
		} else if span.First > 0 {
			status.Problems = append(status.Problems, missing.Error()+", so a rebuild would lose their trips")
		}
		stalled, err := stalledFor(ctx, log, at.of(partition), span)
		if err != nil {
			return status, err
		}
		status.StalledS = max(status.StalledS, stalled.Round(time.Second).Seconds())
	}
	return status, nil
}

// stalledFor measures from the later of a partition's last progress and the arrival of the first event that waits.
func stalledFor(ctx context.Context, log eventlog.Log, checkpoint checkpointRow, span eventlog.Span) (time.Duration, error) {
	next := max(checkpoint.Next, span.First)
	if next >= span.End || time.Since(checkpoint.Progressed) < stalledAfter {
		return 0, nil
	}
	waiting, err := log.Read(ctx, int(checkpoint.Partition), next, 1)
	if errors.As(err, new(*eventlog.MissingError)) || err == nil && (len(waiting) == 0 || waiting[0].Logged.IsZero()) {
		return 0, nil // nothing says since when
	} else if err != nil {
		return 0, err
	}
	if stalled := min(time.Since(checkpoint.Progressed), time.Since(waiting[0].Logged)); stalled >= stalledAfter {
		return stalled, nil
	}
	return 0, nil
}

// Status compares the tables with a log. It checks them for lost rows, which takes longer the more trips they hold.
func (s *Store) Status(ctx context.Context, log eventlog.Log) (Status, error) {
	if _, err := s.check(ctx); err != nil {
		return NoStatus(), err
	}
	return s.QuickStatus(ctx, log)
}

// QuickStatus is [Store.Status] with the outcome of this process's last check in place of a new one.
func (s *Store) QuickStatus(ctx context.Context, log eventlog.Log) (Status, error) {
	const mostListed = 100
	status, err := s.Lag(ctx, log)
	if err != nil {
		return status, err
	}
	var counts []struct {
		State string `ch:"state"`
		Count uint64 `ch:"count"`
	}
	var failed []tripRow
	unreadable, err := s.unreadableEvents(ctx, "'damaged', 'newer'", mostListed)
	if err == nil {
		err = s.conn.Select(ctx, &counts, "SELECT state, count() AS count FROM trips FINAL WHERE state != 'merged' GROUP BY state")
	}
	if err == nil {
		err = s.conn.Select(ctx, &failed, fmt.Sprint("SELECT * FROM trips FINAL WHERE state = 'failed' ORDER BY ", newestFirst, " LIMIT ", mostListed))
	}
	if err != nil {
		return status, fmt.Errorf("read ClickHouse: %w", err)
	}
	for _, row := range counts {
		status.Trips[row.State] = row.Count
	}
	status.Failed = append(status.Failed, lists.Map(failed, func(r tripRow) Failure { return Failure{r.identity(), r.Reason} })...)
	status.Problems = append(status.Problems, s.lostEntries()...)
	status.Problems = append(status.Problems, lists.Map(unreadable, func(e life.Event) string { return e.Fault() })...)
	return status, nil
}

// unreadableEvents lists the first events of some kinds, given as SQL, of which no readable copy has arrived.
func (s *Store) unreadableEvents(ctx context.Context, kinds string, limit int) (unreadable []life.Event, err error) {
	err = s.conn.Select(ctx, &unreadable, fmt.Sprintf(`
		SELECT * FROM %[1]s FINAL WHERE kind IN (%[2]s) AND (trip_id, id) NOT IN (
			SELECT trip_id, id FROM %[1]s
			WHERE trip_id IN (SELECT trip_id FROM %[1]s WHERE kind IN (%[2]s)) AND kind NOT IN ('damaged', 'newer'))
		ORDER BY log_partition, log_offset LIMIT %[3]d`, s.layout.table("events"), kinds, limit))
	return unreadable, err
}
