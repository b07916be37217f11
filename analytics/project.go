package analytics

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"slices"
	"time"

	"golang.org/x/sync/errgroup"

	"github.com/drawbar-rail/drawbar/analytics/internal/entries"
	"github.com/drawbar-rail/drawbar/analytics/internal/life"
	"github.com/drawbar-rail/drawbar/ingest/eventlog"
	"github.com/drawbar-rail/drawbar/schemas/events"
)

// batchBytes is how much of the log is read at a time. It bounds a worker's memory.
const batchBytes = 16 << 20

// facts are the rows that records of the log give as they are, with no analysis.
type facts struct {
	events  []life.Event
	chunks  []life.Chunk
	reviews []reviewRow
	// entries are the events of settings and erasures.
	entries []*events.Event
}

// batch is the facts of some partitions between two sets of checkpoints.
type batch struct {
	facts
	before checkpoints
	// moved holds the new checkpoints of the partitions that have any.
	moved map[int]checkpointRow
}

// after gives the checkpoints that the tables will have once the batch is projected.
func (b *batch) after() checkpoints {
	at := checkpoints{epoch: b.before.epoch, byPartition: maps.Clone(b.before.byPartition)}
	maps.Copy(at.byPartition, b.moved)
	return at
}

// read takes the next records of some partitions. It notes in blocked those whose history is missing.
func (s *session) read(ctx context.Context, at checkpoints, partitions []int, blocked map[int]error) (*batch, error) {
	const leastBytes = 1 << 20 // from each partition
	records, gaps := make([][]eventlog.Record, len(partitions)), make([]*eventlog.MissingError, len(partitions))
	var group errgroup.Group
	for i, partition := range partitions {
		group.Go(func() (err error) {
			records[i], err = s.Log.Read(ctx, partition, at.of(partition).Next, max(batchBytes/len(partitions), leastBytes))
			if errors.As(err, &gaps[i]) {
				return nil
			} else if err == nil && len(records[i]) == 0 {
				return fmt.Errorf("partition %d of the event log ends before offset %d, where it had more", partition, at.of(partition).Next)
			}
			return err
		})
	}
	if err := group.Wait(); err != nil {
		return nil, err
	}
	b, now := &batch{before: at, moved: map[int]checkpointRow{}}, time.Now()
	for i, partition := range partitions {
		switch gap := gaps[i]; {
		case gap == nil:
			last := records[i][len(records[i])-1]
			b.add(records[i], now)
			b.move(partition, last.Offset+1, last.Event.GetId())
		case s.SkipMissing:
			s.logger().WarnContext(ctx, "skipped", "error", gap.Error())
			b.move(partition, gap.To, "")
		default:
			blocked[partition] = fmt.Errorf("%w, and were never processed; import a backup and then give --skip-missing, which goes on without them", gap)
		}
	}
	return b, nil
}

func (f *facts) add(records []eventlog.Record, heard time.Time) {
	for _, record := range records {
		f.events = append(f.events, life.EventOf(record, heard))
		switch {
		case record.Damage != nil:
		case record.Event.Kind() == events.Samples:
			f.chunks = append(f.chunks, life.ChunkOf(record))
		case record.Event.Kind() == events.Reviewed:
			f.reviews = append(f.reviews, newReviewRow(record.Event))
		case record.Event.OfRailway():
			f.entries = append(f.entries, record.Event)
		}
	}
}

func (b *batch) move(partition int, next int64, lastID string) {
	row := b.before.of(partition)
	row.Next, row.Version, row.LastID = next, uint64(next), lastID
	b.moved[partition] = row
}

// project writes in an order that may be cut short anywhere: facts, then results, and last the checkpoints.
func (s *session) project(ctx context.Context, b *batch) error {
	if err := s.Store.insertFacts(ctx, &b.facts); err != nil {
		return err
	}
	added, err := s.Store.awaitVisible(ctx, b)
	if err != nil {
		return err
	}
	due, err := s.due(ctx, b)
	if err != nil {
		return err
	}
	s.progress.begin(b.before, slices.Collect(maps.Keys(b.moved)))
	slow, err := s.update(ctx, b.after(), due, s.quickPass())
	if err != nil {
		return err
	}
	var moved []checkpointRow
	for partition, row := range b.moved {
		row.Progressed = time.Now()
		if row.EventsStored != notCounted {
			row.EventsStored += added[partition]
		}
		moved = append(moved, row)
	}
	if err := insert(ctx, s.Store, "checkpoints", moved); err != nil {
		return err
	}
	for _, row := range moved {
		s.verified[int(row.Partition)] = row.Next
	}
	s.slow.add(slow, false)
	s.reportProjected(ctx, b.events)
	return nil
}

func (s *session) reportProjected(ctx context.Context, projected []life.Event) {
	samples := 0
	for _, e := range projected {
		samples += int(e.Rows)
		if e.Is(life.Damaged) || e.Is(events.Newer) {
			s.logger().WarnContext(ctx, "unreadable event", "trip", e.TripID, "error", e.Fault())
		}
	}
	if s.Projected != nil {
		s.reporting.Lock()
		defer s.reporting.Unlock()
		s.Projected(len(projected), samples)
	}
}

// insertFacts writes the events last, so that each stored event has the rest of its rows. It frees the samples.
func (s *Store) insertFacts(ctx context.Context, f *facts) error {
	if err := s.insertSamples(ctx, f.chunks); err != nil {
		return err
	}
	f.chunks = nil
	if err := insert(ctx, s, "reviews", f.reviews); err != nil {
		return err
	}
	if len(f.entries) > 0 {
		if _, err := s.mergeEntries(ctx, entries.OfEvents(f.entries)); err != nil {
			return err
		}
	}
	return insert(ctx, s, "events", f.events)
}

// insertSamples writes a few megabytes at a time, since each of the driver's connections keeps the memory of its largest insert.
func (s *Store) insertSamples(ctx context.Context, chunks []life.Chunk) error {
	const mostValues = 1 << 19
	first, values := 0, 0
	for i, c := range chunks {
		if values += int(c.Rows) * (3 + len(c.ChannelNames)); values >= mostValues || i+1 == len(chunks) {
			if err := insert(ctx, s, "samples", chunks[first:i+1]); err != nil {
				return err
			}
			first, values = i+1, 0
		}
	}
	return nil
}

// due lists the recordings whose rows a batch may change. More samples of a trip that is known to be running change nothing, nor do reviews.
func (s *session) due(ctx context.Context, b *batch) (due []string, err error) {
	var touched []string
	onlySamples := map[string]bool{}
	for _, e := range b.events {
		if e.Is(events.Reviewed) || e.TripID == "" {
			continue
		}
		if _, seen := onlySamples[e.TripID]; !seen {
			touched = append(touched, e.TripID)
			onlySamples[e.TripID] = true
		}
		if !e.Is(events.Samples) {
			onlySamples[e.TripID] = false
		}
	}
	stored, err := s.Store.tripRows(ctx, touched)
	for _, id := range touched {
		if row, known := stored[id]; !onlySamples[id] || !known || row.Finished || row.Epoch != b.before.epoch {
			due = append(due, id)
		}
	}
	return due, err
}
