package ingest

// This file makes the ids of trips and events.
// Stored event logs depend on the ids, so the way in which they are made must never change.

import (
	"crypto/sha256"
	"encoding/binary"
	"encoding/hex"
	"fmt"
	"math"
	"time"

	"google.golang.org/protobuf/proto"

	"github.com/drawbar-rail/drawbar/ingest/internal/wire"
	"github.com/drawbar-rail/drawbar/schemas/events"
	"github.com/drawbar-rail/drawbar/train"
)

// tripIDBytes is how much of a SHA-256 sum a trip's id keeps.
const tripIDBytes = 12

// The steps to which values are rounded before they are hashed, so that the last bits of a conversion of units do not
// change a trip's id.
const (
	timeStep     = 1e-3 // s
	positionStep = 1e-3 // m
	speedStep    = 1e-5 // m/s
	notchStep    = 1e-3 // notches
)

// tripID hashes a trip's start, locomotive and train number, and each sample's time, position, speed and notch.
// The other columns, and the driver, do not affect the id.
func tripID(trip *train.Trip) string {
	hash := sha256.New()
	start := "undated"
	if !trip.Start.IsZero() {
		start = trip.Start.UTC().Format(time.RFC3339Nano)
	}
	// Writing to a hash never fails.
	_, _ = fmt.Fprintf(hash, "%q %q %q %d\n", start, trip.Locomotive, trip.TrainNumber, trip.Len())
	var buffer []byte
	hashColumn := func(name string, values []float64, step float64) {
		buffer = append(buffer[:0], name...)
		for _, value := range values {
			buffer = binary.BigEndian.AppendUint64(buffer, uint64(wholeSteps(value, step)))
		}
		hash.Write(buffer)
	}
	hashColumn("time", trip.Time, timeStep)
	hashColumn("position", trip.Position, positionStep)
	hashColumn("speed", trip.Speed, speedStep)
	hashColumn("notch", trip.Channels[train.Notch], notchStep)
	return hex.EncodeToString(hash.Sum(nil)[:tripIDBytes])
}

// wholeSteps rounds a value to a number of steps. NaN and values too large for an int64 all give one fixed number,
// since Go leaves their conversion to the processor.
func wholeSteps(value, step float64) int64 {
	const largest = 1e18 // safely within an int64
	if math.Abs(value/step) < largest {
		return int64(math.Round(value / step))
	}
	return math.MinInt64
}

// Named returns a recording whose trip id is a hash of the locomotive and of a name that the recorder chooses.
// A live recording needs this, since its id must be known before its samples are.
func Named(locomotive, name string) Recording {
	sum := sha256.Sum256(fmt.Appendf(nil, "named %q %q", locomotive, name))
	return Recording{TripID: hex.EncodeToString(sum[:tripIDBytes]), Locomotive: validUTF8(locomotive)}
}

// withID makes an event one of the recording's. Its id is TRIP/NAME, so the name must be unique within the trip.
func (r Recording) withID(name string, event *events.Event) *events.Event {
	event.Id = r.TripID + "/" + name
	event.TripId = r.TripID
	event.Locomotive = r.Locomotive
	return event
}

// digest gives 16 hexadecimal digits of a hash of an event's content.
// Where a trip may have many events of one kind, such as corrections, these digits give each a different id.
func digest(fact proto.Message) string {
	encoded, _ := wire.Marshal(fact) // the log refuses what cannot be encoded
	return fmt.Sprintf("%.8x", sha256.Sum256(encoded))
}
