package analytics

import (
	"context"
	"errors"
	"slices"
	"time"

	"github.com/drawbar-rail/drawbar/ingest/eventlog"
)

// checkAndMend does, when it is due, the upkeep that keeps the tables true to the log: it restores what the session's partitions
// have lost, and appends to the log the settings and erasures that only the tables have.
func (s *session) checkAndMend(ctx context.Context) error {
	record := &s.Store.lastCheck
	if !record.due() {
		if s.Store.unloggedEntries.Load() {
			return s.Store.LogEntries(ctx, s.Log)
		}
		return nil
	}
	at, err := s.verifiedCheckpoints(ctx)
	if err != nil {
		return err
	}
	losses, err := s.Store.check(ctx)
	if err != nil {
		return err
	}
	if own := s.ownLosses(losses); len(own) > 0 && !record.tried(losses) {
		s.logger().WarnContext(ctx, "the tables have lost rows; restoring them from the event log", "losses", len(own))
		if losses, err = s.mend(ctx, at, own); err != nil {
			return err
		}
		if len(s.ownLosses(losses)) == 0 {
			s.logger().WarnContext(ctx, "the lost rows have been restored")
		}
	}
	record.giveUpOn(losses)
	// A slow trip's results are still to come.
	if slices.ContainsFunc(s.ownLosses(losses), func(l loss) bool { return !s.slow.has(l.trip) }) {
		return damageError{errors.New("rows that they have lost could not be restored from the event log")}
	}
	if err := s.countUncounted(ctx, at); err != nil {
		return err
	}
	return s.Store.logEntries(ctx, s.Log)
}

func (s *session) ownLosses(losses []loss) []loss {
	return slices.DeleteFunc(slices.Clone(losses), func(l loss) bool { return !slices.Contains(s.partitions, l.partition) })
}

// mend restores facts first, and then the results that are still lacking. It returns the losses that remain.
func (s *session) mend(ctx context.Context, at checkpoints, losses []loss) (remaining []loss, err error) {
	s.progress.begin(at, s.partitions)
	restored := false
	for _, partition := range s.partitions {
		if slices.ContainsFunc(losses, func(l loss) bool { return l.ofFacts && l.partition == partition }) {
			restored = true
			if err := s.restoreFacts(ctx, at.of(partition)); err != nil {
				return nil, err
			}
		}
	}
	if restored {
		if losses, err = s.Store.check(ctx); err != nil {
			return nil, err
		}
	}
	var trips []string
	for _, l := range s.ownLosses(losses) {
		if !l.ofFacts {
			trips = append(trips, l.trip)
		}
	}
	again := s.quickPass()
	again.always = true
	for some := range slices.Chunk(trips, 10*tripsPerInsert()) {
		slow, err := s.update(ctx, at, some, again)
		if err != nil {
			return nil, err
		}
		s.slow.add(slow, true)
	}
	return s.Store.check(ctx)
}

// restoreFacts reads a partition again up to its checkpoint, and writes its facts. Those that the tables still have count once.
func (s *session) restoreFacts(ctx context.Context, checkpoint checkpointRow) error {
	for offset := int64(0); offset < checkpoint.Next; {
		records, err := s.Log.Read(ctx, int(checkpoint.Partition), offset, batchBytes)
		if gap, missing := errors.AsType[*eventlog.MissingError](err); missing {
			offset = gap.To
			continue
		} else if err != nil || len(records) == 0 {
			return err
		}
		records = records[:min(int64(len(records)), checkpoint.Next-offset)]
		offset += int64(len(records))
		var f facts
		f.add(records, time.Now())
		if err := s.Store.insertFacts(ctx, &f); err != nil {
			return err
		}
		if err := s.progress.note(ctx, s.Store); err != nil {
			return err
		}
	}
	return nil
}

// countUncounted gives the checkpoints from tables of version 1 their count of events, by which a later loss is seen.
func (s *session) countUncounted(ctx context.Context, at checkpoints) error {
	var rows []checkpointRow
	for _, partition := range s.partitions {
		if row := at.of(partition); row.EventsStored == notCounted {
			rows = append(rows, row)
		}
	}
	if len(rows) == 0 {
		return nil
	}
	counts, err := s.Store.countEvents(ctx, at)
	if err != nil {
		return err
	}
	for i := range rows {
		rows[i].EventsStored = counts[int(rows[i].Partition)]
	}
	return insert(ctx, s.Store, "checkpoints", rows)
}
