package pages

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/drawbar-rail/drawbar/analytics"
	"github.com/drawbar-rail/drawbar/internal/lists"
	"github.com/drawbar-rail/drawbar/internal/phrase"
)

func seriesOf[Row any](rows []Row, name, class string, of func(Row) *float64, convert func(float64) float64) series {
	return series{Name: name, Class: class, values: lists.Map(rows, func(r Row) float64 { return convert(*cmp.Or(of(r), new(math.NaN()))) })}
}

func (u units) from(unit string) func(float64) float64 {
	return func(x float64) float64 { return u.value(unit, x) }
}

// unbroken puts in the periods that have no trip, as far back as a chart has room for.
func unbroken(totals []analytics.Total, period analytics.Period) (all []analytics.Total) {
	const most = 120
	step := map[analytics.Period][3]int{analytics.Day: {0, 0, 1}, analytics.Week: {0, 0, 7}, analytics.Month: {0, 1, 0}, analytics.Year: {1, 0, 0}}[period]
	for last := len(totals) - 1; last >= 0 && len(all) < most; {
		next := totals[last]
		if all != nil {
			if before := all[len(all)-1].Period.AddDate(-step[0], -step[1], -step[2]); before.After(next.Period) {
				all = append(all, analytics.Total{Period: before})
				continue
			}
		}
		all, last = append(all, next), last-1
	}
	slices.Reverse(all)
	return all
}

func (p *depotPage) addTrend(periods []analytics.Total) {
	type total = analytics.Total
	const width, height = 370, 190
	u, drawn := p.View.units, unbroken(periods, p.Period)
	layout := cmp.Or(map[analytics.Period]string{analytics.Month: "Jan 2006", analytics.Year: "2006"}[p.Period], "2 Jan")
	slots := lists.Map(drawn, func(t total) string { return t.Period.Format(layout) })
	if p.Total.Energy.MissingPrice == "" {
		p.Trend = []barChart{newBarChart("Cost of energy", p.Total.Currency, width, height, slots,
			seriesOf(drawn, "needed", "needed", func(t total) *float64 { return new(t.Energy.Money - t.Saving.Money) }, u.from("")),
			seriesOf(drawn, "saving", "waste", func(t total) *float64 { return &t.Saving.Money }, u.from("")))}
	}
	specific := func(title, unit string, of func(total) analytics.Specific) {
		all := []series{seriesOf(drawn, "actual", "needed", func(t total) *float64 { return of(t).Actual }, u.from(unit))}
		if slices.ContainsFunc(drawn, func(t total) bool { return of(t).Norm != nil }) {
			all = append(all, seriesOf(drawn, "norm", "norm", func(t total) *float64 { return of(t).Norm }, u.from(unit)))
			all[1].mark = true
		}
		if of(p.Total).Actual != nil {
			p.Trend = append(p.Trend, newBarChart(title, u.name(unit), width, height, slots, all...))
		}
	}
	specific("Electricity", specificElectric, func(t total) analytics.Specific { return t.Electric })
	specific("Diesel", specificDiesel, func(t total) analytics.Specific { return t.Diesel })
	if p.Total.RunInsPer1000KM != nil {
		p.Trend = append(p.Trend, newBarChart("Run-ins", u.name(perDistance), width, height, slots,
			seriesOf(drawn, "run-ins", "impact", func(t total) *float64 { return t.RunInsPer1000KM }, u.from(perDistance))))
	}
	slices.Reverse(periods)
	p.Periods = tabulate(p.View, "trend", periods, mostRows, p.totalColumns(words(phrase.Capital(string(p.Period)), func(t total) cell { return dated(t.Period, "2006-01-02", "") }))...)
}

func (p *depotPage) addKilometres(all []analytics.Kilometre) {
	type km = analytics.Kilometre
	const mostLines, worst = 4, 8
	u := p.View.units
	var runs [][]km
	for i, k := range all {
		if i == 0 || k.Line != all[i-1].Line || k.Direction != all[i-1].Direction {
			runs = append(runs, nil)
		}
		runs[len(runs)-1] = append(runs[len(runs)-1], k)
	}
	wasted := func(run []km) (money float64) {
		for _, k := range run {
			money += k.Waste.Money
		}
		return money
	}
	slices.SortStableFunc(runs, func(a, b []km) int { return cmp.Compare(wasted(b), wasted(a)) })
	for _, run := range runs[:min(len(runs), mostLines)] {
		slots := lists.Map(run, func(k km) string { return u.say(fmt.Sprint("km ", k.KM)) })
		name := cmp.Or(run[0].Line, "Unnamed line") + ", " + run[0].Direction
		if !slices.ContainsFunc(run, func(k km) bool { return k.Waste.MissingPrice != "" }) {
			p.Lines = append(p.Lines, newBarChart(name+": drawn beyond the plan", p.Total.Currency, 1120, 170, slots,
				seriesOf(run, "drawn beyond the plan", "waste", func(k km) *float64 { return &k.Waste.Money }, u.from(""))))
		}
		if slices.ContainsFunc(run, func(k km) bool { return k.RunIns > 0 }) {
			p.Lines = append(p.Lines, newBarChart(name+": run-ins", "", 1120, 100, slots,
				seriesOf(run, "run-ins", "impact", func(k km) *float64 { return new(float64(k.RunIns)) }, u.from(""))))
		}
	}
	ranked := func(id string, by func(km) float64, columns ...column[km]) *table {
		rows := slices.DeleteFunc(slices.Clone(all), func(k km) bool { return by(k) <= 0 })
		slices.SortStableFunc(rows, func(a, b km) int { return cmp.Compare(by(b), by(a)) })
		return tabulate(p.View, id, rows, worst, append([]column[km]{
			words("Line", func(k km) cell { return cell{Text: k.Line} }), words("Direction", func(k km) cell { return cell{Text: k.Direction} }),
			measured(u, "From", "km", func(k km) *float64 { return new(float64(k.KM)) }), counted("Trips", func(k km) int { return k.Trips }),
		}, columns...)...)
	}
	p.Waste = ranked("waste", func(k km) float64 { return k.Waste.Money },
		measured(metric, "Waste", p.Total.Currency, func(k km) *float64 { return &k.Waste.Money }),
		measured(u, "Electricity", "kWh", func(k km) *float64 { return &k.Waste.ElectricKWh }).exported(),
		measured(u, "Diesel", "litres", func(k km) *float64 { return &k.Waste.FuelL }).exported())
	p.RunIns = ranked("run-ins", func(k km) float64 { return float64(k.RunIns) }, counted("Run-ins", func(k km) int { return k.RunIns }))
}
