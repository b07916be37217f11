package api

import (
	"encoding/json"
	"fmt"
	"net/http"

	"github.com/drawbar-rail/drawbar/analytics"
	"github.com/drawbar-rail/drawbar/schemas/events"
	"github.com/drawbar-rail/drawbar/web/internal/reply"
)

// Review appends a verdict to the event log. A verdict is a reviewer's decision on a finding, such as a run-in:
// confirmed, excused or dismissed. The answer has the verdict's time, so that a client can tell when the finding that
// it reads back has this verdict and not an older one.
func (a *API) Review(r *http.Request) (any, error) {
	var review analytics.Review
	decoder := json.NewDecoder(r.Body)
	decoder.DisallowUnknownFields()
	if err := decoder.Decode(&review); err != nil {
		return nil, reply.BadRequest(fmt.Errorf("send JSON with a verdict, and perhaps a note and a reviewer: %w", err))
	}
	// Reviewed only makes the event. It is stored by the Append below.
	event, err := a.Store.Reviewed(r.Context(), r.PathValue("id"), review)
	if err != nil {
		return nil, err
	}
	if err := a.Log.Append(r.Context(), []*events.Event{event}); err != nil {
		return nil, err
	}
	return map[string]any{"made": event.GetFindingReviewed().Made.AsTime()}, nil
}
