package query

import (
	"context"
	"fmt"
	"strings"
	"time"

	"github.com/drawbar-rail/drawbar/analytics/internal/tripstate"
	"github.com/drawbar-rail/drawbar/ingest"
	"github.com/drawbar-rail/drawbar/internal/lists"
	"github.com/drawbar-rail/drawbar/schemas/events"
)

// History is what has happened to a trip.
type History struct {
	Identity Identity `json:"trip"`
	// State is running, analysing, analysed, failed or withdrawn. The last two may have a Reason.
	State  string  `json:"state"`
	Reason string  `json:"reason,omitempty"`
	Events []Entry `json:"events"`
	// Recordings are the downloads that the trip was joined from. Their methods make new events for the trip, such as a
	// correction. The first has the trip's id.
	Recordings []ingest.Recording `json:"-"`
}

// Entry is one event of a history, where it first appears in the log.
type Entry struct {
	ID        string      `json:"id"`
	Recording string      `json:"recording"`
	Kind      events.Kind `json:"kind"`
	Logged    time.Time   `json:"logged"`
	Partition int         `json:"partition"`
	Offset    int64       `json:"offset"`
	// Rows is the number of samples that the event holds.
	Rows int    `json:"rows,omitempty"`
	Text string `json:"text"`
}

// History lists a trip's events, with those of every recording that has been joined to it.
func (r *Reader) History(ctx context.Context, id string) (History, error) {
	row, err := r.findTrip(ctx, id)
	if err != nil {
		return History{}, err
	}
	history := History{Identity: row.Identity(), State: row.State, Reason: row.Reason}
	trip, err := r.foldTrip(ctx, row)
	if err != nil {
		return history, err
	}
	for _, e := range trip.Events {
		history.Events = append(history.Events, Entry{
			ID:        e.ID,
			Recording: e.TripID,
			Kind:      events.Kind(e.Kind),
			Logged:    e.Logged,
			Partition: int(e.Partition),
			Offset:    e.Offset,
			Rows:      int(e.Rows),
			Text:      strings.TrimSuffix(describeEvent(e), ": "), // an event may give no reason
		})
	}
	history.Recordings = lists.Map(trip.Recordings, func(recording *tripstate.Recording) ingest.Recording {
		return ingest.Recording{TripID: recording.ID, Locomotive: recording.Locomotive}
	})
	return history, nil
}

func describeEvent(e *tripstate.FoldedEvent) string {
	switch events.Kind(e.Kind) {
	case events.Samples:
		return fmt.Sprintf("rows %d to %d", e.FirstRow, e.FirstRow+e.Rows-1)
	case events.Started:
		start := e.Decoded.GetTripStarted()
		return fmt.Sprintf("from %q: train %q on %q, driver %q",
			start.Source, start.Consist.GetName(), start.Route.GetName(), start.DriverId)
	case events.Ended:
		return fmt.Sprintf("%d rows in all", e.Decoded.GetTripEnded().GetRows())
	case events.Closed:
		return fmt.Sprintf("nothing more was heard after %d rows", e.Decoded.GetTripClosed().GetRows())
	case events.Corrected:
		correction := e.Decoded.GetTripCorrected()
		return tripstate.DescribeCorrection(correction) + ": " + correction.Reason
	case events.Withdrawn:
		withdrawal := e.Decoded.GetTripWithdrawn()
		if withdrawal.Restored {
			return "put back: " + withdrawal.Reason
		}
		return "withdrawn: " + withdrawal.Reason
	case events.Reviewed:
		review := e.Decoded.GetFindingReviewed()
		return fmt.Sprintf("the %s at %d s is %s: %s", review.Kind, review.TimeS, review.Verdict, review.Note)
	default:
		return e.Fault()
	}
}
