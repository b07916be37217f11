package api

// This file keeps apart two trips that a recorder sends under one id, as it does after its clock has restarted.
//
// A recorder sends a batch of events until the batch is taken, and cannot rename what it has queued, so a refusal
// would block its queue for good. The later trip is stored under an id of its own instead.

import (
	"context"
	"fmt"
	"strings"

	"google.golang.org/protobuf/proto"

	"github.com/drawbar-rail/drawbar/ingest"
	"github.com/drawbar-rail/drawbar/ingest/eventlog"
	"github.com/drawbar-rail/drawbar/schemas/events"
)

// appendKeepingTripsApart appends a recorder's batch. It tells trips apart only in a log that can be searched at once.
// With Kafka it would have to ask the tables, which lag, and one trip's batches could be given different ids.
func (a *API) appendKeepingTripsApart(ctx context.Context, batch []*events.Event) error {
	log, searchable := a.Log.(*eventlog.SQLite)
	if !searchable || malformed(batch) {
		return a.Log.Append(ctx, batch)
	}
	// Each piece is appended before the next is compared, since the two may be different trips with one id.
	pieces := splitByTrip(batch)
	for i, piece := range pieces {
		sameIDFollows := i+1 < len(pieces) && pieces[i+1][0].TripId == piece[0].TripId
		if err := a.appendPiece(ctx, log, piece, sameIDFollows); err != nil {
			return err
		}
	}
	return nil
}

// appendPiece appends one of the pieces from splitByTrip, under the id of the trip that it belongs to.
func (a *API) appendPiece(ctx context.Context, log *eventlog.SQLite, piece []*events.Event, sameIDFollows bool) error {
	sentAs := piece[0].TripId
	unlock := lockRecording(sentAs)
	defer unlock()
	assigned, err := storedIn(log).assignTrip(ctx, piece, sameIDFollows)
	if err != nil {
		return err
	}
	if storedAs := assigned[0].TripId; storedAs != sentAs && assigned[0].Kind() == events.Started {
		a.Logger.WarnContext(ctx, "a recorder used a trip's id again", "trip", sentAs, "stored_as", storedAs)
	}
	return log.Append(ctx, assigned)
}

// splitByTrip cuts a batch where another trip begins. A correction, a withdrawal or a review is a piece by itself.
func splitByTrip(batch []*events.Event) (pieces [][]*events.Event) {
	for i, event := range batch {
		if i == 0 || !continues(batch[i-1], event) {
			pieces = append(pieces, nil)
		}
		pieces[len(pieces)-1] = append(pieces[len(pieces)-1], event)
	}
	return pieces
}

// continues reports whether an event goes on with the recording of the event before it.
func continues(previous, event *events.Event) bool {
	bothRecorded := fromRecorder(previous) && fromRecorder(event)
	return bothRecorded && event.TripId == previous.TripId && event.Kind() != events.Started
}

// fromRecorder reports whether an event is one that a recorder makes.
func fromRecorder(event *events.Event) bool {
	kind := event.Kind()
	return kind == events.Started || kind == events.Samples || kind == events.Ended
}

// reusedID is the id of the nth further trip that was sent under an event's id.
// Stored logs depend on it, so it must never change.
func reusedID(event *events.Event, n int) string {
	return ingest.Named(event.Locomotive, fmt.Sprintf("%s again %d", event.TripId, n)).TripID
}

// assignTrip gives a piece the id of its trip. That is the latest trip that was sent under the piece's id,
// or an earlier one that the piece repeats, or else a new one.
// sameIDFollows says that the batch goes on with another piece under the same id.
func (s storedEvents) assignTrip(
	ctx context.Context, piece []*events.Event, sameIDFollows bool,
) ([]*events.Event, error) {
	if !fromRecorder(piece[0]) {
		return piece, nil
	}
	ids, err := s.idsInUse(ctx, piece[0])
	if err != nil {
		return nil, err
	}
	latest := ids[len(ids)-1]
	withLatest, err := s.compare(ctx, latest, piece)
	if err != nil {
		return nil, err
	}
	ends := piece[len(piece)-1].Kind() == events.Ended
	// When a batch is sent again, the latest trip may be the one that the batch's own next piece began.
	mayBeEarlier := sameIDFollows && ends
	if withLatest.conflict() == "" && !mayBeEarlier {
		return withTripID(latest, piece), nil
	}
	for _, earlier := range ids[:len(ids)-1] {
		withEarlier, err := s.compare(ctx, earlier, piece)
		if err != nil {
			return nil, err
		}
		if withEarlier.conflict() == "" && (withEarlier.sameRows || withEarlier.sameStartOrEnd) {
			return withTripID(earlier, piece), nil
		}
	}
	// A piece whose samples agree belongs to the latest trip, even if it runs on past that trip's end.
	// So does a repeat of the whole trip whose start differs, as when it names another driver.
	wholeRepeat := ends && withLatest.sameRows && withLatest.length == ""
	if withLatest.samples == "" && (withLatest.start == "" || wholeRepeat) {
		return withTripID(latest, piece), nil
	}
	shared, err := s.sharedBeginning(ctx, latest, piece)
	return withTripID(reusedID(piece[0], len(ids)), append(shared, piece...)), err
}

// idsInUse lists the ids of all the trips that were sent under an event's id, from the first.
func (s storedEvents) idsInUse(ctx context.Context, event *events.Event) ([]string, error) {
	ids := []string{event.TripId}
	for {
		next := reusedID(event, len(ids))
		started, err := s.byID(ctx, next+"/started")
		if started == nil {
			return ids, err
		}
		ids = append(ids, next)
	}
}

// sharedBeginning gives a stored trip's start, and its rows before a piece, for a new trip to begin with.
// A recorder sends in order, so it has already sent the new trip's beginning, which was taken for a repeat of these.
func (s storedEvents) sharedBeginning(
	ctx context.Context, tripID string, piece []*events.Event,
) ([]*events.Event, error) {
	samples := piece[0].GetSamplesRecorded()
	if samples == nil {
		return nil, nil
	}
	started, err := s.byID(ctx, tripID+"/started")
	if started == nil {
		return nil, err
	}
	before, err := s.byRows(ctx, tripID, 0, samples.FirstRow)
	shared := []*events.Event{started}
	for _, event := range before {
		chunk := event.GetSamplesRecorded()
		rows := make([]int, min(endRow(chunk), samples.FirstRow)-chunk.FirstRow)
		for i := range rows {
			rows[i] = i
		}
		all := chunk.Model()
		kept := all.Pick(rows)
		recording := ingest.Recording{TripID: tripID, Locomotive: event.Locomotive}
		shared = append(shared, recording.Samples(&kept, int(chunk.FirstRow), chunk.UnixTime)...)
	}
	return shared, err
}

// withTripID gives events another trip's id. It copies those that it changes.
func withTripID(tripID string, piece []*events.Event) (moved []*events.Event) {
	for _, event := range piece {
		if event.TripId != tripID {
			event = proto.CloneOf(event)
			event.Id = tripID + strings.TrimPrefix(event.Id, event.TripId)
			event.TripId = tripID
		}
		moved = append(moved, event)
	}
	return moved
}
