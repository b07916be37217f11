package pages

import (
	"log/slog"
	"net/http"

	"github.com/drawbar-rail/drawbar/analytics"
)

// Site serves the pages.
type Site struct {
	Store           *analytics.Store
	Logger          *slog.Logger
	WriteNeedsToken bool
}

// Trips serves the page "trips".
func (s *Site) Trips(w http.ResponseWriter, r *http.Request) { s.page("trips", s.tripsPage)(w, r) }

// Trip serves the page "trip".
func (s *Site) Trip(w http.ResponseWriter, r *http.Request) { s.page("trip", s.tripPage)(w, r) }

// Depot serves the page "depot".
func (s *Site) Depot(w http.ResponseWriter, r *http.Request) { s.page("depot", s.depotPage)(w, r) }

// Findings serves the page "queue".
func (s *Site) Findings(w http.ResponseWriter, r *http.Request) { s.page("queue", s.queuePage)(w, r) }

// Finding serves the page "finding".
func (s *Site) Finding(w http.ResponseWriter, r *http.Request) {
	s.page("finding", s.findingPage)(w, r)
}

// Drivers serves the page "drivers".
func (s *Site) Drivers(w http.ResponseWriter, r *http.Request) {
	s.page("drivers", s.driversPage)(w, r)
}

// Driver serves the page "driver".
func (s *Site) Driver(w http.ResponseWriter, r *http.Request) { s.page("driver", s.driverPage)(w, r) }
