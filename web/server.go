package web

import (
	"cmp"
	_ "embed" // for the API's description
	"encoding/json"
	"errors"
	"log/slog"
	"net/http"

	"github.com/drawbar-rail/drawbar/analytics"
	"github.com/drawbar-rail/drawbar/ingest/eventlog"
)

// Server serves the pages and the HTTP API that openapi.yaml describes.
type Server struct {
	Store  *analytics.Store
	Log    eventlog.Log
	Tokens Tokens
	// Monitor gives the metrics and the health. With nil, those routes are left out.
	Monitor *Monitor
	// Logger takes the requests that fail through no fault of their own. Nil means the default one.
	Logger *slog.Logger
}

func (s *Server) logger() *slog.Logger { return cmp.Or(s.Logger, slog.Default()) }

//go:embed openapi.yaml
var description []byte

// Handler answers every route.
func (s *Server) Handler() http.Handler {
	const recording = "/api/v1/locomotives/{locomotive}/recordings/{name}"
	routes := http.NewServeMux()
	if s.Monitor != nil {
		routes = s.Monitor.routes(s.Tokens)
	}
	for pattern, handler := range map[string]http.HandlerFunc{
		"GET /{$}":                       s.page("trips", s.tripsPage),
		"GET /trips/{id}":                s.page("trip", s.tripPage),
		"GET /depot":                     s.page("depot", s.depotPage),
		"GET /findings":                  s.page("queue", s.queuePage),
		"GET /findings/{id}":             s.page("finding", s.findingPage),
		"GET /drivers":                   s.page("drivers", s.driversPage),
		"GET /driver":                    s.page("driver", s.driverPage),
		"GET /api/v1/totals":             s.scoped(s.totals),
		"GET /api/v1/drivers":            s.scoped(s.drivers),
		"GET /api/v1/findings":           s.answer(s.findings),
		"GET /api/v1/findings/{id}":      s.answer(func(r *http.Request) (any, error) { return s.Store.Finding(r.Context(), r.PathValue("id")) }),
		"GET /api/v1/trips":              s.answer(s.trips),
		"GET /api/v1/trips/{id}":         s.answer(func(r *http.Request) (any, error) { return s.Store.Trip(r.Context(), r.PathValue("id")) }),
		"GET /api/v1/trips/{id}/history": s.answer(func(r *http.Request) (any, error) { return s.Store.History(r.Context(), r.PathValue("id")) }),
		"GET /api/v1/status":             s.answer(func(r *http.Request) (any, error) { return s.Store.Status(r.Context(), s.Log) }),
	} {
		routes.Handle(pattern, s.Tokens.toRead(handler))
	}
	uploading, streaming := newAdmission(uploadPlaces), newAdmission(streamPlaces)
	for pattern, handler := range map[string]http.Handler{
		"POST /api/v1/trips":                uploading.limited(maxUpload, s.answer(s.takeUpload)),
		"POST /api/v1/events":               streaming.limited(maxBody, s.answer(s.appendEvents)),
		"POST /api/v1/findings/{id}/review": streaming.limited(maxReview, s.answer(s.review)),
		"PUT " + recording:                  streaming.limited(maxBody, s.answer(s.startRecording)),
		"POST " + recording + "/samples":    streaming.limited(maxBody, s.answer(s.appendSamples)),
		"POST " + recording + "/end":        streaming.limited(0, s.answer(s.endRecording)),
	} {
		routes.Handle(pattern, s.Tokens.toWrite(handler))
	}
	routes.HandleFunc("GET /api/v1/openapi.yaml", func(w http.ResponseWriter, _ *http.Request) {
		w.Header().Set("Content-Type", "application/yaml")
		_, _ = w.Write(description)
	})
	return s.Tokens.guard(routes)
}

// badRequest marks a fault of what was sent, which sending it again will not mend.
type badRequest struct{ err error }

func (e badRequest) Error() string { return e.err.Error() }
func (e badRequest) Unwrap() error { return e.err }

func (s *Server) statusOf(r *http.Request, err error) int {
	switch {
	case err == nil:
		return http.StatusOK
	case errors.Is(err, analytics.ErrNoTrip):
		return http.StatusNotFound
	case errors.As(err, new(conflict)):
		return http.StatusConflict
	case errors.As(err, new(*http.MaxBytesError)):
		return http.StatusRequestEntityTooLarge
	case errors.As(err, new(badRequest)), errors.Is(err, eventlog.ErrRefused), errors.Is(err, analytics.ErrBadQuery):
		return http.StatusBadRequest
	}
	if r.Context().Err() == nil {
		s.logger().ErrorContext(r.Context(), "request failed", "route", r.Pattern, "error", err.Error())
	}
	return http.StatusServiceUnavailable
}

func (s *Server) answer(work func(*http.Request) (any, error)) http.HandlerFunc {
	return func(w http.ResponseWriter, r *http.Request) {
		document, err := work(r)
		if err == nil {
			writeJSON(w, http.StatusOK, document)
			return
		}
		refuse(w, s.statusOf(r, err), err.Error())
	}
}

// retryAfter is how long a client should wait after a 503, in seconds.
const retryAfter = "5"

func refuse(w http.ResponseWriter, status int, why string) {
	if status == http.StatusServiceUnavailable {
		w.Header().Set("Retry-After", retryAfter)
	}
	writeJSON(w, status, map[string]string{"error": why})
}

func writeJSON(w http.ResponseWriter, status int, document any) {
	w.Header().Set("Content-Type", "application/json")
	w.WriteHeader(status)
	_ = json.NewEncoder(w).Encode(document) // a reader who has gone needs no answer
}
