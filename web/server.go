package web

import (
	"bytes"
	"encoding/json"
	"errors"
	"net"
	"net/http"
	"strconv"
	"strings"

	"github.com/drawbar-rail/drawbar/analytics"
	"github.com/drawbar-rail/drawbar/analytics/report"
)

// Handler serves the pages and the results as JSON. It has no access control, so it answers only to loopback names:
// otherwise another site could reach it through a name of its own that points here.
func Handler(store *analytics.Store) http.Handler {
	s := server{store}
	routes := http.NewServeMux()
	routes.HandleFunc("GET /{$}", s.tripsPage)
	routes.HandleFunc("GET /trips/{id}", s.tripPage)
	routes.HandleFunc("GET /api/v1/trips", s.tripsJSON)
	routes.HandleFunc("GET /api/v1/trips/{id}", s.tripJSON)
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		w.Header().Set("X-Content-Type-Options", "nosniff")
		w.Header().Set("X-Frame-Options", "DENY")
		if !Loopback(r.Host) {
			http.Error(w, "drawbar answers only at localhost", http.StatusForbidden)
			return
		}
		routes.ServeHTTP(w, r)
	})
}

// Loopback reports whether an address, with or without a port, names this machine alone.
func Loopback(address string) bool {
	if host, _, err := net.SplitHostPort(address); err == nil {
		address = host
	}
	return strings.EqualFold(address, "localhost") || net.ParseIP(strings.Trim(address, "[]")).IsLoopback()
}

type server struct{ store *analytics.Store }

const tripsOnPage = 200

func filterOf(r *http.Request) analytics.Filter {
	query := r.URL.Query()
	count := func(name string) int {
		n, _ := strconv.Atoi(query.Get(name)) // anything else means none
		return max(n, 0)
	}
	return analytics.Filter{Driver: query.Get("driver"), Depot: query.Get("depot"), Limit: count("limit"), Offset: count("offset")}
}

func (s server) tripsPage(w http.ResponseWriter, r *http.Request) {
	filter := filterOf(r)
	filter.Limit = tripsOnPage
	listing, err := s.store.Trips(r.Context(), filter)
	page := struct {
		frame
		analytics.Listing
		Older string
	}{frame: frame{"Trips", true}, Listing: listing}
	if filter.Driver != "" {
		page.Title += " of driver " + filter.Driver
	}
	if len(listing.Trips)+len(listing.Failed) == tripsOnPage {
		query := r.URL.Query()
		query.Set("offset", strconv.Itoa(filter.Offset+tripsOnPage))
		page.Older = "/?" + query.Encode()
	}
	writePage(w, "trips", page, err)
}

func (s server) tripPage(w http.ResponseWriter, r *http.Request) {
	identity, trip, err := s.store.Trip(r.Context(), r.PathValue("id"))
	if err != nil {
		writePage(w, "", nil, err)
		return
	}
	writePage(w, "trip", newTripPage(identity, trip, true), nil)
}

func (s server) tripsJSON(w http.ResponseWriter, r *http.Request) {
	listing, err := s.store.Trips(r.Context(), filterOf(r))
	writeJSON(w, listing, err)
}

func (s server) tripJSON(w http.ResponseWriter, r *http.Request) {
	identity, trip, err := s.store.Trip(r.Context(), r.PathValue("id"))
	writeJSON(w, struct {
		Identity analytics.Identity `json:"trip"`
		*report.Trip
	}{identity, trip}, err)
}

func statusOf(err error) int {
	switch {
	case err == nil:
		return http.StatusOK
	case errors.Is(err, analytics.ErrNoTrip):
		return http.StatusNotFound
	}
	return http.StatusInternalServerError
}

func writePage(w http.ResponseWriter, name string, page any, err error) {
	var body bytes.Buffer
	if err == nil {
		err = pages().ExecuteTemplate(&body, name, page)
	}
	if err != nil {
		body.Reset()
		_ = pages().ExecuteTemplate(&body, "message", struct { // the status still tells
			frame
			Text string
		}{frame{http.StatusText(statusOf(err)), true}, err.Error()})
	}
	w.Header().Set("Content-Type", "text/html; charset=utf-8")
	w.WriteHeader(statusOf(err))
	_, _ = body.WriteTo(w) // a reader who has gone needs no answer
}

func writeJSON(w http.ResponseWriter, document any, err error) {
	if err != nil {
		document = map[string]string{"error": err.Error()}
	}
	w.Header().Set("Content-Type", "application/json")
	w.WriteHeader(statusOf(err))
	_ = json.NewEncoder(w).Encode(document)
}
