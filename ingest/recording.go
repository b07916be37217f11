package ingest

import (
	"cmp"
	"crypto/sha256"
	"fmt"
	"maps"
	"slices"
	"strings"
	"time"

	"google.golang.org/protobuf/proto"
	"google.golang.org/protobuf/types/known/timestamppb"

	"github.com/drawbar-rail/drawbar/ingest/internal/wire"
	"github.com/drawbar-rail/drawbar/internal/lists"
	"github.com/drawbar-rail/drawbar/schemas/events"
	"github.com/drawbar-rail/drawbar/train"
)

// Recording makes the events of one trip. Its Locomotive, which may be empty, chooses their partition.
type Recording struct{ TripID, Locomotive string }

func (r Recording) stamped(name string, event *events.Event) *events.Event {
	event.Id, event.TripId, event.Locomotive = r.TripID+"/"+name, r.TripID, r.Locomotive
	return event
}

// Started describes the trip. The submission's samples are not used.
func (r Recording) Started(s Submission) *events.Event {
	date, dating := s.dating()
	_, offset := date.Zone()
	return r.stamped("started", &events.Event{Fact: &events.Event_TripStarted{TripStarted: &events.TripStarted{
		Start: timestamppb.New(date), UtcOffsetS: int32(offset), Dating: dating,
		DriverId: text(s.Trip.Driver), Depot: text(s.Depot), TrainNumber: text(s.Trip.TrainNumber),
		Source: text(s.Source), Simulated: s.Simulated, Notes: lists.Map(s.Notes, text),
		Route: events.NewRoute(s.Route), Consist: events.NewConsist(s.Consist),
	}}})
}

// rowsPerEvent keeps an event with every channel well below Kafka's usual limit of 1 MB.
const rowsPerEvent = 4096

// Samples records rows of the trip, which are numbered from zero. With unixTime their times count from 1970.
func (r Recording) Samples(s *train.Samples, firstRow int, unixTime bool) (all []*events.Event) {
	for first := 0; first < s.Len(); first += rowsPerEvent {
		end := min(first+rowsPerEvent, s.Len())
		chunk := &events.SamplesRecorded{
			FirstRow: uint64(firstRow + first), UnixTime: unixTime, TimeS: s.Time[first:end], PositionM: s.Position[first:end], SpeedMS: s.Speed[first:end],
		}
		for _, channel := range slices.Sorted(maps.Keys(s.Channels)) {
			chunk.Channels = append(chunk.Channels, &events.Channel{Name: string(channel), Values: s.Channels[channel][first:end]})
		}
		if s.Signal != nil {
			chunk.Signals = lists.Map(s.Signal[first:end], text)
		}
		name := fmt.Sprintf("samples/%d-%d", firstRow+first, firstRow+end)
		all = append(all, r.stamped(name, &events.Event{Fact: &events.Event_SamplesRecorded{SamplesRecorded: chunk}}))
	}
	return all
}

// Ended says how many rows the trip has in all.
func (r Recording) Ended(rows int) *events.Event {
	return r.stamped("ended", &events.Event{Fact: &events.Event_TripEnded{TripEnded: &events.TripEnded{Rows: uint64(rows)}}})
}

// Closed gives up waiting for a trip of which so many rows have arrived.
func (r Recording) Closed(rows int) *events.Event {
	return r.stamped(fmt.Sprint("closed/", rows), &events.Event{Fact: &events.Event_TripClosed{TripClosed: &events.TripClosed{Rows: uint64(rows)}}})
}

// Correction mends what a trip was wrongly put down to.
type Correction struct {
	// Driver, Depot, Route and Consist replace the trip's own. What is nil stays as it is.
	Driver, Depot *string
	Route         *train.Route
	Consist       *train.Consist
	// Reason is shown in the trip's history.
	Reason string
	// Notes say what was assumed or repaired in reading the route and the train.
	Notes []string
	// Made is part of the event's identity, so that a correction can be made, overruled, and made again. Zero means now.
	Made time.Time
}

// Corrected records a correction.
func (r Recording) Corrected(c Correction) *events.Event {
	fact := &events.TripCorrected{Made: timestamppb.New(cmp.Or(c.Made, time.Now())), Reason: text(c.Reason), Notes: lists.Map(c.Notes, text)}
	if c.Driver != nil {
		fact.DriverId = new(text(*c.Driver))
	}
	if c.Depot != nil {
		fact.Depot = new(text(*c.Depot))
	}
	if c.Route != nil {
		fact.Route = events.NewRoute(c.Route)
	}
	if c.Consist != nil {
		fact.Consist = events.NewConsist(c.Consist)
	}
	return r.stamped("corrected/"+digest(fact), &events.Event{Fact: &events.Event_TripCorrected{TripCorrected: fact}})
}

// Withdrawn takes the trip out of every result, or with restored puts it back.
func (r Recording) Withdrawn(made time.Time, reason string, restored bool) *events.Event {
	fact := &events.TripWithdrawn{Made: timestamppb.New(made), Reason: text(reason), Restored: restored}
	return r.stamped("withdrawn/"+digest(fact), &events.Event{Fact: &events.Event_TripWithdrawn{TripWithdrawn: fact}})
}

// Review is a verdict on the finding of some kind that peaks so many seconds into the trip.
type Review struct {
	Kind   string
	Second uint32
	// Verdict is "confirmed", "excused", "dismissed" or "open". Reviewer is an id, not a name.
	Verdict, Note, Reviewer string
	// Made orders the reviews of one finding: the latest holds.
	Made time.Time
}

// Reviewed records a review.
func (r Recording) Reviewed(v Review) *events.Event {
	fact := &events.FindingReviewed{
		Made: timestamppb.New(v.Made), Kind: v.Kind, TimeS: v.Second, Verdict: v.Verdict, Note: text(v.Note), ReviewerId: text(v.Reviewer),
	}
	return r.stamped("reviewed/"+digest(fact), &events.Event{Fact: &events.Event_FindingReviewed{FindingReviewed: fact}})
}

func digest(fact proto.Message) string {
	encoded, _ := wire.Marshal(fact) // the log refuses what cannot be encoded
	return fmt.Sprintf("%.8x", sha256.Sum256(encoded))
}

// text makes a string fit for protobuf, which takes only UTF-8. A file's name need not be that.
func text(s string) string { return strings.ToValidUTF8(s, "\uFFFD") }
