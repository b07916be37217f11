package api

import (
	"encoding/json"
	"fmt"
	"net/http"

	"github.com/drawbar-rail/drawbar/analytics"
	"github.com/drawbar-rail/drawbar/schemas/events"
	"github.com/drawbar-rail/drawbar/web/internal/reply"
)

// Review appends a reviewer's verdict on a finding to the event log. It answers with the verdict's time,
// by which a client can tell when the tables have caught up.
func (a *API) Review(r *http.Request) (any, error) {
	var review analytics.Review
	decoder := json.NewDecoder(r.Body)
	decoder.DisallowUnknownFields()
	if err := decoder.Decode(&review); err != nil {
		return nil, reply.BadRequest(fmt.Errorf("send JSON with a verdict, and perhaps a note and a reviewer: %w", err))
	}
	event, err := a.Store.Reviewed(r.Context(), r.PathValue("id"), review)
	if err != nil {
		return nil, err
	}
	if err := a.Log.Append(r.Context(), []*events.Event{event}); err != nil {
		return nil, err
	}
	return map[string]any{"made": event.GetFindingReviewed().Made.AsTime()}, nil
}
