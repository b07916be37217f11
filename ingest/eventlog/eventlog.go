// Package eventlog keeps the append-only log of events, in SQLite. docs/storage.md describes the file.
package eventlog

import (
	"context"
	"crypto/rand"
	"database/sql"
	"errors"
	"fmt"
	"net/url"
	"os"
	"path/filepath"
	"strings"

	"github.com/gofrs/flock"
	"google.golang.org/protobuf/proto"
	_ "modernc.org/sqlite" // the driver

	"github.com/drawbar-rail/drawbar/schemas/events"
)

const (
	fileName      = "events.db"
	formatVersion = 1
)

const schema = `
CREATE TABLE log (id TEXT NOT NULL) STRICT;
CREATE TABLE events (
	sequence INTEGER PRIMARY KEY,
	id       TEXT NOT NULL UNIQUE,
	trip_id  TEXT NOT NULL,
	event    BLOB NOT NULL
) STRICT;
CREATE TRIGGER never_update BEFORE UPDATE ON events BEGIN SELECT RAISE(ABORT, 'the event log is append-only'); END;
CREATE TRIGGER never_delete BEFORE DELETE ON events BEGIN SELECT RAISE(ABORT, 'the event log is append-only'); END;
PRAGMA user_version = 1;`

// Log is an open event log. Several processes may use one at a time.
type Log struct {
	db *sql.DB
	id string
}

// Exists reports whether a data folder holds a log.
func Exists(folder string) bool {
	_, err := os.Stat(filepath.Join(folder, fileName))
	return err == nil
}

// Open opens the log of a data folder, and creates both if need be.
func Open(ctx context.Context, folder string) (*Log, error) {
	path, err := filepath.Abs(filepath.Join(folder, fileName))
	if err == nil {
		err = os.MkdirAll(folder, 0o700)
	}
	if err != nil {
		return nil, fmt.Errorf("the data folder cannot be made (%w); choose another with --data", err)
	}
	address := url.URL{
		Scheme: "file", Path: "/" + strings.TrimPrefix(filepath.ToSlash(path), "/"),
		RawQuery: "_txlock=immediate&_pragma=busy_timeout(60000)&_pragma=journal_mode(WAL)&_pragma=synchronous(FULL)",
	}
	db, err := sql.Open("sqlite", address.String())
	if err != nil {
		return nil, err
	}
	l := &Log{db: db}
	// SQLite does not wait for a rival while it switches a new file to WAL.
	opening := flock.New(path + ".lock")
	if err = opening.Lock(); err == nil {
		err = errors.Join(l.prepare(ctx), opening.Unlock())
	}
	if err != nil {
		return nil, errors.Join(fmt.Errorf("the event log %s cannot be opened: %w", path, err), db.Close())
	}
	return l, nil
}

func (l *Log) prepare(ctx context.Context) error {
	var version int
	if err := l.db.QueryRowContext(ctx, "PRAGMA user_version").Scan(&version); err != nil {
		return err
	}
	if version > formatVersion {
		return fmt.Errorf("it has format %d, from a newer drawbar; this one reads up to %d", version, formatVersion)
	}
	if version == 0 {
		err := l.transact(ctx, func(tx *sql.Tx) error {
			if _, err := tx.ExecContext(ctx, schema); err != nil {
				return err
			}
			_, err := tx.ExecContext(ctx, "INSERT INTO log VALUES (?)", rand.Text())
			return err
		})
		if err != nil {
			return err
		}
	}
	return l.db.QueryRowContext(ctx, "SELECT id FROM log").Scan(&l.id)
}

func (l *Log) transact(ctx context.Context, do func(*sql.Tx) error) error {
	tx, err := l.db.BeginTx(ctx, nil)
	if err != nil {
		return err
	}
	if err := do(tx); err != nil {
		_ = tx.Rollback() // the first error is the one that explains
		return err
	}
	return tx.Commit()
}

// ID tells this log from any other, so that a checkpoint is never applied to the wrong one.
func (l *Log) ID() string { return l.id }

// Close releases the log.
func (l *Log) Close() error { return l.db.Close() }

// Append stores all the events durably, or none. It skips those whose id it has, and returns how many were new.
func (l *Log) Append(ctx context.Context, batch []*events.Event) (added int, err error) {
	err = l.transact(ctx, func(tx *sql.Tx) error {
		for _, event := range batch {
			encoded, err := proto.MarshalOptions{Deterministic: true}.Marshal(event)
			if err != nil {
				return err
			}
			result, err := tx.ExecContext(ctx,
				"INSERT INTO events (id, trip_id, event) VALUES (?, ?, ?) ON CONFLICT (id) DO NOTHING", event.Id, event.TripId, encoded)
			if err != nil {
				return err
			}
			rows, _ := result.RowsAffected() // SQLite always knows
			added += int(rows)
		}
		return nil
	})
	if err != nil {
		return 0, fmt.Errorf("nothing was appended to the event log: %w", err)
	}
	return added, nil
}

// Record is an event at its place in the log. If it cannot be decoded, Event is nil and Err says why.
type Record struct {
	Sequence uint64
	TripID   string
	Event    *events.Event
	Err      error
}

// Read returns up to limit records that come after a sequence number, in order. The first record has number 1.
func (l *Log) Read(ctx context.Context, after uint64, limit int) ([]Record, error) {
	return l.query(ctx, "WHERE sequence > ? ORDER BY sequence LIMIT ?", after, limit)
}

// Find returns the event with an id, or nil.
func (l *Log) Find(ctx context.Context, id string) (*events.Event, error) {
	records, err := l.query(ctx, "WHERE id = ?", id)
	if err != nil || len(records) == 0 {
		return nil, err
	}
	return records[0].Event, records[0].Err
}

func (l *Log) query(ctx context.Context, clause string, args ...any) (records []Record, err error) {
	rows, err := l.db.QueryContext(ctx, "SELECT sequence, trip_id, event FROM events "+clause, args...)
	if err != nil {
		return nil, fmt.Errorf("read the event log: %w", err)
	}
	defer func() { err = errors.Join(err, rows.Close()) }()
	for rows.Next() {
		var encoded sql.RawBytes
		record := Record{Event: &events.Event{}}
		if err := rows.Scan(&record.Sequence, &record.TripID, &encoded); err != nil {
			return nil, err
		}
		if err := proto.Unmarshal(encoded, record.Event); err != nil {
			record.Event, record.Err = nil, fmt.Errorf("event %d of the log is damaged: %w", record.Sequence, err)
		}
		records = append(records, record)
	}
	return records, rows.Err()
}

// End is the sequence number of the last record, or zero.
func (l *Log) End(ctx context.Context) (sequence uint64, err error) {
	err = l.db.QueryRowContext(ctx, "SELECT coalesce(max(sequence), 0) FROM events").Scan(&sequence)
	return sequence, err
}
