package analytics

import (
	"context"
	"crypto/rand"
	"errors"
	"fmt"
	"time"

	"github.com/ClickHouse/clickhouse-go/v2"

	"github.com/drawbar-rail/drawbar/ingest/eventlog"
)

// checkpointRow says how far one partition has been processed. migrations/ says what the columns hold.
type checkpointRow struct {
	Partition    int32     `ch:"log_partition"`
	Epoch        uint64    `ch:"epoch"`
	Next         int64     `ch:"next_offset"`
	LastID       string    `ch:"last_id"`
	Version      uint64    `ch:"version"`
	EventsStored int64     `ch:"events_stored"`
	Progressed   time.Time `ch:"progressed"`
}

// notCounted is the EventsStored of a checkpoint from tables of version 1.
const notCounted = -1

type epochRow struct {
	Epoch uint64 `ch:"epoch"`
	Name  string `ch:"name"`
}

// checkpoints say how far the tables have come in the log. Each rebuild starts a new epoch, which voids the earlier ones.
type checkpoints struct {
	epoch       uint64
	byPartition map[int]checkpointRow
}

// of gives a partition's checkpoint. One that has none is at offset zero.
func (c checkpoints) of(partition int) checkpointRow {
	row := c.byPartition[partition]
	row.Partition, row.Epoch = int32(partition), c.epoch
	return row
}

func (s *Store) checkpoints(ctx context.Context) (checkpoints, error) {
	at := checkpoints{byPartition: map[int]checkpointRow{}}
	var rows []checkpointRow
	err := s.conn.SelectRow(ctx, []any{&at.epoch}, "SELECT max(epoch) FROM "+s.layout.table("epochs"))
	if err == nil {
		err = s.conn.Select(ctx, &rows, "SELECT * FROM "+s.final("checkpoints")+" WHERE epoch = {epoch:UInt64}", clickhouse.Named("epoch", at.epoch))
	}
	if err != nil {
		return at, fmt.Errorf("read the checkpoints in ClickHouse: %w", err)
	}
	for _, row := range rows {
		at.byPartition[int(row.Partition)] = row
	}
	return at, nil
}

var errOtherLog = errors.New("the tables in ClickHouse were made from another event log, or from more of this one than it now holds; " +
	"check --data, --kafka and --kafka-topic; if this log has lost events, import a backup; " +
	"and then run drawbar rebuild to make them from this log")

// verify checks that the checkpoints are those of a log.
func (c checkpoints) verify(ctx context.Context, log eventlog.Log) error {
	if len(c.byPartition) == 0 {
		return nil
	}
	spans, err := log.Spans(ctx) // taken after the checkpoints, which a worker may be moving on
	if err != nil {
		return err
	}
	for _, checkpoint := range c.byPartition {
		if err := checkpoint.verify(ctx, log, spans); err != nil {
			return err
		}
	}
	return nil
}

// verify checks that the log has, just before a checkpoint, the event that was there when it was written.
func (c checkpointRow) verify(ctx context.Context, log eventlog.Log, spans []eventlog.Span) error {
	if int(c.Partition) >= len(spans) || c.Next > spans[c.Partition].End {
		return errOtherLog
	}
	if c.LastID == "" {
		return nil
	}
	records, err := log.Read(ctx, int(c.Partition), c.Next-1, 1)
	switch {
	case errors.As(err, new(*eventlog.MissingError)):
		return nil
	case err == nil && len(records) > 0 && records[0].Damage == nil && records[0].ID != c.LastID:
		return errOtherLog
	}
	return err
}

// groupName names the workers of these tables, so that those of other tables can read the same log in full.
// The earliest name wins. Should two workers ever disagree, that only doubles their work.
func (s *Store) groupName(ctx context.Context) (string, error) {
	for {
		var name string
		if err := s.conn.SelectRow(ctx, []any{&name}, "SELECT min(name) FROM epochs WHERE epoch = 0"); err != nil || name != "" {
			return name, err
		}
		proposal := fmt.Sprintf("%020d-%s", time.Now().UnixNano(), rand.Text()[:8])
		if err := insert(ctx, s, "epochs", []epochRow{{Name: proposal}}); err != nil {
			return "", err
		}
	}
}
