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

type checkpointRow struct {
	Partition int32  `ch:"log_partition"`
	Epoch     uint64 `ch:"epoch"`
	Next      int64  `ch:"next_offset"`
	LastID    string `ch:"last_id"`
	Version   uint64 `ch:"version"`
}

type epochRow struct {
	Epoch uint64 `ch:"epoch"`
	Name  string `ch:"name"`
}

// standing is how far the tables have come. A partition with no checkpoint is at offset zero.
type standing struct {
	epoch       uint64
	checkpoints map[int]checkpointRow
}

func (s *Store) standing(ctx context.Context) (standing, error) {
	at := standing{checkpoints: map[int]checkpointRow{}}
	var rows []checkpointRow
	err := s.conn.QueryRow(ctx, "SELECT max(epoch) FROM epochs").Scan(&at.epoch)
	if err == nil {
		err = s.conn.Select(ctx, &rows, "SELECT * FROM checkpoints FINAL WHERE epoch = {epoch:UInt64}", clickhouse.Named("epoch", at.epoch))
	}
	if err != nil {
		return at, fmt.Errorf("read the checkpoints in ClickHouse: %w", err)
	}
	for _, row := range rows {
		at.checkpoints[int(row.Partition)] = row
	}
	return at, nil
}

var errOtherLog = errors.New("the tables in ClickHouse were made from another event log, or from more of this one than it now holds; " +
	"check --data, --kafka and --kafka-topic, or run drawbar rebuild to make them from this log")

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

// group names the workers of these tables, so that those of other tables can read the same log in full.
// The earliest name wins. Should two workers ever disagree, that only doubles their work.
func (s *Store) group(ctx context.Context) (name string, err error) {
	for err == nil && name == "" {
		if err = s.conn.QueryRow(ctx, "SELECT min(name) FROM epochs WHERE epoch = 0").Scan(&name); err == nil && name == "" {
			err = insert(ctx, s, "epochs", []epochRow{{0, fmt.Sprintf("%020d-%s", time.Now().UnixNano(), rand.Text()[:8])}})
		}
	}
	return "workers." + name, err
}

// empty clears every table that comes from the log. Workers may be running: the new epoch voids their checkpoints, even those written meanwhile.
// The first one does so for a rebuild that is cut short.
func (s *Store) empty(ctx context.Context) error {
	at, err := s.standing(ctx)
	if err == nil {
		err = insert(ctx, s, "epochs", []epochRow{{Epoch: at.epoch + 1}})
	}
	for _, table := range []string{"checkpoints", "trips", "figures", "reviews", "reports", "trajectories", "events", "samples"} {
		if err == nil {
			err = s.conn.Exec(ctx, "TRUNCATE TABLE "+s.layout.stored(table)+" SYNC")
		}
	}
	if err == nil {
		err = insert(ctx, s, "epochs", []epochRow{{Epoch: at.epoch + 2}})
	}
	return err
}
