package analytics

import (
	"context"
	"strings"

	"github.com/drawbar-rail/drawbar/analytics/internal/life"
	"github.com/drawbar-rail/drawbar/schemas/events"
)

// The tables can look an event up, which Kafka cannot. They know only what a worker has taken in.

// FindEvent returns the event that starts or ends a recording by its id, such as TRIP/started, or nil.
func (s *Store) FindEvent(ctx context.Context, id string) (*events.Event, error) {
	tripID, kind, _ := strings.Cut(id, "/")
	q := &statement{}
	rows, err := ask[life.Event](ctx, s, q, "SELECT payload FROM events FINAL WHERE trip_id = "+q.bind(tripID, "String")+
		" AND kind = "+q.bind(kind, "String")+" AND id = "+q.bind(id, "String"))
	if len(rows) == 0 {
		return nil, err
	}
	return rows[0].Decoded(), nil
}

// FindSamples returns the samples that hold any of a recording's rows from first up to but not including end.
// The events have no id or locomotive.
func (s *Store) FindSamples(ctx context.Context, tripID string, first, end uint64) ([]*events.Event, error) {
	q := &statement{}
	chunks, err := ask[life.Chunk](ctx, s, q, "SELECT * FROM samples FINAL WHERE trip_id = "+q.bind(tripID, "String")+
		" AND first_row < "+q.bind(end, "UInt64")+" AND first_row + row_count > "+q.bind(first, "UInt64"))
	var found []*events.Event
	for _, c := range chunks {
		samples := &events.SamplesRecorded{
			FirstRow: c.FirstRow, UnixTime: c.UnixTime, TimeS: c.Time, PositionM: c.Position, SpeedMS: c.Speed, Signals: c.Signals,
		}
		for i, name := range c.ChannelNames {
			samples.Channels = append(samples.Channels, &events.Channel{Name: name, Values: c.ChannelValues[i]})
		}
		found = append(found, &events.Event{TripId: tripID, Fact: &events.Event_SamplesRecorded{SamplesRecorded: samples}})
	}
	return found, err
}
