package recorder

import (
	"context"
	"database/sql"
	"encoding/json"
	"errors"
	"fmt"
	"path/filepath"

	"github.com/gofrs/flock"
	"google.golang.org/protobuf/proto"

	"github.com/drawbar-rail/drawbar/ingest/internal/sqlitefile"
	"github.com/drawbar-rail/drawbar/schemas/events"
	"github.com/drawbar-rail/drawbar/train"
)

// migrations make the tables of the spool, the recorder's SQLite file. A released migration is never edited.
//
//	trip            one row: the pipeline's state, as JSON
//	pending         samples that are not yet part of an event
//	outbox          events that the link has not yet taken
//	seen            hashes of the samples that were accepted, by which repeats are recognised
//	undecided       samples that may be repeats; see repeatFilter
//	spans           the times that the source's clock has shown; see clockHistory
//	undated_starts  how many trips with no date began with the same rows
var migrations = []string{`
CREATE TABLE trip (state TEXT NOT NULL) STRICT;
INSERT INTO trip VALUES ('{}');
CREATE TABLE pending (sequence INTEGER PRIMARY KEY, samples BLOB NOT NULL) STRICT;
CREATE TABLE outbox (sequence INTEGER PRIMARY KEY AUTOINCREMENT, event BLOB NOT NULL) STRICT;
CREATE TABLE seen (sequence INTEGER PRIMARY KEY, fingerprint INTEGER NOT NULL UNIQUE) STRICT;`, `
CREATE TABLE undecided (time_s REAL PRIMARY KEY, known INTEGER NOT NULL, sample BLOB NOT NULL) STRICT;
CREATE TABLE spans (
	sequence   INTEGER PRIMARY KEY,
	run        INTEGER NOT NULL,
	starts_run INTEGER NOT NULL,
	source     TEXT NOT NULL,
	from_s     REAL NOT NULL,
	to_s       REAL NOT NULL
) STRICT;
CREATE INDEX spans_by_end ON spans (to_s);
CREATE INDEX spans_by_run ON spans (run);
CREATE TABLE undated_starts (hash TEXT PRIMARY KEY, trips INTEGER NOT NULL) STRICT;`,
}

// maxForwardBytes is about the most bytes of events that are sent to the server at a time.
// It is small enough to get through a poor network link.
const maxForwardBytes = 256 << 10

// spool is the recorder's file, recorder.db. Only one recorder may use it at a time.
type spool struct {
	db   *sql.DB
	path string
	lock *flock.Flock
}

func openSpool(ctx context.Context, folder string) (*spool, error) {
	path := filepath.Join(folder, "recorder.db")
	db, err := sqlitefile.Open(ctx, path, migrations...)
	if err != nil {
		return nil, err
	}
	db.SetMaxOpenConns(1)
	lock := flock.New(filepath.Join(folder, "recorder.lock"))
	if held, err := lock.TryLock(); !held {
		inUse := fmt.Errorf("another drawbar record is using %s; give each its own --data", folder)
		return nil, errors.Join(inUse, err, db.Close())
	}
	return &spool{db: db, path: path, lock: lock}, nil
}

func (s *spool) close() error { return errors.Join(s.db.Close(), s.lock.Unlock()) }

func (s *spool) loadState(ctx context.Context) (loaded state, err error) {
	var encoded []byte
	err = s.db.QueryRowContext(ctx, "SELECT state FROM trip").Scan(&encoded)
	if err == nil {
		err = json.Unmarshal(encoded, &loaded)
	}
	if err != nil {
		return loaded, fmt.Errorf("the recorder's state in %s is damaged: %w", s.path, err)
	}
	return loaded, nil
}

func (s *spool) loadPending(ctx context.Context) (pending []train.Samples, err error) {
	err = s.scanTable(ctx, "pending", "samples", func(_ int64, encoded []byte) (bool, error) {
		row, err := decodeRow(encoded)
		pending = append(pending, row)
		return true, err
	})
	return pending, err
}

// countWaiting counts the events in the outbox.
func (s *spool) countWaiting(ctx context.Context) (count int, err error) {
	err = s.db.QueryRowContext(ctx, "SELECT count(*) FROM outbox").Scan(&count)
	return count, err
}

// oldestEvents returns the first events of the outbox, and the sequence number of the last of them.
func (s *spool) oldestEvents(ctx context.Context) (batch []*events.Event, last int64, err error) {
	size := 0
	err = s.scanTable(ctx, "outbox", "event", func(sequence int64, encoded []byte) (bool, error) {
		event := &events.Event{}
		batch = append(batch, event)
		last = sequence
		size += len(encoded)
		return size < maxForwardBytes, proto.Unmarshal(encoded, event)
	})
	return batch, last, err
}

// deleteEvents removes the events up to a sequence number from the outbox.
func (s *spool) deleteEvents(ctx context.Context, last int64) error {
	_, err := s.db.ExecContext(ctx, "DELETE FROM outbox WHERE sequence <= ?", last)
	return err
}

// rowVisitor is given one row of a table, and says whether it wants the next.
type rowVisitor func(sequence int64, encoded []byte) (more bool, err error)

// scanTable visits one column of a table's rows, in order.
func (s *spool) scanTable(ctx context.Context, table, column string, visit rowVisitor) (err error) {
	rows, err := s.db.QueryContext(ctx, "SELECT sequence, "+column+" FROM "+table+" ORDER BY sequence")
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, rows.Close()) }()
	for rows.Next() {
		var sequence int64
		var encoded []byte
		if err := rows.Scan(&sequence, &encoded); err != nil {
			return err
		}
		more, err := visit(sequence, encoded)
		if err != nil {
			return fmt.Errorf("row %d of %s in %s is damaged: %w", sequence, table, s.path, err)
		}
		if !more {
			break
		}
	}
	return rows.Err()
}
