// Package ingest turns recorded trips, and what is later learnt of them, into the events of the log.
package ingest

import (
	"cmp"
	"context"
	"slices"
	"time"

	"google.golang.org/protobuf/proto"

	"github.com/drawbar-rail/drawbar/ingest/eventlog"
	"github.com/drawbar-rail/drawbar/schemas/events"
	"github.com/drawbar-rail/drawbar/train"
)

// Submission is a trip with all that must be stored beside it.
type Submission struct {
	// Trip has its positions on Route, and was run by Consist. None may be nil.
	Trip    *train.Trip
	Route   *train.Route
	Consist *train.Consist
	// Depot groups trips in the results. It may be empty.
	Depot string
	// Source names the file. FileDate dates a trip that has no start of its own.
	Source   string
	FileDate time.Time
	// StartStated says that the trip's start was given by a person, and not recorded.
	StartStated bool
	// Simulated marks a trip that no train made.
	Simulated bool
	// Notes say what was assumed or repaired in reading.
	Notes []string
}

// Receipt tells what became of a submission.
type Receipt struct {
	// TripID is a digest of what was recorded.
	TripID string
	// Known says that the log already had the trip. Kafka cannot tell, and takes it again; it still counts once.
	Known bool
	// Differences names the details, such as "driver", in which that trip differs. It keeps its own.
	Differences []string
}

// AppendTo stores the trip. After a failure, do it again.
func (s Submission) AppendTo(ctx context.Context, log eventlog.Appender) (Receipt, error) {
	all := s.Events()
	receipt := Receipt{TripID: all[0].TripId}
	if indexed, ok := log.(*eventlog.SQLite); ok {
		stored, err := indexed.Find(ctx, all[0].Id)
		if err != nil {
			return receipt, err
		}
		if receipt.Known = stored != nil; receipt.Known {
			// The rest is appended all the same, which mends any of it that is damaged.
			receipt.Differences, all = differences(stored.GetTripStarted(), all[0].GetTripStarted()), all[1:]
		}
	}
	return receipt, log.Append(ctx, all)
}

func differences(old, given *events.TripStarted) (names []string) {
	for name, same := range map[string]bool{
		"driver": old.GetDriverId() == given.DriverId, "depot": old.GetDepot() == given.Depot,
		"route": proto.Equal(old.GetRoute(), given.Route), "train": proto.Equal(old.GetConsist(), given.Consist),
	} {
		if !same {
			names = append(names, name)
		}
	}
	slices.Sort(names)
	return names
}

// Events returns the trip's events in order. Their ids depend only on what was recorded and when:
// not on the file's name or date, nor on the driver, route or train that the trip was put down to.
func (s Submission) Events() []*events.Event {
	r := Recording{TripID: tripID(s.Trip), Locomotive: text(s.Trip.Locomotive)}
	return slices.Concat([]*events.Event{r.Started(s)}, r.Samples(&s.Trip.Samples, 0, false), []*events.Event{r.Ended(s.Trip.Len())})
}

func (s Submission) dating() (time.Time, events.Dating) {
	switch {
	case s.Trip.Start.IsZero():
		return cmp.Or(s.FileDate, time.Now()), events.Dating_DATING_NONE
	case s.StartStated:
		return s.Trip.Start, events.Dating_DATING_STATED
	}
	return s.Trip.Start, events.Dating_DATING_RECORDED
}
