package analytics

import (
	"context"
	"fmt"
	"time"

	"github.com/drawbar-rail/drawbar/analytics/handling"
	"github.com/drawbar-rail/drawbar/internal/lists"
)

// DriverReport is what a driver and an instructor go through together.
type DriverReport struct {
	Scorecard Scorecard `json:"scorecard"`
	Total     Total     `json:"total"`
	// Lessons are the things most worth changing, three at most. They come from the Trips listed.
	Lessons []Lesson `json:"lessons"`
	// Trips are the latest 60, from the newest.
	Trips []DriverTrip `json:"trips"`
	// Thresholds are those of the latest trip's depot. LeastTrips is the fewest like trips on which a driver is ranked.
	Thresholds handling.Thresholds `json:"thresholds"`
	LeastTrips int                 `json:"least_trips"`
}

// DriverTrip is one trip in a driver's report. Its StartTime is zero if it has no usable date.
type DriverTrip struct {
	ID         string    `json:"id"          ch:"id"`
	StartTime  time.Time `json:"start_time"  ch:"start_time"`
	Line       string    `json:"line"        ch:"line"`
	Direction  string    `json:"direction"   ch:"direction"`
	Locomotive string    `json:"locomotive"  ch:"locomotive"`
	MassT      float64   `json:"mass_t"      ch:"mass_t"`
	DistanceKM float64   `json:"distance_km" ch:"distance_km"`
	// SavingPercent and Impacts are nil where they were not assessed.
	SavingPercent *float64 `json:"saving_percent" ch:"saving_percent"`
	Impacts       *uint32  `json:"impacts"        ch:"impacts"`
	// Breaches counts those of every rule.
	Breaches int `json:"breaches" ch:"-"`
}

// DriverReport covers a driver's trips in a scope: a month, say, or one trip. An empty id stands for the trips that name no driver.
// With no such trip the report's Total has none, and there is no error.
func (s *Store) DriverReport(ctx context.Context, driver string, scope Scope) (DriverReport, error) {
	const mostTrips = 60
	scope.Drivers = []string{driver}
	r := DriverReport{Scorecard: Scorecard{Driver: driver}}
	var cards []Scorecard
	var settings Settings
	var said dossier
	err := together(
		func() (err error) { cards, err = s.Drivers(ctx, scope); return err },
		func() (err error) { r.Total, err = s.Total(ctx, scope); return err },
		func() (err error) { settings, err = s.Settings(ctx); return err },
		func() (err error) {
			q := &statement{}
			r.Trips, err = ask[DriverTrip](ctx, s, q, `SELECT id, start_time, line, direction, locomotive, mass_t, distance_km,
				if(energy_sure AND compared_kwh > 0, 100 * saving_kwh / compared_kwh, NULL) AS saving_percent,
				if(impacts_scored, `+standingImpacts()+`, NULL) AS impacts`+
				q.figures(scope)+fmt.Sprintf("ORDER BY %s LIMIT %d", newestFirst, mostTrips))
			if err == nil {
				said, err = s.dossierOf(ctx, lists.Map(r.Trips, func(t DriverTrip) string { return t.ID }))
			}
			return err
		})
	if r.Scorecard.Name = said.roster.Name(driver); len(cards) > 0 {
		r.Scorecard = cards[0]
	}
	r.Thresholds, r.LeastTrips = settings.Thresholds, settings.LeastTrips
	teacher := &teacher{settings: settings, reviews: said.reviews, habits: map[string]*habit{}}
	for i, trip := range r.Trips {
		r.Trips[i].StartTime = usableOrZero(trip.StartTime)
		if d := said.digests[trip.ID]; d != nil {
			if r.Trips[i].Breaches, r.Trips[i].StartTime = teacher.observe(d), d.Trip.StartTime; i == 0 {
				r.Thresholds = settings.ThresholdsOf(d.Trip.Depot)
			}
		}
	}
	r.Lessons = teacher.lessons()
	return r, err
}
