package datasource

import (
	"cmp"
	"context"
	"time"

	"github.com/grafana/grafana-plugin-sdk-go/data"

	"github.com/drawbar-rail/drawbar/analytics"
)

type total = analytics.Total

var dimensions = []string{"depot", "line", "locomotive", "driver", "trip"}

// totalTime is the start of a period, or without periods that of the first trip.
var totalTime = column[total]{"time", func(rows []total) *data.Field {
	switch {
	case len(rows) > 0 && rows[0].Trips == 0:
		// Go's zero time does not fit in a frame.
		return instant("time", "Period", func(total) time.Time { return time.Unix(0, 0) }).field(rows)
	case len(rows) > 0 && rows[0].Period.IsZero():
		return tripTime("time", "Period", func(t total) time.Time { return t.First }).field(rows)
	}
	return instant("time", "Period", func(t total) time.Time { return t.Period }).field(rows)
}}

var totalsKind = answering(kind{
	Name: "totals", Title: "Totals", About: "Energy, attainable saving, specific consumption and run-ins: in all, by group, or as a trend",
	Parameters: scoped(oneOf("by", "Group by", "nothing", dimensions...), oneOf("period", "Period", "none", "auto", "day", "week", "month", "year")),
}, totals,
	totalTime,
	text("key", "Id", func(t total) string { return t.Key }),
	text("name", "Name", func(t total) string { return t.Label }),
	number("trips", "Trips", count, func(t total) int { return t.Trips }),
	number("simulated_trips", "Simulated trips", count, func(t total) int { return t.SimulatedTrips }),
	number("undated_trips", "Trips with no usable date", count, func(t total) int { return t.UndatedTrips }),
	number("unsure_trips", "Trips of low confidence", count, func(t total) int { return t.UnsureTrips }),
	number("distance_km", "Distance", distance, func(t total) float64 { return t.DistanceKM }),
	number("electric_kwh", "Electricity", kwh, func(t total) float64 { return t.Energy.ElectricKWh }),
	number("fuel_l", "Diesel fuel", litres, func(t total) float64 { return t.Energy.FuelL }),
	optional("cost", "Cost of energy", money, func(t total) *float64 { return t.Energy.KnownMoney() }),
	number("co2_kg", "CO2", kilograms, func(t total) float64 { return t.Energy.CO2Kg }),
	optional("saving", "Attainable saving", money, func(t total) *float64 { return t.Saving.KnownMoney() }),
	number("saving_kwh", "Electricity to save", kwh, func(t total) float64 { return t.Saving.ElectricKWh }),
	number("saving_l", "Fuel to save", litres, func(t total) float64 { return t.Saving.FuelL }),
	number("saving_co2_kg", "CO2 to save", kilograms, func(t total) float64 { return t.Saving.CO2Kg }),
	optional("saving_percent", "Share to save", percent, func(t total) *float64 { return t.SavingPercent }),
	optional("kwh_per_1000_gtkm", "kWh per 1,000 gtkm", ratio, func(t total) *float64 { return t.Electric.Actual }),
	optional("attainable_kwh_per_1000_gtkm", "Attainable, kWh", ratio, func(t total) *float64 { return t.Electric.Attainable }),
	optional("norm_kwh_per_1000_gtkm", "Norm, kWh", ratio, func(t total) *float64 { return t.Electric.Norm }),
	optional("electric_over_norm_percent", "Electricity over norm", percent, func(t total) *float64 { return t.Electric.OverNormPercent }),
	optional("l_per_1000_gtkm", "L per 1,000 gtkm", ratio, func(t total) *float64 { return t.Diesel.Actual }),
	optional("attainable_l_per_1000_gtkm", "Attainable, L", ratio, func(t total) *float64 { return t.Diesel.Attainable }),
	optional("norm_l_per_1000_gtkm", "Norm, L", ratio, func(t total) *float64 { return t.Diesel.Norm }),
	optional("diesel_over_norm_percent", "Fuel over norm", percent, func(t total) *float64 { return t.Diesel.OverNormPercent }),
	number("run_ins", "Run-ins", count, func(t total) int { return t.RunIns }),
	number("severe_run_ins", "Severe run-ins", count, func(t total) int { return t.SevereRunIns }),
	optional("run_ins_per_1000_km", "Run-ins per 1,000 km", ratio, func(t total) *float64 { return t.RunInsPer1000KM }),
)

func totals(ctx context.Context, r *request) ([]total, error) {
	grouping := analytics.Grouping{By: analytics.Dimension(r.text("by")), Period: analytics.Period(r.text("period"))}
	if grouping.Period == "auto" {
		all, err := r.store.Total(ctx, r.scope())
		if err != nil {
			return nil, err
		}
		grouping.Period = analytics.PeriodFor(all.Last.Sub(all.First))
	}
	groups, err := r.store.Totals(ctx, r.scope(), grouping)
	matched := len(groups) > 0 && groups[0].Trips > 0
	overall := grouping == analytics.Grouping{} && r.text("days") != "all"
	if err != nil || matched && !overall {
		return groups, err
	}
	holdings, err := r.store.Holdings(ctx)
	if !matched {
		r.tell("No trip matches. %s", inWords(holdings))
	} else if holdings.Undated > 0 {
		r.tell("%s", undatedInWords(holdings))
	}
	return groups, err
}

var choicesKind = answering(kind{
	Name: "choices", Title: "Names, for a variable", About: "The depots, lines, locomotives or drivers that have trips, or the latest trips",
	Parameters: scoped(oneOf("of", "List", "depot", dimensions...)),
}, func(ctx context.Context, r *request) ([]analytics.Choice, error) {
	return r.store.Choices(ctx, r.scope(), cmp.Or(analytics.Dimension(r.text("of")), analytics.ByDepot))
},
	// Grafana finds these two by their display names, so they have none.
	text("text", "", func(c analytics.Choice) string { return c.Label }),
	text("value", "", func(c analytics.Choice) string { return c.Value }),
)
