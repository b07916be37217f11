package eventlog

import (
	"context"
	"database/sql"
	"errors"
	"fmt"
	"hash/crc32"
	"time"

	"github.com/drawbar-rail/drawbar/ingest/internal/sqlitefile"
	"github.com/drawbar-rail/drawbar/schemas/events"
)

// Find returns the undamaged event with an id, or nil if there is none.
func (l *SQLite) Find(ctx context.Context, id string) (event *events.Event, err error) {
	err = scan(ctx, l.db, "id = ?", id, func(record Record, encoded []byte) (more bool) {
		record.decode(encoded)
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
	// The query gives the first offset and the end. An event's offset is its sequence less one.
	// The end comes from SQLite's AUTOINCREMENT counter, which still counts the last events if they have been deleted.
	const query = `
		SELECT coalesce((SELECT min(sequence) - 1 FROM events), last), last
		FROM (SELECT coalesce(max(seq), 0) AS last FROM sqlite_sequence WHERE name = 'events')`
	var span Span
	if err := l.db.QueryRowContext(ctx, query).Scan(&span.First, &span.End); err != nil {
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
	end := spans[0].End
	var records []Record
	// The column "sequence" counts from 1, and offsets count from 0.
	err = scan(ctx, l.db, "sequence >= ?", offset+1, func(record Record, encoded []byte) (more bool) {
		record.decode(encoded)
		records = append(records, record)
		size -= len(encoded)
		return size > 0
	})
	// Records that were read before an error are returned, and the next call meets the error.
	switch {
	case len(records) == 0 && sqlitefile.IsDamage(err):
		return l.readDamagedPages(ctx, offset, end)
	case len(records) == 0 && err != nil:
		return nil, fmt.Errorf("read %s: %w", l.path, err)
	case len(records) == 0:
		return nil, &MissingError{From: offset, To: end}
	case records[0].Offset > offset:
		return nil, &MissingError{From: offset, To: records[0].Offset}
	}
	for i, record := range records {
		if record.Offset != offset+int64(i) {
			return records[:i], nil // a gap, which the next call will report
		}
	}
	return records, nil
}

// querier is a database or a transaction.
type querier interface {
	QueryContext(ctx context.Context, query string, args ...any) (*sql.Rows, error)
}

// scan visits, in order, the rows that meet a condition with one parameter, for as long as visit asks for more.
// It checks each row's checksum, and decodes nothing. The encoded bytes are valid only during the visit.
func scan(
	ctx context.Context, db querier, condition string, value any, visit func(record Record, encoded []byte) (more bool),
) (err error) {
	const columns = "sequence - 1, logged_ms, id, trip_id, crc32, event"
	rows, err := db.QueryContext(ctx, "SELECT "+columns+" FROM events WHERE "+condition+" ORDER BY sequence", value)
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, rows.Close()) }()
	for rows.Next() {
		var record Record
		var loggedMS, checksum int64
		var encoded sql.RawBytes
		if err := rows.Scan(&record.Offset, &loggedMS, &record.ID, &record.TripID, &checksum, &encoded); err != nil {
			return err
		}
		record.Logged = time.UnixMilli(loggedMS).UTC()
		if int64(crc32.ChecksumIEEE(encoded)) != checksum {
			record.Damage = errors.New("its checksum is wrong")
		}
		if more := visit(record, encoded); !more {
			break
		}
	}
	return rows.Err()
}
