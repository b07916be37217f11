// Package ingest turns recorded trips into the events of the log.
package ingest

import (
	"context"
	"crypto/sha256"
	"encoding/binary"
	"encoding/hex"
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"
	"time"

	"google.golang.org/protobuf/proto"
	"google.golang.org/protobuf/types/known/timestamppb"

	"github.com/drawbar-rail/drawbar/ingest/eventlog"
	"github.com/drawbar-rail/drawbar/internal/lists"
	"github.com/drawbar-rail/drawbar/schemas/events"
	"github.com/drawbar-rail/drawbar/train"
)

// Submission is a trip with all that must be stored beside it.
type Submission struct {
	Trip    *train.Trip
	Route   *train.Route
	Consist *train.Consist
	Depot   string
	// Source names the file. FileDate dates a trip that has no start of its own.
	Source    string
	FileDate  time.Time
	Simulated bool
	// Notes say what was assumed or repaired in reading.
	Notes []string
}

// Receipt tells what became of a submission.
type Receipt struct {
	TripID string
	// New is false for a trip that the log already had.
	New bool
	// Differences names the details, such as "driver", in which that trip differs. It keeps its own.
	Differences []string
}

// AppendTo stores the trip whole, or not at all.
func (s Submission) AppendTo(ctx context.Context, log *eventlog.Log) (Receipt, error) {
	all := s.events()
	added, err := log.Append(ctx, all)
	receipt := Receipt{TripID: all[0].TripId, New: added > 0}
	if err != nil || receipt.New {
		return receipt, err
	}
	stored, err := log.Find(ctx, all[0].Id)
	old, given := stored.GetTripStarted(), all[0].GetTripStarted()
	for name, same := range map[string]bool{
		"driver": old.GetDriverId() == given.DriverId, "depot": old.GetDepot() == given.Depot,
		"route": proto.Equal(old.GetRoute(), given.Route), "train": proto.Equal(old.GetConsist(), given.Consist),
	} {
		if !same {
			receipt.Differences = append(receipt.Differences, name)
		}
	}
	slices.Sort(receipt.Differences)
	return receipt, err
}

// rowsPerEvent keeps an event with every channel well below Kafka's usual limit of 1 MB.
const rowsPerEvent = 4096

// events returns the trip's events in order. Their ids depend only on what was recorded and when:
// not on the file's name or date, nor on the driver, route or train that the trip was put down to.
func (s Submission) events() []*events.Event {
	trip, id := s.Trip, tripID(s.Trip)
	date := trip.Start
	if date.IsZero() {
		date = s.FileDate
	}
	_, offset := date.Zone()
	all := []*events.Event{{Id: id + "/started", TripId: id, Fact: &events.Event_TripStarted{TripStarted: &events.TripStarted{
		Start: timestamppb.New(date), UtcOffsetS: int32(offset), DatedByFile: trip.Start.IsZero(),
		DriverId: text(trip.Driver), Depot: text(s.Depot), Locomotive: text(trip.Locomotive), TrainNumber: text(trip.TrainNumber),
		Source: text(s.Source), Simulated: s.Simulated, Notes: lists.Map(s.Notes, text),
		Route: events.NewRoute(s.Route), Consist: events.NewConsist(s.Consist),
	}}}}
	for first := 0; first < trip.Len(); first += rowsPerEvent {
		end := min(first+rowsPerEvent, trip.Len())
		chunk := &events.SamplesRecorded{
			FirstRow: uint64(first), TimeS: trip.Time[first:end], PositionM: trip.Position[first:end], SpeedMS: trip.Speed[first:end],
		}
		for _, channel := range slices.Sorted(maps.Keys(trip.Channels)) {
			chunk.Channels = append(chunk.Channels, &events.Channel{Name: string(channel), Values: trip.Channels[channel][first:end]})
		}
		if trip.Signal != nil {
			chunk.Signals = trip.Signal[first:end]
		}
		all = append(all, &events.Event{
			Id: fmt.Sprintf("%s/samples/%d", id, first), TripId: id, Fact: &events.Event_SamplesRecorded{SamplesRecorded: chunk},
		})
	}
	return append(all, &events.Event{
		Id: id + "/ended", TripId: id, Fact: &events.Event_TripEnded{TripEnded: &events.TripEnded{Rows: uint64(trip.Len())}},
	})
}

// text makes a string fit for protobuf, which takes only UTF-8. A file's name need not be that.
func text(s string) string { return strings.ToValidUTF8(s, "\uFFFD") }

// tripID hashes the recording. Values are rounded first, so that the last bits of a conversion of units do not count.
// Stored logs depend on it: it must never change.
func tripID(trip *train.Trip) string {
	hash := sha256.New()
	start := "undated"
	if !trip.Start.IsZero() {
		start = trip.Start.UTC().Format(time.RFC3339Nano)
	}
	_, _ = fmt.Fprintf(hash, "%q %q %q %d\n", start, trip.Locomotive, trip.TrainNumber, trip.Len())
	var buffer []byte
	column := func(name string, values []float64, grain float64) {
		buffer = append(buffer[:0], name...)
		for _, value := range values {
			whole := int64(math.MinInt64)
			if math.Abs(value/grain) < 1e18 {
				whole = int64(math.Round(value / grain))
			}
			buffer = binary.BigEndian.AppendUint64(buffer, uint64(whole))
		}
		hash.Write(buffer)
	}
	column("time", trip.Time, 1e-3)
	column("position", trip.Position, 1e-3)
	column("speed", trip.Speed, 1e-5)
	column("notch", trip.Channels[train.Notch], 1e-3)
	return hex.EncodeToString(hash.Sum(nil)[:12])
}
