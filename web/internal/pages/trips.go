package pages

import (
	"cmp"
	"net/url"
	"strconv"
	"time"

	"github.com/drawbar-rail/drawbar/analytics"
	"github.com/drawbar-rail/drawbar/analytics/report"
	"github.com/drawbar-rail/drawbar/web/internal/params"
)

const (
	tripsOnPage = 100
	// reloadAfter is how often a page that shows a running trip is loaded again, in seconds.
	reloadAfter = "15"
)

type tripsPage struct {
	frame
	analytics.Listing
	Table  *table
	Roster analytics.Roster
	Older  string
}

func tripLink(id string) string { return "/trips/" + url.PathEscape(id) }

func startCell(at time.Time, link string, simulated bool) cell {
	c := dated(at, toTheMinute, link)
	c.Simulated = simulated
	return c
}

func (s *Site) tripsPage(v *view) (any, error) {
	p := &tripsPage{frame: v.frame("Trips", "trips")}
	filter, err := params.TripFilter(v.query)
	if filter.Limit = tripsOnPage; err == nil {
		p.Listing, err = s.Store.Trips(v.Context(), filter)
	}
	if err == nil {
		p.Roster, err = s.Store.Roster(v.Context())
	}
	if filter.Driver != "" {
		p.Title += " of " + p.Roster.Name(filter.Driver)
	}
	if len(p.Trips)+len(p.Running)+len(p.Analysing)+len(p.Failed) == tripsOnPage {
		p.Older = v.With("offset", strconv.Itoa(filter.Offset+tripsOnPage))
	}
	type trip = analytics.Summary
	p.Table = tabulate(v, "trips", p.Trips, tripsOnPage,
		words("Start", func(t trip) cell { return startCell(t.StartTime, tripLink(t.ID), t.Simulated) }),
		words("Driver", func(t trip) cell {
			return cell{Text: p.Roster.Name(t.Driver), Link: link("/driver", nil, "driver", t.Driver)}
		}),
		words("Train", func(t trip) cell { return cell{Text: cmp.Or(t.TrainNumber, t.Train)} }),
		words("Locomotive", func(t trip) cell { return cell{Text: t.Locomotive} }).ifAny(),
		words("Line", func(t trip) cell { return cell{Text: t.Route} }),
		measured(v.units, "Distance", "km", func(t trip) *float64 { return &t.DistanceKM }),
		measured(v.units, "Energy", "kWh", func(t trip) *float64 { return &t.EnergyKWh }),
		measured(v.units, "Saving", "%", func(t trip) *float64 { return t.SavingPercent }),
		measured(v.units, "Draft", "kN", func(t trip) *float64 { return &t.MaxDraftKN }),
		measured(v.units, "Buff", "kN", func(t trip) *float64 { return &t.MaxBuffKN }),
		column[trip]{heading: heading{Title: "Run-ins", Numeric: true}, of: runInsCell},
		words("Confidence in forces", func(t trip) cell { return cell{Text: string(t.ForceConfidence)} }).exported(),
		words("File", func(t trip) cell { return cell{Text: t.Source} }).exported(), words("Id", func(t trip) cell { return cell{Text: t.ID} }).exported())
	return p, err
}

func runInsCell(t analytics.Summary) cell {
	c := cell{Text: strconv.Itoa(t.RunIns), value: float64(t.RunIns)}
	if t.RunIns > 0 && t.ForceConfidence == report.Low {
		c.Text, c.Tag = c.Text+" possible", "minor"
	} else if t.RunIns > 0 {
		c.Tag = "run-in"
	}
	return c
}
