package eventlog

import (
	"bytes"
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
	"github.com/drawbar-rail/drawbar/ingest/internal/wire"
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
	// salvage says that the file is damaged, and is open only so that what is left of it can be read.
	salvage bool
}

// Exists reports whether a data folder holds a log.
func Exists(folder string) bool {
	_, err := os.Stat(filepath.Join(folder, fileName))
	return err == nil
}

// OpenSQLite opens the log of a data folder, and creates both if need be.
// The error wraps [ErrDamaged] for a file that has been emptied, has been cut short, or has lost its last events.
func OpenSQLite(ctx context.Context, folder string) (*SQLite, error) {
	path := filepath.Join(folder, fileName)
	l := &SQLite{path: path}
	if !Exists(folder) {
		_ = os.Remove(l.endPath()) // it is that of a log which has been deleted
	}
	var err error
	if l.db, err = sqlitefile.Open(ctx, path, schema); err != nil {
		return nil, l.explain(err)
	}
	if err := l.checkEnd(ctx); err != nil {
		return nil, errors.Join(err, l.Close())
	}
	return l, nil
}

// Close releases the log.
func (l *SQLite) Close() error { return l.db.Close() }

// Append stores all the events or none, and skips those that it has.
func (l *SQLite) Append(ctx context.Context, batch []*events.Event) error {
	encoded, err := wire.Encode(batch)
	if err != nil {
		return err
	}
	var end int64
	err = sqlitefile.Transact(ctx, l.db, func(tx *sql.Tx) error {
		for i, event := range batch {
			stored, err := holds(ctx, tx, event.Id, encoded[i])
			if err != nil {
				return err
			} else if stored {
				continue
			}
			inserted, err := tx.ExecContext(ctx, "INSERT INTO events (logged_ms, id, trip_id, crc32, event) VALUES (?, ?, ?, ?, ?)",
				time.Now().UnixMilli(), event.Id, event.TripId, crc32.ChecksumIEEE(encoded[i]), encoded[i])
			if err == nil {
				end, err = inserted.LastInsertId()
			}
			if err != nil {
				return err
			}
		}
		return nil
	})
	if err != nil {
		return fmt.Errorf("nothing was appended to %s: %w", l.path, disk.Explain(filepath.Dir(l.path), l.explain(err)))
	}
	if end > 0 {
		l.noteEnd(end)
	}
	return nil
}

// holds reports whether the log has a sound event with an id. One that is stored as the given bytes need not be decoded to tell.
func holds(ctx context.Context, tx *sql.Tx, id string, given []byte) (sound bool, err error) {
	err = scan(ctx, tx, "id = ?", id, func(record Record, encoded []byte) bool {
		if record.Damage == nil && !bytes.Equal(encoded, given) {
			record.decode(encoded)
		}
		sound = record.Damage == nil
		return !sound
	})
	return sound, err
}

// Find returns the sound event with an id, or nil.
func (l *SQLite) Find(ctx context.Context, id string) (event *events.Event, err error) {
	err = scan(ctx, l.db, "id = ?", id, func(record Record, encoded []byte) bool {
		if record.Damage == nil {
			record.decode(encoded)
		}
		event = record.Event
		return event == nil
	})
	return event, l.explain(err)
}

// Spans implements [Log].
func (l *SQLite) Spans(ctx context.Context) ([]Span, error) {
	if l.salvage {
		return l.salvageSpans(ctx)
	}
	var span Span
	err := l.db.QueryRowContext(ctx, `
		SELECT coalesce((SELECT min(sequence) - 1 FROM events), last), last
		FROM (SELECT coalesce(max(seq), 0) AS last FROM sqlite_sequence WHERE name = 'events')`).Scan(&span.First, &span.End)
	if err != nil {
		return nil, fmt.Errorf("read %s: %w", l.path, l.explain(err))
	}
	return []Span{span}, nil
}

// Read implements [Log].
func (l *SQLite) Read(ctx context.Context, _ int, offset int64, size int) ([]Record, error) {
	spans, err := l.Spans(ctx)
	if err != nil || offset >= spans[0].End {
		return nil, err
	}
	var records []Record
	err = scan(ctx, l.db, "sequence >= ?", offset+1, func(record Record, encoded []byte) bool {
		if record.Damage == nil {
			record.decode(encoded)
		}
		records, size = append(records, record), size-len(encoded)
		return size > 0
	})
	switch {
	case sqlitefile.IsDamage(err) && len(records) == 0:
		return l.unreadable(ctx, offset, spans[0].End)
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

type querier interface {
	QueryContext(ctx context.Context, query string, args ...any) (*sql.Rows, error)
}

// scan visits the rows that meet a condition, in order, while it is told to go on. It checks their checksums, and decodes nothing.
// The bytes last only for the visit.
func scan(ctx context.Context, db querier, condition string, value any, visit func(record Record, encoded []byte) (more bool)) (err error) {
	rows, err := db.QueryContext(ctx, "SELECT sequence - 1, logged_ms, id, trip_id, crc32, event FROM events WHERE "+condition+" ORDER BY sequence", value)
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, rows.Close()) }()
	for more := true; more && rows.Next(); {
		var record Record
		var logged, checksum int64
		var encoded sql.RawBytes
		if err := rows.Scan(&record.Offset, &logged, &record.ID, &record.TripID, &checksum, &encoded); err != nil {
			return err
		}
		if record.Logged = time.UnixMilli(logged).UTC(); int64(crc32.ChecksumIEEE(encoded)) != checksum {
			record.Damage = errors.New("its checksum is wrong")
		}
		more = visit(record, encoded)
	}
	return rows.Err()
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
