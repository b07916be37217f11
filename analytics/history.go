package analytics

import (
	"context"
	"fmt"
	"strings"
	"time"

	"github.com/drawbar-rail/drawbar/analytics/internal/life"
	"github.com/drawbar-rail/drawbar/ingest"
	"github.com/drawbar-rail/drawbar/internal/lists"
	"github.com/drawbar-rail/drawbar/replay"
	"github.com/drawbar-rail/drawbar/schemas/events"
	"github.com/drawbar-rail/drawbar/train"
)

// History is what has happened to a trip.
type History struct {
	Identity Identity `json:"trip"`
	// State is running, analysing, analysed, failed or withdrawn. The last two may have a Reason.
	State  string  `json:"state"`
	Reason string  `json:"reason,omitempty"`
	Events []Entry `json:"events"`
	// Recordings make further events of the trip. The first has its id.
	Recordings []ingest.Recording `json:"-"`
}

// Entry is one event, where it first appears in the log.
type Entry struct {
	ID        string      `json:"id"`
	Recording string      `json:"recording"`
	Kind      events.Kind `json:"kind"`
	Logged    time.Time   `json:"logged"`
	Partition int         `json:"partition"`
	Offset    int64       `json:"offset"`
	// Rows is the number of samples that it holds.
	Rows int    `json:"rows,omitempty"`
	Text string `json:"text"`
}

// History lists a trip's events, with those of every recording that has been joined to it.
func (s *Store) History(ctx context.Context, id string) (History, error) {
	row, err := s.find(ctx, id)
	if err != nil {
		return History{}, err
	}
	trip, err := s.lifeOf(ctx, row)
	return History{
		Identity: row.identity(), State: row.State, Reason: row.Reason, Events: lists.Map(trip.Events(), entryOf),
		Recordings: lists.Map(trip, func(r *life.Recording) ingest.Recording {
			return ingest.Recording{TripID: r.ID, Locomotive: r.Locomotive}
		}),
	}, err
}

func entryOf(e life.Event) Entry {
	return Entry{e.ID, e.TripID, events.Kind(e.Kind), e.Logged, int(e.Partition), e.Offset, int(e.Rows), strings.TrimSuffix(textOf(e), ": ")}
}

func textOf(e life.Event) string {
	switch kind := events.Kind(e.Kind); kind {
	case events.Samples:
		return fmt.Sprintf("rows %d to %d", e.FirstRow, e.FirstRow+e.Rows-1)
	case events.Started:
		s := e.Decoded().GetTripStarted()
		return fmt.Sprintf("from %q: train %q on %q, driver %q", s.Source, s.Consist.GetName(), s.Route.GetName(), s.DriverId)
	case events.Ended:
		return fmt.Sprintf("%d rows in all", e.Decoded().GetTripEnded().GetRows())
	case events.Closed:
		return fmt.Sprintf("nothing more was heard after %d rows", e.Decoded().GetTripClosed().GetRows())
	case events.Corrected:
		c := e.Decoded().GetTripCorrected()
		return life.Corrected(c) + ": " + c.Reason
	case events.Withdrawn:
		w := e.Decoded().GetTripWithdrawn()
		if w.Restored {
			return "put back: " + w.Reason
		}
		return "withdrawn: " + w.Reason
	case events.Reviewed:
		r := e.Decoded().GetFindingReviewed()
		return fmt.Sprintf("the %s at %d s is %s: %s", r.Kind, r.TimeS, r.Verdict, r.Note)
	default:
		return e.Fault()
	}
}

// CheckRoute refuses a route that a stored trip is not on, before it is recorded as a correction.
func (s *Store) CheckRoute(ctx context.Context, id string, route *train.Route) error {
	row, err := s.find(ctx, id)
	if err != nil {
		return err
	}
	trip, err := s.lifeOf(ctx, row)
	if err != nil {
		return err
	}
	recorded, _, err := s.recorded(ctx, trip)
	if err != nil {
		return err
	}
	if _, err = replay.OutlineTrip(recorded, route); err != nil {
		// A trip that has not moved yet says nothing against any route.
		if _, unmoved := replay.OutlineTrip(recorded, nil); unmoved == nil {
			return err
		}
	}
	return nil
}
