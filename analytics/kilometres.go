package analytics

import (
	"cmp"
	"context"
	"slices"

	"github.com/drawbar-rail/drawbar/analytics/report"
)

// Kilometre is what happened from position KM to KM+1 of a line, in one direction.
type Kilometre struct {
	Line string `json:"line"`
	// Direction is rising or falling.
	Direction string `json:"direction"`
	KM        int    `json:"km"`
	Trips     int    `json:"trips"`
	// Waste is what was drawn there beyond the plan. It is negative where the plan spends more, to save later.
	Waste report.Cost `json:"waste"`
	// RunIns leaves out those of low confidence, and those that were dismissed.
	RunIns int `json:"run_ins"`
}

// stretchRow adds up the trips that cover the same kilometres.
type stretchRow struct {
	Line        string    `ch:"line"`
	Direction   string    `ch:"direction"`
	FirstKM     int32     `ch:"first_km"`
	DieselShare float64   `ch:"diesel_share"`
	Trips       uint64    `ch:"trips"`
	Excess      []float64 `ch:"excess"`
}

type clusterRow struct {
	Line      string `ch:"line"`
	Direction string `ch:"direction"`
	KM        int32  `ch:"km"`
	RunIns    uint64 `ch:"run_ins"`
}

// Kilometres lists every kilometre that the trips of a scope ran, by line, direction and position.
func (s *Store) Kilometres(ctx context.Context, scope Scope) ([]Kilometre, error) {
	var settings Settings
	var stretches []stretchRow
	var clusters []clusterRow
	err := together(
		func() (err error) { settings, err = s.Settings(ctx); return err },
		func() (err error) {
			q := &statement{}
			stretches, err = ask[stretchRow](ctx, s, q, "SELECT line, direction, first_km, diesel_share, count() AS trips, sumForEach(excess_kwh) AS excess"+
				q.figures(scope)+"GROUP BY line, direction, first_km, diesel_share, length(excess_kwh)")
			return err
		},
		func() (err error) {
			q := &statement{}
			clusters, err = ask[clusterRow](ctx, s, q, "SELECT line, direction, km, count() AS run_ins FROM (SELECT line, direction, run_in_km, run_in_key"+
				q.figures(scope)+") ARRAY JOIN run_in_km AS km, run_in_key AS key WHERE key NOT IN "+dismissed+" GROUP BY line, direction, km")
			return err
		})
	type sums struct {
		trips, runIns    int
		electric, diesel float64
	}
	places := map[clusterRow]*sums{}
	for _, r := range stretches {
		for i, kwh := range r.Excess {
			at := clusterRow{Line: r.Line, Direction: r.Direction, KM: r.FirstKM + int32(i)}
			p := places[at]
			if p == nil {
				p = &sums{}
				places[at] = p
			}
			p.trips, p.electric, p.diesel = p.trips+int(r.Trips), p.electric+kwh*(1-r.DieselShare), p.diesel+kwh*r.DieselShare
		}
	}
	for _, r := range clusters {
		if p := places[clusterRow{Line: r.Line, Direction: r.Direction, KM: r.KM}]; p != nil {
			p.runIns = int(r.RunIns)
		}
	}
	all := make([]Kilometre, 0, len(places))
	for at, p := range places {
		all = append(all, Kilometre{at.Line, at.Direction, int(at.KM), p.trips, costOf(settings.Prices, p.electric, p.diesel), p.runIns})
	}
	slices.SortFunc(all, func(a, b Kilometre) int {
		return cmp.Or(cmp.Compare(a.Line, b.Line), cmp.Compare(b.Direction, a.Direction), cmp.Compare(a.KM, b.KM))
	})
	return all, err
}
