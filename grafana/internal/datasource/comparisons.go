package datasource

import (
	"context"
	"slices"
	"time"

	"github.com/drawbar-rail/drawbar/analytics"
)

type (
	peer      = analytics.Peer
	change    = analytics.Change
	economics = analytics.Economics
)

var locomotivesKind = answering(kind{
	Name: "locomotives", Title: "Locomotives against their peers", About: "How much more each burns than others of its type on like trips", Parameters: scoped(),
}, inScope((*analytics.Store).Locomotives),
	slices.Concat([]column[peer]{
		text("locomotive", "Locomotive", func(p peer) string { return p.Locomotive }),
		text("basis", "Judged by", func(p peer) string {
			if p.Metered {
				return "its meter"
			}
			return "the model"
		}),
		number("trips", "Like trips", count, func(p peer) int { return p.Trips }),
	}, interval("excess_percent", "Over its peers", percent, func(p peer) *analytics.Interval { return p.ExcessPercent }))...,
)

var changeKind = answering(kind{
	Name: "change", Title: "Before and after", About: "The change in energy and run-ins since a date, adjusted for train mass and line",
	Parameters: scoped(date("at", "Date of the change", "half way")),
}, beforeAfter,
	slices.Concat([]column[change]{
		instant("at", "Change at", func(c change) time.Time { return c.At }),
		number("before_trips", "Trips before", count, func(c change) int { return c.BeforeTrips }),
		number("after_trips", "Trips after", count, func(c change) int { return c.AfterTrips }),
	},
		interval("energy_percent", "Energy per tonne-km", percent, func(c change) *analytics.Interval { return c.EnergyPercent }),
		interval("run_ins_per_1000_km", "Run-ins per 1,000 km", ratio, func(c change) *analytics.Interval { return c.RunInsPer1000KM }))...,
)

func beforeAfter(ctx context.Context, r *request) ([]change, error) {
	if at, err := time.Parse(time.DateOnly, r.text("at")); err == nil {
		return single(r.store.BeforeAfter(ctx, r.scope(), at))
	}
	all, err := r.store.Total(ctx, r.scope())
	if err != nil || all.First.IsZero() {
		return nil, err
	}
	r.tell("No date of a change is given, so the second half of the trips' period is set against the first.")
	return single(r.store.BeforeAfter(ctx, r.scope(), all.First.Add(all.Last.Sub(all.First)/2)))
}

var economicsKind = answering(kind{
	Name: "economics", Title: "Return on an investment", About: "Payback, net present value and profitability index, from the attainable saving",
	Parameters: scoped(amount("cost", "Cost"), amount("yearly_cost", "Yearly cost"), amount("realised_percent", "Realised, %"),
		amount("discount_percent", "Discount rate, %"), whole("years", "Years", fromSettings, 100)),
}, appraise,
	number("cost", "Investment", money, func(e economics) float64 { return e.Investment.Cost }),
	number("days", "Days observed", count, func(e economics) int { return e.Days }),
	optional("yearly_saving", "Attainable a year", money, func(e economics) *float64 { return ifPriced(e, e.YearlySaving) }),
	number("yearly_co2_kg", "CO2 a year", kilograms, func(e economics) float64 { return e.YearlyCO2Kg }),
	optional("yearly_return", "Return a year", money, func(e economics) *float64 { return ifPriced(e, e.YearlyReturn) }),
	optional("payback_months", "Payback", months, func(e economics) *float64 { return e.PaybackMonths }),
	optional("net_present_value", "Net present value", money, func(e economics) *float64 { return ifPriced(e, e.NetPresentValue) }),
	optional("profitability_index", "Profitability index", unit{"none", 2}, func(e economics) *float64 { return e.ProfitabilityIndex }),
)

// ifPriced is for a figure that does not exist while a price is missing.
func ifPriced(e economics, figure float64) *float64 {
	if e.MissingPrice != "" {
		return nil
	}
	return &figure
}

func appraise(ctx context.Context, r *request) ([]economics, error) {
	settings, err := r.store.Settings(ctx)
	if err != nil {
		return nil, err
	}
	i := settings.Investment
	i.Cost, i.YearlyCost, i.Years = r.number("cost", i.Cost), r.number("yearly_cost", i.YearlyCost), int(r.number("years", float64(i.Years)))
	i.RealisedPercent, i.DiscountPercent = r.number("realised_percent", i.RealisedPercent), r.number("discount_percent", i.DiscountPercent)
	return single(r.store.Economics(ctx, r.scope(), &i))
}
