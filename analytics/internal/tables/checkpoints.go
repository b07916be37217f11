package tables

import (
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/drawbar-rail/drawbar/ingest/eventlog"
)

// Checkpoint is a row of the table of checkpoints. It says how far one partition of the log has been processed.
type Checkpoint struct {
	Partition int32 `ch:"log_partition"`
	// Epoch is the number of the rebuild that the checkpoint belongs to; see [EpochRow].
	Epoch uint64 `ch:"epoch"`
	// Next is the offset to read next. LastID is the id of the event before it. If a log has a different event there,
	// the tables were not made from that log.
	Next   int64  `ch:"next_offset"`
	LastID string `ch:"last_id"`
	// Version equals Next. ClickHouse keeps the row with the greatest version, so the furthest checkpoint wins.
	Version uint64 `ch:"version"`
	// EventsStored is the number of rows that the table of events has before Next, or NotCounted.
	EventsStored int64 `ch:"events_stored"`
	// Progressed is when a worker last got further with the partition.
	Progressed time.Time `ch:"progressed"`
}

// NotCounted is the EventsStored of a checkpoint from tables of version 1, which did not count events.
const NotCounted = -1

// StalledAfter is the time without progress after which a partition that has events waiting counts as stalled.
// It is a variable so that tests can shorten it.
var StalledAfter = 2 * time.Minute

// EpochRow is a row of the table of epochs. An epoch is the number that a rebuild of the tables gives its checkpoints.
// The rows with epoch zero have another use: each proposes a Name for the group of workers that share the log.
type EpochRow struct {
	Epoch uint64 `ch:"epoch"`
	Name  string `ch:"name"`
}

// Checkpoints say how far the tables have come in the log. Each rebuild starts an epoch, and the checkpoints of earlier
// epochs no longer count.
type Checkpoints struct {
	Epoch       uint64
	ByPartition map[int]Checkpoint
}

// Of gives a partition's checkpoint. A partition that has none is at offset zero.
func (c Checkpoints) Of(partition int) Checkpoint {
	checkpoint := c.ByPartition[partition]
	checkpoint.Partition = int32(partition)
	checkpoint.Epoch = c.Epoch
	return checkpoint
}

// Checkpoints reads the checkpoints of the latest epoch.
func (db *DB) Checkpoints(ctx context.Context) (Checkpoints, error) {
	at := Checkpoints{ByPartition: map[int]Checkpoint{}}
	latestEpoch := "SELECT max(epoch) FROM " + db.Table("epochs")
	var rows []Checkpoint
	err := db.SelectInto(ctx, &rows, "SELECT * FROM "+db.Final("checkpoints")+" WHERE epoch = ("+latestEpoch+")")
	// The rows say which epoch is the latest. A second query is needed only while that epoch has no checkpoint.
	// Should a rebuild finish between the two, a worker only reads part of the log once more.
	if err == nil && len(rows) == 0 {
		err = db.SelectRow(ctx, []any{&at.Epoch}, latestEpoch)
	}
	if err != nil {
		return at, fmt.Errorf("read the checkpoints in ClickHouse: %w", err)
	}
	for _, row := range rows {
		at.Epoch = row.Epoch
		at.ByPartition[int(row.Partition)] = row
	}
	return at, nil
}

// ErrOtherLog says that the checkpoints are not those of the log at hand.
var ErrOtherLog = errors.New("the tables in ClickHouse were made from another event log, " +
	"or from more of this one than it now holds; check --data, --kafka and --kafka-topic; " +
	"if this log has lost events, import a backup; and then run drawbar rebuild to make them from this log")

// Verify gives [ErrOtherLog] unless the checkpoints were written while reading this log.
func (c Checkpoints) Verify(ctx context.Context, log eventlog.Log) error {
	if len(c.ByPartition) == 0 {
		return nil
	}
	spans, err := log.Spans(ctx) // read after the checkpoints, which a worker may be moving on
	if err != nil {
		return err
	}
	for _, checkpoint := range c.ByPartition {
		if err := checkpoint.verify(ctx, log, spans); err != nil {
			return err
		}
	}
	return nil
}

// verify checks that the log has, just before the checkpoint, the event that was there when it was written.
func (c Checkpoint) verify(ctx context.Context, log eventlog.Log, spans []eventlog.Span) error {
	if int(c.Partition) >= len(spans) || c.Next > spans[c.Partition].End {
		return ErrOtherLog
	}
	// With no id to compare, or with the event deleted or damaged, nothing shows that this is another log.
	if c.LastID == "" {
		return nil
	}
	records, err := log.Read(ctx, int(c.Partition), c.Next-1, 1)
	if errors.As(err, new(*eventlog.MissingError)) {
		return nil
	}
	if err == nil && len(records) > 0 && records[0].Damage == nil && records[0].ID != c.LastID {
		return ErrOtherLog
	}
	return err
}
