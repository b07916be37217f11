package api

// A recorder sends a batch of events until it is taken, and cannot rename what it has queued. A refusal would block
// its queue for good. So a second trip under one id, as after a clock that restarts, is given an id of its own here.
// The trips that were sent under one id are called namesakes.

import (
	"context"
	"fmt"
	"strings"

	"google.golang.org/protobuf/proto"

	"github.com/drawbar-rail/drawbar/ingest"
	"github.com/drawbar-rail/drawbar/ingest/eventlog"
	"github.com/drawbar-rail/drawbar/schemas/events"
)

// appendApart appends a recorder's batch. It needs a log that can be searched at once: the tables lag behind Kafka,
// and one trip's batches would go to different namesakes.
func (a *API) appendApart(ctx context.Context, batch []*events.Event) error {
	log, indexed := a.Log.(*eventlog.SQLite)
	if !indexed || malformed(batch) {
		return a.Log.Append(ctx, batch)
	}
	// Each part is appended before the next is compared, since the two may be namesakes.
	parts := partsOf(batch)
	for i, part := range parts {
		followed := i+1 < len(parts) && parts[i+1][0].TripId == part[0].TripId
		if err := a.appendPart(ctx, log, part, followed); err != nil {
			return err
		}
	}
	return nil
}

func (a *API) appendPart(ctx context.Context, log *eventlog.SQLite, part []*events.Event, followed bool) error {
	sentAs := part[0].TripId
	defer lockRecording(sentAs)()
	placed, err := storedIn(log).place(ctx, part, followed)
	if err != nil {
		return err
	}
	if storedAs := placed[0].TripId; storedAs != sentAs && placed[0].Kind() == events.Started {
		a.Logger.WarnContext(ctx, "a recorder used a trip's id again", "trip", sentAs, "stored_as", storedAs)
	}
	return log.Append(ctx, placed)
}

// partsOf cuts a batch where another trip begins. A correction, a withdrawal or a review is a part by itself.
func partsOf(batch []*events.Event) (parts [][]*events.Event) {
	for i, event := range batch {
		if i == 0 || event.TripId != batch[i-1].TripId || event.Kind() == events.Started || !recorded(event) || !recorded(batch[i-1]) {
			parts = append(parts, nil)
		}
		parts[len(parts)-1] = append(parts[len(parts)-1], event)
	}
	return parts
}

// recorded reports whether an event is one that a recorder makes.
func recorded(event *events.Event) bool {
	kind := event.Kind()
	return kind == events.Started || kind == events.Samples || kind == events.Ended
}

// namesake is the id of the trip that was the nth to use an id again. Stored logs depend on it, so it must never change.
func namesake(event *events.Event, n int) string {
	return ingest.Named(event.Locomotive, fmt.Sprintf("%s again %d", event.TripId, n)).TripID
}

// place gives a part of a batch as it should be appended: to the latest namesake, to an earlier one that it repeats,
// or to a new one. Followed says that its batch goes on with another part under the same id.
func (s storedEvents) place(ctx context.Context, part []*events.Event, followed bool) ([]*events.Event, error) {
	if !recorded(part[0]) {
		return part, nil
	}
	ids, err := s.namesakes(ctx, part[0])
	if err != nil {
		return nil, err
	}
	latest := ids[len(ids)-1]
	withLatest, err := s.compare(ctx, latest, part)
	ends := part[len(part)-1].Kind() == events.Ended
	// When a batch is sent again, the latest namesake may be the one that its own later part began.
	mayBeEarlier := followed && ends
	if err != nil || withLatest.conflict() == "" && !mayBeEarlier {
		return movedTo(latest, part), err
	}
	for _, earlier := range ids[:len(ids)-1] {
		c, err := s.compare(ctx, earlier, part)
		if err != nil || c.conflict() == "" && (c.sameRows || c.sameStartOrEnd) {
			return movedTo(earlier, part), err
		}
	}
	// The same samples are the same trip, though it now runs on further. So is a whole trip that is put down to another driver.
	wholeRepeat := ends && withLatest.sameRows && withLatest.length == ""
	if withLatest.samples == "" && (withLatest.start == "" || wholeRepeat) {
		return movedTo(latest, part), nil
	}
	shared, err := s.sharedBeginning(ctx, latest, part)
	return movedTo(namesake(part[0], len(ids)), append(shared, part...)), err
}

// namesakes lists the ids of the trips that were sent under an event's, from the first.
func (s storedEvents) namesakes(ctx context.Context, event *events.Event) ([]string, error) {
	ids := []string{event.TripId}
	for {
		next := namesake(event, len(ids))
		started, err := s.byID(ctx, next+"/started")
		if started == nil {
			return ids, err
		}
		ids = append(ids, next)
	}
}

// sharedBeginning gives the start and the rows that come before a part. A recorder sends in order,
// so it has sent these already, and they were the same as the stored trip's.
func (s storedEvents) sharedBeginning(ctx context.Context, tripID string, part []*events.Event) ([]*events.Event, error) {
	samples := part[0].GetSamplesRecorded()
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
		rows := make([]int, min(endOf(chunk), samples.FirstRow)-chunk.FirstRow)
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

func movedTo(tripID string, part []*events.Event) (moved []*events.Event) {
	for _, event := range part {
		if event.TripId != tripID {
			event = proto.CloneOf(event)
			event.Id = tripID + strings.TrimPrefix(event.Id, event.TripId)
			event.TripId = tripID
		}
		moved = append(moved, event)
	}
	return moved
}
