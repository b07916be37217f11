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

// appendKeepingTripsApart appends a recorder's batch. It tells trips apart only if the event log is SQLite, which can
// be searched. With Kafka it would have to ask ClickHouse's tables, which lag behind the log, and so the batches of one
// trip could be given different ids.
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

// splitByTrip cuts a batch into pieces, wherever another trip begins. An event that no recorder makes, such as a
// correction or a review, is a piece by itself.
func splitByTrip(batch []*events.Event) (pieces [][]*events.Event) {
	for i, event := range batch {
		if i == 0 || !continues(batch[i-1], event) {
			pieces = append(pieces, nil)
		}
		pieces[len(pieces)-1] = append(pieces[len(pieces)-1], event)
	}
	return pieces
}

// continues reports whether an event belongs to the same recording as the event before it. Both must be made by a
// recorder and have the same trip id, and the later one must not be a start, which begins a new recording.
func continues(previous, event *events.Event) bool {
	bothRecorded := fromRecorder(previous) && fromRecorder(event)
	return bothRecorded && event.TripId == previous.TripId && event.Kind() != events.Started
}

// fromRecorder reports whether an event is one that a recorder makes.
func fromRecorder(event *events.Event) bool {
	kind := event.Kind()
	return kind == events.Started || kind == events.Samples || kind == events.Ended
}

// reusedID is the id under which a trip is stored if its own id was taken: n is 1 for the second trip that was sent
// under the event's id, 2 for the third, and so on. Stored logs depend on these ids, so the formula must never change.
func reusedID(event *events.Event, n int) string {
	return ingest.Named(event.Locomotive, fmt.Sprintf("%s again %d", event.TripId, n)).TripID
}

// assignTrip returns a piece's events under the id of the trip that they belong to. That is the latest trip that was
// sent under the piece's id, or an earlier one that the piece repeats, or else a new one. sameIDFollows says that the
// batch goes on with another piece under the same id.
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
	// If this batch was sent before, its next piece has already begun a later trip under the same id. This piece then
	// belongs to an earlier trip, even if nothing in it conflicts with the latest.
	mayBeEarlier := sameIDFollows && ends
	if withLatest.conflict() == "" && !mayBeEarlier {
		return withTripID(latest, piece), nil
	}
	// The piece repeats an earlier trip if nothing in it conflicts with that trip, and some of it is stored there.
	for _, earlier := range ids[:len(ids)-1] {
		withEarlier, err := s.compare(ctx, earlier, piece)
		if err != nil {
			return nil, err
		}
		if withEarlier.conflict() == "" && (withEarlier.sameRows || withEarlier.sameStartOrEnd) {
			return withTripID(earlier, piece), nil
		}
	}
	// If no sample of the piece conflicts with the latest trip, and neither does its start, the piece belongs to that
	// trip, even if it runs on past the trip's end. A piece whose start differs, as when it names another driver, still
	// belongs there if it repeats the trip's rows and ends where the trip does.
	wholeRepeat := ends && withLatest.sameRows && withLatest.length == ""
	if withLatest.samples == "" && (withLatest.start == "" || wholeRepeat) {
		return withTripID(latest, piece), nil
	}
	// The piece fits no stored trip, so it is stored as a new one.
	shared, err := s.sharedBeginning(ctx, latest, piece)
	return withTripID(reusedID(piece[0], len(ids)), append(shared, piece...)), err
}

// idsInUse lists the ids of all the trips that were sent under an event's id, from the first.
func (s storedEvents) idsInUse(ctx context.Context, event *events.Event) ([]string, error) {
	ids := []string{event.TripId}
	for {
		next := reusedID(event, len(ids))
		// An id is in use if a start event is stored under it.
		started, err := s.byID(ctx, next+"/started")
		if started == nil {
			return ids, err
		}
		ids = append(ids, next)
	}
}

// sharedBeginning copies a stored trip's start event and the rows that come before a piece, so that a new trip can
// begin with them. It is needed when two trips begin alike. A recorder sends in order, so it has already sent the new
// trip's beginning, but that was taken for a repeat of the stored trip and was not kept separately.
func (s storedEvents) sharedBeginning(
	ctx context.Context, tripID string, piece []*events.Event,
) ([]*events.Event, error) {
	samples := piece[0].GetSamplesRecorded()
	if samples == nil { // only a piece that opens with samples is given a beginning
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
		// Keep only those rows of the chunk that come before the piece's first row.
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
