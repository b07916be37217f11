package analytics

import (
	"context"
	"errors"
	"fmt"

	"github.com/drawbar-rail/drawbar/analytics/internal/life"
	"github.com/drawbar-rail/drawbar/ingest/eventlog"
	"github.com/drawbar-rail/drawbar/internal/lists"
)

// Status says how the pipeline stands.
type Status struct {
	// Lag is the number of events that have not been processed.
	Lag        int64       `json:"lag_events"`
	Partitions []Partition `json:"partitions"`
	// Trips counts them by state: running, analysed, failed and withdrawn.
	Trips map[string]uint64 `json:"trip_counts"`
	// Failed and Problems hold up to a hundred each. Problems are unreadable events and missing history.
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

// NoStatus is that of stores with nothing in them.
func NoStatus() Status {
	return Status{
		Partitions: []Partition{}, Failed: []Failure{}, Problems: []string{},
		Trips: map[string]uint64{life.Running: 0, life.Analysed: 0, life.Failed: 0, life.Withdrawn: 0},
	}
}

// Lag fills in only how far the tables are behind a log, and what is amiss between them.
func (s *Store) Lag(ctx context.Context, log eventlog.Log) (Status, error) {
	status := NoStatus()
	at, err := s.standing(ctx)
	if err != nil {
		return status, err
	}
	spans, err := log.Spans(ctx)
	if err != nil {
		return status, err
	}
	for _, checkpoint := range at.checkpoints {
		if err := checkpoint.verify(ctx, log, spans); errors.Is(err, errOtherLog) {
			status.Problems, at.checkpoints = append(status.Problems, err.Error()), nil
			break
		} else if err != nil {
			return status, err
		}
	}
	for partition, span := range spans {
		reached := at.checkpoints[partition].Next
		status.Partitions, status.Lag = append(status.Partitions, Partition{partition, span.First, reached, span.End}), status.Lag+span.End-reached
		if missing := (&eventlog.MissingError{Partition: partition, To: span.First}); span.First > reached {
			status.Problems = append(status.Problems, missing.Error()+", before they were all processed")
		} else if span.First > 0 {
			status.Problems = append(status.Problems, missing.Error()+", so a rebuild would lose their trips")
		}
	}
	return status, nil
}

// Status compares the tables with a log.
func (s *Store) Status(ctx context.Context, log eventlog.Log) (Status, error) {
	status, err := s.Lag(ctx, log)
	if err != nil {
		return status, err
	}
	var counts []struct {
		State string `ch:"state"`
		Count uint64 `ch:"count"`
	}
	var failed []tripRow
	var unreadable []life.Event
	const bad = "FROM events FINAL WHERE kind IN ('damaged', 'newer')"
	if err := errors.Join(
		s.conn.Select(ctx, &counts, "SELECT state, count() AS count FROM trips FINAL WHERE state != 'merged' GROUP BY state"),
		s.conn.Select(ctx, &failed, "SELECT * FROM trips FINAL WHERE state = 'failed' ORDER BY start_time DESC, id LIMIT 100"),
		s.conn.Select(ctx, &unreadable, "SELECT * "+bad+` AND (trip_id, id) NOT IN (
				SELECT trip_id, id FROM events WHERE trip_id IN (SELECT trip_id `+bad+`) AND kind NOT IN ('damaged', 'newer'))
			ORDER BY log_partition, log_offset LIMIT 100`),
	); err != nil {
		return status, fmt.Errorf("read ClickHouse: %w", err)
	}
	for _, row := range counts {
		status.Trips[row.State] = row.Count
	}
	status.Failed = append(status.Failed, lists.Map(failed, func(r tripRow) Failure { return Failure{r.identity(), r.Reason} })...)
	status.Problems = append(status.Problems, lists.Map(unreadable, func(e life.Event) string { return e.Fault() })...)
	return status, nil
}
