package web

import (
	"fmt"
	"net/http"
	"strconv"

	"github.com/drawbar-rail/drawbar/analytics"
)

const (
	tripsOnPage = 200
	// reloadAfter is how often a page that shows a running trip is loaded again, in seconds.
	reloadAfter = "15"
)

// wholeNumber reads a parameter. One that is left out is zero, unless it is required.
func wholeNumber(r *http.Request, name string, required bool) (int, error) {
	text := r.URL.Query().Get(name)
	if text == "" && !required {
		return 0, nil
	}
	n, err := strconv.ParseUint(text, 10, 31)
	if err != nil {
		return 0, BadRequest{fmt.Errorf("give %s as a whole number from 0", name)}
	}
	return int(n), nil
}

func filterOf(r *http.Request) (f analytics.Filter, err error) {
	f.Driver, f.Depot = r.URL.Query().Get("driver"), r.URL.Query().Get("depot")
	if f.Limit, err = wholeNumber(r, "limit", false); err == nil {
		f.Offset, err = wholeNumber(r, "offset", false)
	}
	return f, err
}

func (s *Server) trips(r *http.Request) (any, error) {
	filter, err := filterOf(r)
	if err != nil {
		return nil, err
	}
	return s.Store.Trips(r.Context(), filter)
}

func (s *Server) tripsPage(w http.ResponseWriter, r *http.Request) {
	page := struct {
		frame
		analytics.Listing
		Older string
	}{frame: frame{"Trips", true}}
	filter, err := filterOf(r)
	if filter.Limit = tripsOnPage; err == nil {
		page.Listing, err = s.Store.Trips(r.Context(), filter)
	}
	if filter.Driver != "" {
		page.Title += " of driver " + filter.Driver
	}
	if len(page.Trips)+len(page.Running)+len(page.Failed) == tripsOnPage {
		query := r.URL.Query()
		query.Set("offset", strconv.Itoa(filter.Offset+tripsOnPage))
		page.Older = "/?" + query.Encode()
	}
	if len(page.Running) > 0 {
		w.Header().Set("Refresh", reloadAfter)
	}
	s.writePage(w, r, "trips", page, err)
}

func (s *Server) tripPage(w http.ResponseWriter, r *http.Request) {
	detail, err := s.Store.Trip(r.Context(), r.PathValue("id"))
	if detail.Running {
		w.Header().Set("Refresh", reloadAfter)
	}
	if err != nil {
		s.writePage(w, r, "", nil, err)
		return
	}
	page := newTripPage(detail.Identity, detail.Trip, true)
	page.Running = detail.Running
	s.writePage(w, r, "trip", page, nil)
}
