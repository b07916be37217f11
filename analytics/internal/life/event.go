// Package life works out from a set of events what has become of each trip. The result depends on which events there are
// and on the order of their first appearance in the log, never on how they were batched or repeated.
package life

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"
	"time"

	"google.golang.org/protobuf/proto"

	"github.com/drawbar-rail/drawbar/ingest/eventlog"
	"github.com/drawbar-rail/drawbar/schemas/events"
)

// Damaged is the kind of a record that holds no event.
const Damaged events.Kind = "damaged"

// Event is a row of the table of events.
type Event struct {
	TripID     string    `ch:"trip_id"`
	Kind       string    `ch:"kind"`
	ID         string    `ch:"id"`
	Locomotive string    `ch:"locomotive"`
	Partition  int32     `ch:"log_partition"`
	Offset     int64     `ch:"log_offset"`
	Earliness  uint64    `ch:"earliness"`
	Logged     time.Time `ch:"logged"`
	Heard      time.Time `ch:"heard"`
	Payload    string    `ch:"payload"`

	FirstRow       uint64    `ch:"first_row"`
	Rows           uint64    `ch:"row_count"`
	UnixTime       bool      `ch:"unix_time"`
	SpellFrom      []float64 `ch:"spell_from_s"`
	SpellTo        []float64 `ch:"spell_to_s"`
	SpellDirection []int8    `ch:"spell_direction"`
	LastTime       float64   `ch:"last_time_s"`
	LastPosition   float64   `ch:"last_position_m"`
	LastSpeed      float64   `ch:"last_speed_m_s"`
}

// EventOf summarises a record.
func EventOf(record eventlog.Record, heard time.Time) Event {
	e := Event{
		TripID: record.TripID, ID: record.ID, Kind: string(record.Event.Kind()), Locomotive: record.Event.GetLocomotive(),
		Partition: int32(record.Partition), Offset: record.Offset, Earliness: Earliness(record), Logged: record.Logged, Heard: heard,
	}
	if year := e.Logged.Year(); year < 1970 || year > 2200 { // more than the column holds
		e.Logged = time.Unix(0, 0)
	}
	switch {
	case record.Damage != nil:
		name := func(text string) string { return strings.ToValidUTF8(fmt.Sprintf("%.200s", text), "\uFFFD") }
		e.Kind, e.Payload, e.TripID = string(Damaged), record.Damage.Error(), name(e.TripID)
		e.ID = cmp.Or(name(e.ID), fmt.Sprintf("%d/%d", record.Partition, record.Offset))
	case e.Is(events.Samples):
		e.summarise(record.Event.GetSamplesRecorded())
	default:
		encoded, _ := proto.MarshalOptions{Deterministic: true}.Marshal(record.Event) // it has just been decoded
		e.Payload = string(encoded)
	}
	return e
}

// Earliness is greater for an earlier record.
func Earliness(record eventlog.Record) uint64 { return uint64(math.MaxInt64 - record.Offset) }

// Is tests the event's kind.
func (e *Event) Is(kind events.Kind) bool { return e.Kind == string(kind) }

// Decoded gives any event but samples in full.
func (e *Event) Decoded() *events.Event {
	event := &events.Event{}
	_ = proto.Unmarshal([]byte(e.Payload), event) // it was encoded by EventOf
	return event
}

// Fault says what is wrong with a damaged or a newer event, and what to do.
func (e *Event) Fault() string {
	where := fmt.Sprintf("the event at offset %d of partition %d", e.Offset, e.Partition)
	if e.Is(events.Newer) {
		return where + " is from a newer drawbar; upgrade, and run drawbar rebuild"
	}
	return fmt.Sprintf("%s is damaged in the event log (%s); ingest its file again, or import a backup", where, e.Payload)
}

// summarise notes the last sound row, and the spells of time that the rows cover. A stray row with a wild clock is in none.
func (e *Event) summarise(s *events.SamplesRecorded) {
	const longestGap = 6 * 3600 // s
	e.FirstRow, e.Rows, e.UnixTime = s.FirstRow, uint64(len(s.TimeS)), s.UnixTime
	e.LastTime, e.LastPosition, e.LastSpeed = math.NaN(), math.NaN(), math.NaN()
	rows := make([]int, 0, len(s.TimeS))
	for i, time := range s.TimeS {
		if !math.IsNaN(time + s.PositionM[i]) {
			rows, e.LastTime, e.LastPosition, e.LastSpeed = append(rows, i), time, s.PositionM[i], s.SpeedMS[i]
		}
	}
	slices.SortStableFunc(rows, func(a, b int) int { return cmp.Compare(s.TimeS[a], s.TimeS[b]) })
	for first, end := 0, 0; first < len(rows); first = end {
		rises := 0 // steps are counted, so that no jump can decide the direction
		for end = first + 1; end < len(rows) && s.TimeS[rows[end]]-s.TimeS[rows[end-1]] <= longestGap; end++ {
			if !(math.Abs(s.SpeedMS[rows[end]]) < 0.5) {
				rises += cmp.Compare(s.PositionM[rows[end]], s.PositionM[rows[end-1]])
			}
		}
		if rises != 0 {
			e.SpellFrom, e.SpellTo = append(e.SpellFrom, s.TimeS[rows[first]]), append(e.SpellTo, s.TimeS[rows[end-1]])
			e.SpellDirection = append(e.SpellDirection, int8(cmp.Compare(rises, 0)))
		}
	}
}
