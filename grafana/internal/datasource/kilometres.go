package datasource

import (
	"cmp"
	"context"
	"maps"
	"slices"

	"github.com/drawbar-rail/drawbar/analytics"
)

type kilometre = analytics.Kilometre

var kilometresKind = answering(kind{
	Name: "kilometres", Title: "Worst kilometres", About: "The kilometres with the most wasted energy, or the most run-ins",
	Parameters: scoped(oneOf("order", "Worst by", "waste", "waste", "run-ins"), whole("limit", "Rows", "20", 5000)),
}, worstKilometres,
	text("line", "Line", func(k kilometre) string { return k.Line }),
	text("direction", "Direction", func(k kilometre) string { return k.Direction }),
	number("km", "From", distance, func(k kilometre) int { return k.KM }),
	number("trips", "Trips", count, func(k kilometre) int { return k.Trips }),
	optional("waste", "Waste", money, pricedWaste),
	number("waste_kwh", "Electricity", kwh, func(k kilometre) float64 { return k.Waste.ElectricKWh }),
	number("waste_l", "Diesel fuel", litres, func(k kilometre) float64 { return k.Waste.FuelL }),
	number("run_ins", "Run-ins", count, func(k kilometre) int { return k.RunIns }),
)

func waste(k kilometre) float64  { return k.Waste.Money }
func runIns(k kilometre) float64 { return float64(k.RunIns) }

func pricedWaste(k kilometre) *float64   { return k.Waste.KnownMoney() }
func countedRunIns(k kilometre) *float64 { return new(runIns(k)) }

func worstKilometres(ctx context.Context, r *request) ([]kilometre, error) {
	badness := waste
	if r.text("order") == "run-ins" {
		badness = runIns
	}
	all, err := r.store.Kilometres(ctx, r.scope())
	all = slices.DeleteFunc(all, func(k kilometre) bool { return badness(k) <= 0 })
	slices.SortStableFunc(all, func(a, b kilometre) int { return cmp.Compare(badness(b), badness(a)) })
	return all[:min(len(all), int(r.number("limit", 20)))], err
}

// bothWays is one kilometre of a line, by the directions in which it was run.
type bothWays struct {
	km int
	by map[string]kilometre
}

func going(direction analytics.Direction, figure func(kilometre) *float64) func(bothWays) *float64 {
	return func(b bothWays) *float64 {
		if k, run := b.by[direction.String()]; run {
			return figure(k)
		}
		return nil
	}
}

var alongLineKind = answering(kind{
	Name: "along-line", Title: "Along a line", About: "Waste and run-ins at each kilometre of the busiest chosen line, for a trend panel", Parameters: scoped(),
}, alongLine,
	number("km", "Position", distance, func(b bothWays) int { return b.km }),
	optional("waste_rising", "Waste, rising km", money, going(analytics.Rising, pricedWaste)),
	optional("waste_falling", "Waste, falling km", money, going(analytics.Falling, pricedWaste)),
	optional("run_ins_rising", "Run-ins, rising km", count, going(analytics.Rising, countedRunIns)),
	optional("run_ins_falling", "Run-ins, falling km", count, going(analytics.Falling, countedRunIns)),
)

func alongLine(ctx context.Context, r *request) ([]bothWays, error) {
	all, err := r.store.Kilometres(ctx, r.scope())
	if err != nil || len(all) == 0 {
		return nil, err
	}
	line := slices.MaxFunc(all, func(a, b kilometre) int { return cmp.Compare(a.Trips, b.Trips) }).Line
	if slices.ContainsFunc(all, func(k kilometre) bool { return k.Line != line }) {
		r.tell("This is %s, the busiest of the chosen lines. Choose one line to see another.", line)
	}
	places := map[int]bothWays{}
	for _, k := range all {
		if k.Line != line {
			continue
		}
		if _, seen := places[k.KM]; !seen {
			places[k.KM] = bothWays{k.KM, map[string]kilometre{}}
		}
		places[k.KM].by[k.Direction] = k
	}
	return slices.SortedFunc(maps.Values(places), func(a, b bothWays) int { return cmp.Compare(a.km, b.km) }), nil
}
