// Package eventlog keeps the append-only log of events, in SQLite or in Kafka. docs/contributor/events.md describes both.
package eventlog

import (
	"context"
	"errors"
	"fmt"
	"time"

	"google.golang.org/protobuf/proto"

	"github.com/drawbar-rail/drawbar/ingest/internal/wire"
	"github.com/drawbar-rail/drawbar/schemas/events"
)

// Appender takes events.
type Appender interface {
	// Append returns nil only once every event is durable. After an error any of them may be, so send them all again:
	// events with one id are one event, and the first in the log holds.
	Append(ctx context.Context, batch []*events.Event) error
}

// Log is an event log. Events with one key stay in order, in one partition. Its methods may be called concurrently.
type Log interface {
	Appender
	// Spans describes each partition, by its number.
	Spans(ctx context.Context) ([]Span, error)
	// Read returns records from an offset on, until they pass a size in bytes: at least one, unless there is none yet.
	// If the record at that offset is gone, the error is a [*MissingError].
	Read(ctx context.Context, partition int, offset int64, size int) ([]Record, error)
	// Share divides the partitions among all who call it with one group's name, until the context ends.
	// Work is called anew at each change, and must run until its own context ends. Trouble hears of faults that are retried,
	// and nil once one is over.
	Share(ctx context.Context, group string, work func(ctx context.Context, partitions []int), trouble func(error)) error
	// Close releases the log.
	Close() error
}

// Span is the offsets that a partition holds, from First up to but not including End. First is zero unless history was deleted.
type Span struct{ First, End int64 }

// Record is an event at its place in the log. Logged is when the log took it.
type Record struct {
	Partition int
	Offset    int64
	Logged    time.Time
	// ID and TripID are kept beside the event, so they may be known even of a damaged one.
	ID, TripID string
	// Event is nil if it is damaged, and Damage then says how.
	Event  *events.Event
	Damage error
}

func (r *Record) decode(encoded []byte) {
	event := &events.Event{}
	if proto.Unmarshal(encoded, event) != nil {
		r.Damage = errors.New("it cannot be decoded")
	} else if r.Damage = event.Check(); r.Damage == nil {
		r.Event, r.ID, r.TripID = event, event.Id, event.TripId
	}
}

// ErrRefused is wrapped by the error for an event that no log takes. Nothing of its batch was appended.
var ErrRefused = wire.ErrRefused

// MissingError says that the records from From up to but not including To have been deleted.
type MissingError struct {
	Partition int
	From, To  int64
}

// Error names the offsets.
func (e *MissingError) Error() string {
	return fmt.Sprintf("history is missing: offsets %d to %d of partition %d have been deleted from the event log", e.From, e.To-1, e.Partition)
}
