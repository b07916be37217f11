package analytics

import (
	"cmp"
	"context"
	"encoding/json"
	"math"

	"github.com/drawbar-rail/drawbar/analytics/handling"
	"github.com/drawbar-rail/drawbar/analytics/internal/entries"
	"github.com/drawbar-rail/drawbar/analytics/report"
)

// Settings are a railway's own figures. They are applied when results are read, so a change holds at once, for all trips.
type Settings struct {
	Prices report.Prices `json:"prices"`
	// Norm holds on the lines that LineNorms does not name.
	Norm       Norm            `json:"norm"`
	LineNorms  map[string]Norm `json:"line_norms"`
	Investment Investment      `json:"investment"`
	// Thresholds hold in the depots that DepotThresholds does not name.
	Thresholds      handling.Thresholds            `json:"thresholds"`
	DepotThresholds map[string]handling.Thresholds `json:"depot_thresholds"`
	// LeastTrips is the fewest like trips on which a driver, a locomotive or a change is compared.
	LeastTrips int `json:"least_trips" range:"3..100000"`
}

// Norm is the specific consumption that a railway expects. Zero means that there is none.
type Norm struct {
	KWh    float64 `json:"kwh_per_1000_gtkm" range:"0..1000"`
	Litres float64 `json:"l_per_1000_gtkm" range:"0..1000"`
}

// DefaultSettings have unverified prices, no norm, and no investment.
func DefaultSettings() Settings {
	return Settings{
		Prices: report.DefaultPrices(), Investment: Investment{CostYears: 1, RealisedPercent: 50, DiscountPercent: 10, Years: 5},
		Thresholds: handling.DefaultThresholds(), LeastTrips: 5, LineNorms: map[string]Norm{}, DepotThresholds: map[string]handling.Thresholds{},
	}
}

// ThresholdsOf gives those that hold in a depot.
func (s Settings) ThresholdsOf(depot string) handling.Thresholds {
	if own, ok := s.DepotThresholds[depot]; ok {
		return own
	}
	return s.Thresholds
}

// normOf is the SQL for a trip's norm, which is nan where it has none.
func (s Settings) normOf(q *statement, of func(Norm) float64) string {
	byLine := map[string]float64{}
	for line, norm := range s.LineNorms {
		if of(norm) > 0 {
			byLine[line] = of(norm)
		}
	}
	return q.lookup("line", byLine, cmp.Or(of(s.Norm), math.NaN()))
}

// Settings reads those in force.
func (s *Store) Settings(ctx context.Context) (Settings, error) {
	settings := DefaultSettings()
	rows, err := ask[settingsRow](ctx, s, &statement{}, "SELECT * FROM settings FINAL")
	if len(rows) > 0 {
		err = json.Unmarshal([]byte(rows[0].Document), &settings)
	}
	settings.Prices = withoutEuroPrices(settings.Prices)
	return settings, err
}

// SaveSettings replaces those in force.
func (s *Store) SaveSettings(ctx context.Context, settings Settings) error {
	if err := settings.check(); err != nil {
		return badQuery{err}
	}
	if settings.LineNorms == nil { // so that what is read back can be added to
		settings.LineNorms = map[string]Norm{}
	}
	document, err := json.Marshal(settings)
	if err != nil {
		return err
	}
	present, err := s.mergeEntries(ctx, entries.Entries{})
	if err != nil {
		return err
	}
	changed := entries.Settings{Version: entries.After(present.Settings.Version), Document: string(document)}
	if _, err := s.mergeEntries(ctx, entries.Entries{Settings: changed}); err != nil {
		return err
	}
	return s.enteredAgain(ctx, "settings")
}
