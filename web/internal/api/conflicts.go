package api

// This file refuses a second trip that is sent under the name of a stored recording.
//
// A live recording's events take their ids from its name, and of two events with one id only the first counts.
// The second trip would therefore be lost in silence. To prevent that, what is sent is compared with what is stored.

import (
	"context"
	"hash/crc32"
	"slices"
	"sync"
	"time"

	"google.golang.org/protobuf/proto"

	"github.com/drawbar-rail/drawbar/ingest/eventlog"
	"github.com/drawbar-rail/drawbar/schemas/events"
)

// recordingLocks keep a second request from appending to a recording between one request's comparing and its appending.
// A recording's lock is chosen by a hash of its id, so several recordings share each lock.
var recordingLocks [256]sync.Mutex

func lockRecording(tripID string) (unlock func()) {
	lock := &recordingLocks[crc32.ChecksumIEEE([]byte(tripID))%uint32(len(recordingLocks))]
	lock.Lock()
	return lock.Unlock
}

// appendUnlessReused appends some events of one recording. If they differ from what is stored under the recording's
// name, that name has been reused for another trip, so it returns a conflict and appends none.
func (a *API) appendUnlessReused(ctx context.Context, batch []*events.Event) error {
	// A malformed batch is passed to the event log only so that the log refuses it, with an error that says why.
	if malformed(batch) {
		return a.Log.Append(ctx, batch)
	}
	var found comparison
	if log, searchable := a.Log.(*eventlog.SQLite); searchable {
		unlock := lockRecording(batch[0].TripId)
		defer unlock()
		var err error
		found, err = storedIn(log).compare(ctx, batch[0].TripId, batch)
		if err != nil {
			return err
		}
	} else {
		found = a.compareWithTables(ctx, batch)
	}
	if c := found.conflict(); c != "" {
		return c
	}
	return a.Log.Append(ctx, batch)
}

// malformed reports whether the log will refuse a batch (with its own reason). Such a batch cannot be compared.
func malformed(batch []*events.Event) bool {
	return slices.ContainsFunc(batch, func(e *events.Event) bool {
		return e.Check() != nil || proto.Size(e) > events.MaxBytes
	})
}

// compareWithTables compares a batch with the events that ClickHouse holds. It is used when the event log is Kafka,
// which cannot be searched. If ClickHouse does not answer, the failure is only logged, because trips must still be
// accepted while ClickHouse is down.
func (a *API) compareWithTables(ctx context.Context, batch []*events.Event) comparison {
	const timeout = 3 * time.Second
	if a.Store == nil {
		return comparison{}
	}
	ctx, cancel := context.WithTimeout(ctx, timeout)
	defer cancel()
	tables := storedEvents{byID: a.Store.FindEvent, byRows: a.Store.FindSamples}
	found, err := tables.compare(ctx, batch[0].TripId, batch)
	if err != nil {
		a.Logger.WarnContext(ctx, "a recording's name could not be checked", "trip", batch[0].TripId, "error",
			err.Error())
	}
	return found
}
