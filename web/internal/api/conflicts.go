package api

// A live recording's events take their ids from its name, and of two events with one id the first holds.
// So a name that is used for a second trip would lose that trip, unless what is sent is compared with what is stored.

import (
	"cmp"
	"context"
	"fmt"
	"hash/crc32"
	"math"
	"slices"
	"sync"
	"time"

	"google.golang.org/protobuf/proto"

	"github.com/drawbar-rail/drawbar/ingest/eventlog"
	"github.com/drawbar-rail/drawbar/schemas/events"
)

// conflict says how a stored recording differs from what was sent, as in "another driver".
type conflict string

func (c conflict) Error() string { return string(c) }

// storedEvents looks up the events of recordings.
type storedEvents struct {
	byID   func(ctx context.Context, id string) (*events.Event, error)
	byRows func(ctx context.Context, tripID string, first, end uint64) ([]*events.Event, error)
}

func storedIn(log *eventlog.SQLite) storedEvents {
	return storedEvents{byID: log.Find, byRows: log.FindSamples}
}

// recordingLocks make comparing and appending one step for each recording.
var recordingLocks [256]sync.Mutex

func lockRecording(tripID string) (unlock func()) {
	lock := &recordingLocks[crc32.ChecksumIEEE([]byte(tripID))%uint32(len(recordingLocks))]
	lock.Lock()
	return lock.Unlock
}

// appendUnlessReused appends some events of one recording, or returns a conflict and appends none.
func (a *API) appendUnlessReused(ctx context.Context, batch []*events.Event) error {
	if malformed(batch) {
		return a.Log.Append(ctx, batch)
	}
	var found comparison
	var err error
	if log, indexed := a.Log.(*eventlog.SQLite); indexed {
		defer lockRecording(batch[0].TripId)()
		found, err = storedIn(log).compare(ctx, batch[0].TripId, batch)
	} else {
		found = a.compareWithTables(ctx, batch)
	}
	if err != nil {
		return err
	}
	if c := found.conflict(); c != "" {
		return c
	}
	return a.Log.Append(ctx, batch)
}

// malformed reports whether the log will refuse a batch, and say why. Such a batch cannot be compared.
func malformed(batch []*events.Event) bool {
	return slices.ContainsFunc(batch, func(e *events.Event) bool { return e.Check() != nil || proto.Size(e) > events.MaxBytes })
}

// compareWithTables finds no difference where ClickHouse does not answer, since the log must take trips without it.
func (a *API) compareWithTables(ctx context.Context, batch []*events.Event) comparison {
	const patience = 3 * time.Second
	if a.Store == nil {
		return comparison{}
	}
	ctx, cancel := context.WithTimeout(ctx, patience)
	defer cancel()
	found, err := storedEvents{byID: a.Store.FindEvent, byRows: a.Store.FindSamples}.compare(ctx, batch[0].TripId, batch)
	if err != nil {
		a.Logger.WarnContext(ctx, "a recording's name could not be checked", "trip", batch[0].TripId, "error", err.Error())
	}
	return found
}

// comparison is how some events agree with a stored recording. A conflict is empty where there is none.
type comparison struct {
	start, samples, length conflict
	// sameRows says that some of the rows are stored already, with the same values.
	sameRows bool
	// sameStartOrEnd says that the start or the end is.
	sameStartOrEnd bool
}

func (c comparison) conflict() conflict { return cmp.Or(c.samples, c.start, c.length) }

// compare holds some events against the recording with an id, which need not be their own.
func (s storedEvents) compare(ctx context.Context, tripID string, batch []*events.Event) (c comparison, err error) {
	var chunks []*events.SamplesRecorded
	for _, event := range batch {
		switch event.Kind() {
		case events.Started:
			err = s.compareStart(ctx, tripID, event.GetTripStarted(), &c)
		case events.Ended:
			err = s.compareEnd(ctx, tripID, event.GetTripEnded().GetRows(), &c)
		case events.Samples:
			chunks = append(chunks, event.GetSamplesRecorded())
		default:
		}
		if err != nil {
			return c, err
		}
	}
	if len(chunks) > 0 {
		err = s.compareSamples(ctx, tripID, chunks, &c)
	}
	return c, err
}

func (s storedEvents) compareStart(ctx context.Context, tripID string, given *events.TripStarted, c *comparison) error {
	event, err := s.byID(ctx, tripID+"/started")
	stored := event.GetTripStarted()
	if stored == nil {
		return err
	}
	// A start that states no time is dated by its arrival, which a repeat does not share.
	dated := given.Dating != events.Dating_DATING_NONE
	switch {
	case stored.Dating != given.Dating || dated && !stored.Date().Equal(given.Date()):
		c.start = "another start time"
	case stored.DriverId != given.DriverId:
		c.start = "another driver"
	case stored.Depot != given.Depot:
		c.start = "another depot"
	case stored.TrainNumber != given.TrainNumber:
		c.start = "another train number"
	case stored.Simulated != given.Simulated:
		c.start = "another value of simulated"
	case !proto.Equal(stored.Route, given.Route):
		c.start = "another route"
	case !proto.Equal(stored.Consist, given.Consist):
		c.start = "another train"
	default:
		c.sameStartOrEnd = true
	}
	return nil
}

func (s storedEvents) compareEnd(ctx context.Context, tripID string, rows uint64, c *comparison) error {
	event, err := s.byID(ctx, tripID+"/ended")
	if err != nil {
		return err
	}
	if stored := event.GetTripEnded(); stored != nil {
		if stored.Rows == rows {
			c.sameStartOrEnd = true
		} else {
			c.length = endAfter(stored.Rows)
		}
		return nil
	}
	beyond, err := s.byRows(ctx, tripID, rows, events.MaxRows)
	if len(beyond) > 0 {
		c.length = conflict(fmt.Sprintf("more than %d rows", rows))
	}
	return err
}

func endAfter(rows uint64) conflict { return conflict(fmt.Sprintf("an end after %d rows", rows)) }

func (s storedEvents) compareSamples(ctx context.Context, tripID string, chunks []*events.SamplesRecorded, c *comparison) error {
	first, end := uint64(events.MaxRows), uint64(0)
	for _, given := range chunks {
		first = min(first, given.FirstRow)
		end = max(end, endOf(given))
	}
	overlapping, err := s.byRows(ctx, tripID, first, end)
	if err != nil {
		return err
	}
	for _, event := range overlapping {
		stored := event.GetSamplesRecorded()
		for _, given := range chunks {
			for row := max(stored.FirstRow, given.FirstRow); row < min(endOf(stored), endOf(given)); row++ {
				if !sameRow(stored, given, row) {
					c.samples = conflict(fmt.Sprintf("other samples, as at row %d", row))
					return nil
				}
				c.sameRows = true
			}
		}
	}
	ended, err := s.byID(ctx, tripID+"/ended")
	if stored := ended.GetTripEnded(); stored != nil && end > stored.Rows {
		c.length = endAfter(stored.Rows)
	}
	return err
}

func endOf(chunk *events.SamplesRecorded) uint64 { return chunk.FirstRow + uint64(len(chunk.TimeS)) }

// sameRow takes a channel that a chunk lacks for a blank, since which channels a chunk has depends on where it was cut.
func sameRow(a, b *events.SamplesRecorded, row uint64) bool {
	i, j := row-a.FirstRow, row-b.FirstRow
	for _, channels := range [][]*events.Channel{a.Channels, b.Channels} {
		for _, channel := range channels {
			if !sameValue(valueOf(a, channel.Name, i), valueOf(b, channel.Name, j)) {
				return false
			}
		}
	}
	return a.UnixTime == b.UnixTime && sameValue(a.TimeS[i], b.TimeS[j]) && sameValue(a.PositionM[i], b.PositionM[j]) &&
		sameValue(a.SpeedMS[i], b.SpeedMS[j]) && signalOf(a, i) == signalOf(b, j)
}

func sameValue(a, b float64) bool {
	const tolerance = 1e-5 // in SI units; it covers the last bits of a Unix time, and of a conversion of units
	return a == b || math.Abs(a-b) <= tolerance || math.IsNaN(a) && math.IsNaN(b)
}

func valueOf(chunk *events.SamplesRecorded, channel string, index uint64) float64 {
	k := slices.IndexFunc(chunk.Channels, func(c *events.Channel) bool { return c.Name == channel })
	if k < 0 {
		return math.NaN()
	}
	return chunk.Channels[k].Values[index]
}

func signalOf(chunk *events.SamplesRecorded, index uint64) string {
	if len(chunk.Signals) == 0 {
		return ""
	}
	return chunk.Signals[index]
}
