package life

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"math"
	"slices"
	"sort"
	"time"

	"github.com/drawbar-rail/drawbar/ingest/eventlog"
	"github.com/drawbar-rail/drawbar/schemas/events"
	"github.com/drawbar-rail/drawbar/train"
)

// Chunk is a row of the table of samples.
type Chunk struct {
	TripID        string      `ch:"trip_id"`
	FirstRow      uint64      `ch:"first_row"`
	Rows          uint64      `ch:"row_count"`
	Earliness     uint64      `ch:"earliness"`
	UnixTime      bool        `ch:"unix_time"`
	Time          []float64   `ch:"time_s"`
	Position      []float64   `ch:"position_m"`
	Speed         []float64   `ch:"speed_m_s"`
	ChannelNames  []string    `ch:"channel_names"`
	ChannelValues [][]float64 `ch:"channel_values"`
	Signals       []string    `ch:"signals"`
}

// ChunkOf converts a record of samples.
func ChunkOf(record eventlog.Record) Chunk {
	e := record.Event.GetSamplesRecorded()
	c := Chunk{
		TripID: record.TripID, FirstRow: e.FirstRow, Rows: uint64(len(e.TimeS)), Earliness: Earliness(record), UnixTime: e.UnixTime,
		Time: e.TimeS, Position: e.PositionM, Speed: e.SpeedMS, Signals: e.Signals,
	}
	for _, channel := range e.Channels {
		c.ChannelNames, c.ChannelValues = append(c.ChannelNames, channel.Name), append(c.ChannelValues, channel.Values)
	}
	return c
}

// ErrChunkMissing says that the tables lack samples whose event they have, as they do for a moment in a rebuild.
var ErrChunkMissing = errors.New("ClickHouse lacks some of the trip's samples; if this lasts, run drawbar rebuild")

// Recorded puts the trip's samples together. Chunks whose events it does not have are passed over.
func (t Trip) Recorded(chunks []Chunk) (trip *train.Trip, notes []string, err error) {
	origin, dated := t[0].Started.Date(), t[0].Started.GetDating() != events.Dating_DATING_NONE
	slices.SortFunc(chunks, func(a, b Chunk) int { return cmp.Or(cmp.Compare(a.FirstRow, b.FirstRow), cmp.Compare(b.Rows, a.Rows)) })
	// Times count from the earliest start, so that parts of a file give the very figures of the whole.
	for _, r := range t[1:] {
		if start := r.Started.Date(); start.Before(origin) {
			origin = start
		}
	}
	if i := slices.IndexFunc(chunks, func(c Chunk) bool { return c.UnixTime }); i >= 0 && !dated {
		origin, dated = time.Unix(int64(max(0, min(chunks[i].Time[0], 1e10))), 0).UTC(), true
	}
	parts := make([]train.Samples, len(t))
	for i, r := range t {
		if parts[i], err = r.samples(chunks, origin); err != nil {
			return nil, nil, err
		}
	}
	trip = &train.Trip{}
	if trip.Samples, notes = join(parts); dated {
		trip.Start = origin
	}
	return trip, notes, nil
}

func (r *Recording) samples(chunks []Chunk, origin time.Time) (train.Samples, error) {
	awaited := map[[2]uint64]bool{}
	for _, e := range r.Events {
		if e.Is(events.Samples) {
			awaited[[2]uint64{e.FirstRow, e.Rows}] = true
		}
	}
	all, reached := train.Samples{}, uint64(0)
	for _, c := range chunks {
		if c.TripID != r.ID || !awaited[[2]uint64{c.FirstRow, c.Rows}] {
			continue
		}
		delete(awaited, [2]uint64{c.FirstRow, c.Rows})
		if c.FirstRow+c.Rows <= reached {
			continue
		}
		shift, skip := r.Started.Date().Sub(origin).Seconds(), max(reached, c.FirstRow)-c.FirstRow
		if c.UnixTime {
			shift = -unix(origin)
		}
		part := train.Samples{Time: c.Time[skip:], Position: c.Position[skip:], Speed: c.Speed[skip:], Channels: map[train.Channel][]float64{}}
		for i, name := range c.ChannelNames {
			part.Channels[train.Channel(name)] = c.ChannelValues[i][skip:]
		}
		if len(c.Signals) > 0 {
			part.Signal = c.Signals[skip:]
		}
		before := all.Len()
		all.Append(&part)
		for i := before; i < all.Len(); i++ {
			all.Time[i] += shift
		}
		reached = c.FirstRow + c.Rows
	}
	if len(awaited) > 0 {
		return all, ErrChunkMissing
	}
	return all, nil
}

// join takes the recording with most channels whole, and from each of the others the rows for the times that are still bare.
func join(parts []train.Samples) (all train.Samples, notes []string) {
	const sameTime, bare = 0.05, 10.0 // s
	if len(parts) == 1 {
		return parts[0], nil
	}
	slices.SortStableFunc(parts, func(a, b train.Samples) int { return cmp.Compare(len(b.Channels), len(a.Channels)) })
	rowsWith := map[train.Channel]int{}
	for _, part := range parts {
		times := slices.Sorted(slices.Values(all.Time))
		var rows []int
		for i, time := range part.Time {
			before, after := math.Inf(-1), math.Inf(1)
			next := sort.Search(len(times), func(k int) bool { return times[k] >= time })
			if next > 0 && !math.IsNaN(times[next-1]) {
				before = times[next-1]
			}
			if next < len(times) {
				after = times[next]
			}
			if after-before > bare && min(time-before, after-time) > sameTime {
				rows = append(rows, i)
			}
		}
		picked := part.Pick(rows)
		all.Append(&picked)
		for channel := range part.Channels {
			rowsWith[channel] += len(rows)
		}
	}
	// A blank holds the value before it, so a control that is known for only part of the trip would be misread in the rest.
	for _, channel := range slices.Sorted(maps.Keys(rowsWith)) {
		if rowsWith[channel] < all.Len()*98/100 {
			delete(all.Channels, channel)
			notes = append(notes, fmt.Sprintf("%s is in only some of the recordings, and was left out", channel))
		}
	}
	return all, notes
}
