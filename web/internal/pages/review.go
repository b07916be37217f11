package pages

import (
	"cmp"
	"fmt"

	"github.com/drawbar-rail/drawbar/analytics"
	"github.com/drawbar-rail/drawbar/internal/lists"
	"github.com/drawbar-rail/drawbar/internal/phrase"
)

// reviewing is what a served finding has beyond the report of an incident.
type reviewing struct {
	analytics.Finding
	Queue, Next string
	// Moments stand in for the film where there is none.
	Moments []barChart
}

func (s *Site) findingPage(v *view) (any, error) {
	e, err := s.Store.Examine(v.Context(), v.PathValue("id"))
	if err != nil {
		return nil, err
	}
	f := e.Finding
	queue, err := s.queueOf(v, mostRows)
	r := &reviewing{Finding: f, Queue: link("/findings", v.query)}
	for i, other := range queue.Findings {
		if other.ID != f.ID && (r.Next == "" || i > 0 && queue.Findings[i-1].ID == f.ID) {
			r.Next = findingLink(v, other.ID)
		}
	}
	title := v.units.say(fmt.Sprintf("%s at km %.2f", phrase.Capital(string(f.Kind)), f.Kilometre())) + " of " + cmp.Or(f.Trip.Route, "the route")
	page := incidentPage{frame: v.frame(title, "findings"), Identity: f.Trip, Incident: e.Incident, Review: r}
	page.Identity.StartTime, page.Identity.Driver = f.Time, f.DriverName
	if e.Incident != nil {
		page.Film = filmDataOf(e.Incident)
		return page, err
	}
	type moment = analytics.Moment
	slots := lists.Map(e.Moments, func(m moment) string { return m.Time.Format("15:04:05") })
	limit := seriesOf(e.Moments, "limit", "impact", func(m moment) *float64 { return &m.LimitKMH }, v.units.from("km/h"))
	limit.mark = true
	r.Moments = []barChart{newBarChart("Speed", v.units.name("km/h"), 1120, 240, slots,
		seriesOf(e.Moments, "speed", "needed", func(m moment) *float64 { return &m.SpeedKMH }, v.units.from("km/h")), limit)}
	return page, err
}
