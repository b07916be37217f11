package analytics

import (
	"context"
	"fmt"
	"runtime"
	"sync"

	"golang.org/x/sync/errgroup"
	"google.golang.org/protobuf/proto"

	"github.com/drawbar-rail/drawbar/analytics/report"
	"github.com/drawbar-rail/drawbar/ingest/eventlog"
	"github.com/drawbar-rail/drawbar/schemas/events"
)

// Outcome tells of one trip that has been analysed, or has failed.
type Outcome struct {
	TripID string
	// Failure is empty for a trip that was analysed.
	Failure string
}

// Process brings the tables up to date with the log and with the model, and tells of each trip as it is done.
// It can be cut short at any point and run again: details are written first, then summaries, then the checkpoint.
func (s *Store) Process(ctx context.Context, log *eventlog.Log, done func(Outcome)) error {
	return s.alone(ctx, "process", func() error { return s.process(ctx, log, done) })
}

// Rebuild empties the tables, and processes the whole log again.
func (s *Store) Rebuild(ctx context.Context, log *eventlog.Log, done func(Outcome)) error {
	return s.alone(ctx, "process", func() error {
		if err := s.empty(ctx); err != nil {
			return err
		}
		return s.process(ctx, log, done)
	})
}

// Pending is the number of events that have not been processed.
func (s *Store) Pending(ctx context.Context, log *eventlog.Log) (uint64, error) {
	reached, end, _, err := s.standing(ctx, log)
	return end - reached, err
}

// standing gives the checkpoint and the end of the log. The tables are foreign if they come from another log,
// or from a longer one, as after a backup has been put back; then nothing counts as reached.
func (s *Store) standing(ctx context.Context, log *eventlog.Log) (reached, end uint64, foreign bool, err error) {
	var checkpoints []checkpointRow
	if err := s.conn.Select(ctx, &checkpoints, "SELECT * FROM checkpoints FINAL"); err != nil {
		return 0, 0, false, fmt.Errorf("read the checkpoint: %w", err)
	}
	if end, err = log.End(ctx); err != nil || len(checkpoints) == 0 {
		return 0, end, false, err
	}
	if c := checkpoints[0]; c.LogID == log.ID() && c.Sequence <= end {
		return c.Sequence, end, false, nil
	}
	return 0, end, true, nil
}

func (s *Store) empty(ctx context.Context) error {
	for _, table := range tables {
		if err := s.conn.Exec(ctx, "TRUNCATE TABLE "+table+" SYNC"); err != nil {
			return fmt.Errorf("empty %s: %w", table, err)
		}
	}
	return nil
}

func (s *Store) process(ctx context.Context, log *eventlog.Log, done func(Outcome)) error {
	const batch = 200 // events
	reached, _, foreign, err := s.standing(ctx, log)
	if err == nil && foreign {
		err = s.empty(ctx)
	}
	if err != nil {
		return err
	}
	for {
		records, err := log.Read(ctx, reached, batch)
		if err != nil {
			return err
		}
		if len(records) == 0 {
			return s.renew(ctx, done)
		}
		due, err := s.project(ctx, records)
		if err != nil {
			return err
		}
		if err := s.analyseAll(ctx, due, done); err != nil {
			return err
		}
		reached = records[len(records)-1].Sequence
		if err := insert(ctx, s, "checkpoints", []checkpointRow{{log.ID(), reached}}); err != nil {
			return err
		}
	}
}

// revisionOf orders a trip's analyses: by the model, then by the event that called for them. A rebuild gives the same.
func revisionOf(sequence uint64) uint64 { return report.ModelVersion<<sequenceBits | sequence }

const sequenceBits = 48

// project stores what the events record, and lists the trips that are now due for analysis.
func (s *Store) project(ctx context.Context, records []eventlog.Record) (due []tripRow, err error) {
	var starts []startRow
	var samples []samplesRow
	for _, record := range records {
		trip := tripRow{ID: record.TripID, Revision: revisionOf(record.Sequence)}
		switch fact := record.Event.GetFact().(type) {
		case *events.Event_TripStarted:
			encoded, err := proto.MarshalOptions{Deterministic: true}.Marshal(fact.TripStarted)
			if err != nil {
				return nil, err
			}
			starts = append(starts, startRow{record.TripID, string(encoded)})
		case *events.Event_SamplesRecorded:
			samples = append(samples, newSamplesRow(record.TripID, fact.SamplesRecorded))
		case *events.Event_TripEnded:
			trip.RecordedRows = fact.TripEnded.GetRows()
			due = append(due, trip)
		default:
			trip.Failure = fmt.Sprintf("event %d of the log is from a newer drawbar; upgrade, and rebuild", record.Sequence)
			if record.Err != nil {
				trip.Failure = record.Err.Error()
			}
			due = append(due, trip)
		}
	}
	if err := insert(ctx, s, "trip_starts", starts); err != nil {
		return nil, err
	}
	return due, insert(ctx, s, "samples", samples)
}

// renew analyses again the trips of an older model, and then removes the rows that it has replaced.
func (s *Store) renew(ctx context.Context, done func(Outcome)) error {
	var old []tripRow
	err := s.conn.Select(ctx, &old,
		"SELECT id, revision, recorded_rows FROM trips FINAL WHERE model_version < ? AND recorded_rows > 0", report.ModelVersion)
	if err != nil || len(old) == 0 {
		return err
	}
	for i := range old {
		old[i].Revision = revisionOf(old[i].Revision % (1 << sequenceBits))
	}
	if err := s.analyseAll(ctx, old, done); err != nil {
		return err
	}
	for _, table := range []string{"trajectories", "reports"} {
		if err := s.conn.Exec(ctx, "DELETE FROM "+table+" WHERE revision < ?", revisionOf(0)); err != nil {
			return err
		}
	}
	return nil
}

// analyseAll runs one trip on each core.
func (s *Store) analyseAll(ctx context.Context, due []tripRow, done func(Outcome)) error {
	const mostAtOnce = 8 // the connections of the pool, less some for the pages
	group, ctx := errgroup.WithContext(ctx)
	group.SetLimit(min(runtime.GOMAXPROCS(0), mostAtOnce))
	var telling sync.Mutex
	for _, trip := range due {
		group.Go(func() error {
			if err := s.analyse(ctx, &trip); err != nil {
				return fmt.Errorf("trip %s: %w", trip.ID, err)
			}
			telling.Lock()
			defer telling.Unlock()
			done(Outcome{trip.ID, trip.Failure})
			return nil
		})
	}
	return group.Wait()
}
