package eventlog

import (
	"context"
	"database/sql"
	"errors"
	"fmt"
	"hash/crc32"
	"os"
	"path/filepath"
	"time"

	"github.com/gofrs/flock"

	"github.com/drawbar-rail/drawbar/ingest/internal/sqlitefile"
	"github.com/drawbar-rail/drawbar/internal/disk"
	"github.com/drawbar-rail/drawbar/schemas/events"
)

const fileName = "events.db"

// An id is not unique, so that a sound copy of a damaged event can be appended.
const schema = `
CREATE TABLE events (
	sequence  INTEGER PRIMARY KEY AUTOINCREMENT,
	logged_ms INTEGER NOT NULL,
	id        TEXT NOT NULL,
	trip_id   TEXT NOT NULL,
	crc32     INTEGER NOT NULL,
	event     BLOB NOT NULL
) STRICT;
CREATE INDEX events_by_id ON events (id);
CREATE TRIGGER never_update BEFORE UPDATE ON events BEGIN SELECT RAISE(ABORT, 'the event log is append-only'); END;
CREATE TRIGGER never_delete BEFORE DELETE ON events BEGIN SELECT RAISE(ABORT, 'the event log is append-only'); END;`

// SQLite is the log of a data folder. It has one partition, and several processes may use it at a time.
type SQLite struct {
	db   *sql.DB
	path string
}

// Exists reports whether a data folder holds a log.
func Exists(folder string) bool {
	_, err := os.Stat(filepath.Join(folder, fileName))
	return err == nil
}

// OpenSQLite opens the log of a data folder, and creates both if need be.
func OpenSQLite(ctx context.Context, folder string) (*SQLite, error) {
	path := filepath.Join(folder, fileName)
	db, err := sqlitefile.Open(ctx, path, schema)
	if err != nil {
		return nil, err
	}
	return &SQLite{db, path}, nil
}

// Close releases the log.
func (l *SQLite) Close() error { return l.db.Close() }

// Append stores all the events or none, and skips those that it has.
func (l *SQLite) Append(ctx context.Context, batch []*events.Event) error {
	encoded, err := Encode(batch)
	if err != nil {
		return err
	}
	err = sqlitefile.Transact(ctx, l.db, func(tx *sql.Tx) error {
		for i, event := range batch {
			stored, err := find(ctx, tx, event.Id)
			if err == nil && stored == nil {
				_, err = tx.ExecContext(ctx, "INSERT INTO events (logged_ms, id, trip_id, crc32, event) VALUES (?, ?, ?, ?, ?)",
					time.Now().UnixMilli(), event.Id, event.TripId, crc32.ChecksumIEEE(encoded[i]), encoded[i])
			}
			if err != nil {
				return err
			}
		}
		return nil
	})
	if err != nil {
		return fmt.Errorf("nothing was appended to %s: %w", l.path, disk.Explain(filepath.Dir(l.path), err))
	}
	return nil
}

// Find returns the sound event with an id, or nil.
func (l *SQLite) Find(ctx context.Context, id string) (*events.Event, error) {
	return find(ctx, l.db, id)
}

type querier interface {
	QueryContext(ctx context.Context, query string, args ...any) (*sql.Rows, error)
}

func find(ctx context.Context, db querier, id string) (*events.Event, error) {
	records, err := selectRecords(ctx, db, 10*events.MaxBytes, "id = ?", id)
	for _, record := range records {
		if record.Event != nil {
			return record.Event, nil
		}
	}
	return nil, err
}

// Spans implements [Log].
func (l *SQLite) Spans(ctx context.Context) ([]Span, error) {
	var span Span
	err := l.db.QueryRowContext(ctx, `
		SELECT coalesce((SELECT min(sequence) - 1 FROM events), last), last
		FROM (SELECT coalesce(max(seq), 0) AS last FROM sqlite_sequence WHERE name = 'events')`).Scan(&span.First, &span.End)
	if err != nil {
		return nil, fmt.Errorf("read %s: %w", l.path, err)
	}
	return []Span{span}, nil
}

// Read implements [Log].
func (l *SQLite) Read(ctx context.Context, _ int, offset int64, size int) ([]Record, error) {
	spans, err := l.Spans(ctx)
	if err != nil || offset >= spans[0].End {
		return nil, err
	}
	records, err := selectRecords(ctx, l.db, size, "sequence > ?", offset)
	switch {
	case err != nil && len(records) == 0:
		return nil, fmt.Errorf("read %s: %w", l.path, err)
	case len(records) == 0:
		return nil, &MissingError{0, offset, spans[0].End}
	case records[0].Offset > offset:
		return nil, &MissingError{0, offset, records[0].Offset}
	}
	for i, record := range records {
		if record.Offset != offset+int64(i) {
			return records[:i], nil // the next call meets the gap
		}
	}
	return records, nil
}

func selectRecords(ctx context.Context, db querier, size int, condition string, value any) (records []Record, err error) {
	rows, err := db.QueryContext(ctx, "SELECT sequence - 1, logged_ms, id, trip_id, crc32, event FROM events WHERE "+condition+" ORDER BY sequence", value)
	if err != nil {
		return nil, err
	}
	defer func() { err = errors.Join(err, rows.Close()) }()
	for size > 0 && rows.Next() {
		var record Record
		var logged, checksum int64
		var encoded sql.RawBytes
		if err := rows.Scan(&record.Offset, &logged, &record.ID, &record.TripID, &checksum, &encoded); err != nil {
			return records, err
		}
		if record.Logged = time.UnixMilli(logged).UTC(); int64(crc32.ChecksumIEEE(encoded)) == checksum {
			record.decode(encoded)
		} else {
			record.Damage = errors.New("its checksum is wrong")
		}
		records, size = append(records, record), size-len(encoded)
	}
	return records, rows.Err()
}

// Share gives the one partition to whoever comes first. The others wait until that one ends or dies.
func (l *SQLite) Share(ctx context.Context, group string, work func(context.Context, []int), _ func(error)) error {
	lock := flock.New(fmt.Sprintf("%s.%08x.lock", l.path, crc32.ChecksumIEEE([]byte(group))))
	if held, err := lock.TryLockContext(ctx, 200*time.Millisecond); !held {
		if errors.Is(err, ctx.Err()) {
			return nil
		}
		return err
	}
	work(ctx, []int{0})
	return lock.Unlock()
}
