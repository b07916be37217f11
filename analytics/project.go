package analytics

import (
	"context"
	"errors"
	"fmt"
	"time"

	"golang.org/x/sync/errgroup"

	"github.com/drawbar-rail/drawbar/analytics/internal/life"
	"github.com/drawbar-rail/drawbar/ingest/eventlog"
	"github.com/drawbar-rail/drawbar/schemas/events"
)

// batch is events from several partitions, with the standing that the tables will have once it is projected.
type batch struct {
	standing
	moved   []checkpointRow
	events  []life.Event
	chunks  []life.Chunk
	reviews []reviewRow
}

// read takes the next records of some partitions. It notes in blocked those whose history is missing.
func (t *turn) read(ctx context.Context, at standing, partitions []int, blocked map[int]error) (*batch, error) {
	const batchBytes, leastBytes = 16 << 20, 1 << 20
	records, gaps := make([][]eventlog.Record, len(partitions)), make([]*eventlog.MissingError, len(partitions))
	var group errgroup.Group
	for i, partition := range partitions {
		group.Go(func() (err error) {
			records[i], err = t.Log.Read(ctx, partition, at.checkpoints[partition].Next, max(batchBytes/len(partitions), leastBytes))
			if errors.As(err, &gaps[i]) {
				return nil
			} else if err == nil && len(records[i]) == 0 {
				return fmt.Errorf("partition %d of the event log ends before offset %d, where it had more", partition, at.checkpoints[partition].Next)
			}
			return err
		})
	}
	if err := group.Wait(); err != nil {
		return nil, err
	}
	b, now := &batch{standing: at}, time.Now()
	for i, partition := range partitions {
		switch gap := gaps[i]; {
		case gap == nil:
			b.add(records[i], now)
		case t.SkipMissing:
			t.logger().WarnContext(ctx, "skipped", "error", gap.Error())
			b.move(partition, gap.To, "")
		default:
			blocked[partition] = fmt.Errorf("%w, and were never processed; import a backup and then give --skip-missing, which goes on without them", gap)
		}
	}
	return b, nil
}

func (b *batch) add(records []eventlog.Record, now time.Time) {
	for _, record := range records {
		b.events = append(b.events, life.EventOf(record, now))
		if record.Event.Kind() == events.Samples {
			b.chunks = append(b.chunks, life.ChunkOf(record))
		} else if record.Damage == nil && record.Event.Kind() == events.Reviewed {
			b.reviews = append(b.reviews, newReviewRow(record.Event))
		}
	}
	last := records[len(records)-1]
	b.move(last.Partition, last.Offset+1, last.Event.GetId())
}

func (b *batch) move(partition int, next int64, lastID string) {
	b.checkpoints[partition] = checkpointRow{int32(partition), b.epoch, next, lastID, uint64(next)}
	b.moved = append(b.moved, b.checkpoints[partition])
}

// project writes in an order that may be cut short anywhere: samples, events, details, summaries, and last the checkpoints.
func (t *turn) project(ctx context.Context, b *batch) error {
	if err := t.Store.insertSamples(ctx, b.chunks); err != nil {
		return err
	}
	b.chunks = nil
	if err := insert(ctx, t.Store, "events", b.events); err != nil {
		return err
	}
	if err := insert(ctx, t.Store, "reviews", b.reviews); err != nil {
		return err
	}
	due, err := t.due(ctx, b)
	if err == nil {
		err = t.settle(ctx, b.standing, due)
	}
	if err == nil {
		err = insert(ctx, t.Store, "checkpoints", b.moved)
	}
	if err != nil {
		return err
	}
	samples := 0
	for _, e := range b.events {
		if samples += int(e.Rows); e.Is(life.Damaged) || e.Is(events.Newer) {
			t.logger().WarnContext(ctx, "unreadable event", "trip", e.TripID, "error", e.Fault())
		}
	}
	for _, checkpoint := range b.moved {
		t.verified[int(checkpoint.Partition)] = checkpoint
	}
	if t.Projected != nil {
		t.Projected(len(b.events), samples)
	}
	return nil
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
func (t *turn) due(ctx context.Context, b *batch) (due []string, err error) {
	var touched []string
	onlySamples := map[string]bool{}
	for _, e := range b.events {
		if e.Is(events.Reviewed) {
			continue
		}
		before, seen := onlySamples[e.TripID]
		if onlySamples[e.TripID] = e.Is(events.Samples) && (before || !seen); !seen && e.TripID != "" {
			touched = append(touched, e.TripID)
		}
	}
	stored, err := t.Store.tripRows(ctx, touched)
	for _, id := range touched {
		if row, known := stored[id]; !onlySamples[id] || !known || row.Finished || row.Epoch != b.epoch {
			due = append(due, id)
		}
	}
	return due, err
}
