package recorder

import (
	"context"
	"database/sql"
	"errors"
	"fmt"
	"path/filepath"

	"github.com/gofrs/flock"
	"google.golang.org/protobuf/proto"

	"github.com/drawbar-rail/drawbar/ingest/internal/sqlitefile"
	"github.com/drawbar-rail/drawbar/schemas/events"
)

// A sample waits in pending until it is part of an event, and an event in outbox until the link has taken it.
const schema = `
CREATE TABLE trip (state TEXT NOT NULL) STRICT;
INSERT INTO trip VALUES ('{}');
CREATE TABLE pending (sequence INTEGER PRIMARY KEY, samples BLOB NOT NULL) STRICT;
CREATE TABLE outbox (sequence INTEGER PRIMARY KEY AUTOINCREMENT, event BLOB NOT NULL) STRICT;
CREATE TABLE seen (sequence INTEGER PRIMARY KEY, fingerprint INTEGER NOT NULL UNIQUE) STRICT;`

// spool is the recorder's file.
type spool struct {
	db   *sql.DB
	path string
	lock *flock.Flock
}

func openSpool(ctx context.Context, folder string) (*spool, error) {
	s := &spool{path: filepath.Join(folder, "recorder.db"), lock: flock.New(filepath.Join(folder, "recorder.lock"))}
	var err error
	if s.db, err = sqlitefile.Open(ctx, s.path, schema); err != nil {
		return nil, err
	}
	s.db.SetMaxOpenConns(1)
	if held, err := s.lock.TryLock(); !held {
		return nil, errors.Join(fmt.Errorf("another drawbar record is using %s; give each its own --data", folder), err, s.db.Close())
	}
	return s, nil
}

func (s *spool) close() error { return errors.Join(s.db.Close(), s.lock.Unlock()) }

func (s *spool) waiting(ctx context.Context) (count int, err error) {
	err = s.db.QueryRowContext(ctx, "SELECT count(*) FROM outbox").Scan(&count)
	return count, err
}

// each visits the rows of a table in order, while it is told to go on.
func (s *spool) each(ctx context.Context, table, column string, visit func(sequence int64, encoded []byte) (more bool, err error)) (err error) {
	rows, err := s.db.QueryContext(ctx, "SELECT sequence, "+column+" FROM "+table+" ORDER BY sequence")
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, rows.Close()) }()
	for more := true; more && rows.Next(); {
		var sequence int64
		var encoded []byte
		if err := rows.Scan(&sequence, &encoded); err != nil {
			return err
		}
		if more, err = visit(sequence, encoded); err != nil {
			return fmt.Errorf("row %d of %s in %s is damaged: %w", sequence, table, s.path, err)
		}
	}
	return rows.Err()
}

// oldest gives the first events of the outbox, few enough for a poor link, and the number of the last.
func (s *spool) oldest(ctx context.Context) (batch []*events.Event, last int64, err error) {
	room := 256 << 10
	err = s.each(ctx, "outbox", "event", func(sequence int64, encoded []byte) (bool, error) {
		event := &events.Event{}
		batch, last, room = append(batch, event), sequence, room-len(encoded)
		return room > 0, proto.Unmarshal(encoded, event)
	})
	return batch, last, err
}

func (s *spool) forget(ctx context.Context, last int64) error {
	_, err := s.db.ExecContext(ctx, "DELETE FROM outbox WHERE sequence <= ?", last)
	return err
}
