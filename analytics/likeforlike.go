package analytics

import (
	"context"
	"math"

	"gonum.org/v1/gonum/stat/distuv"
)

// Interval is an estimate, with the ends of its 95 % confidence interval.
type Interval struct {
	Estimate float64 `json:"estimate"`
	Low      float64 `json:"low"`
	High     float64 `json:"high"`
}

// Above reports whether the whole interval is above zero. It is false for nil.
func (i *Interval) Above() bool { return i != nil && i.Low > 0 }

// Below reports whether the whole interval is below zero. It is false for nil.
func (i *Interval) Below() bool { return i != nil && i.High < 0 }

// percentOfLog turns a difference of logarithms into a percentage.
func percentOfLog(i *Interval) *Interval {
	if i == nil {
		return nil
	}
	return &Interval{100 * math.Expm1(i.Estimate), 100 * math.Expm1(i.Low), 100 * math.Expm1(i.High)}
}

// contrast sets each group of trips against all the others, by least squares on
//
//	y = a(stratum) + b·ln(mass) + effect·[the trip is in the group].
//
// Its fields are SQL.
type contrast struct{ group, stratum, y, where string }

// moments are one group's part of the sums of squares and products, about each stratum's means. d is the group's indicator, and x is ln(mass).
type moments struct {
	Key   string `ch:"key"`
	Trips uint64 `ch:"trips"`
	// Matched counts its trips in the strata that it shares with others, and Peers those others' trips.
	Matched uint64  `ch:"matched"`
	Peers   uint64  `ch:"peers"`
	Strata  float64 `ch:"strata"`
	DD      float64 `ch:"dd"`
	DX      float64 `ch:"dx"`
	DY      float64 `ch:"dy"`
	XX      float64 `ch:"xx"`
	XY      float64 `ch:"xy"`
	YY      float64 `ch:"yy"`
}

// standingAmong is a group against its like. The effect is nil where the trips cannot tell it.
type standingAmong struct {
	moments
	effect *Interval
}

// compare gives an effect only to a group that has at least some matched trips, and as many peers.
func (s *Store) compare(ctx context.Context, q *statement, scope Scope, c contrast, leastTrips int) (map[string]standingAmong, error) {
	trips := "WITH chosen AS (SELECT " + c.group + " AS member, " + c.stratum + " AS stratum, log(mass_t) AS x, " + c.y + " AS y" + q.figures(scope) + "AND " + c.where + ") "
	groups, err := ask[moments](ctx, s, q, trips+`
		SELECT CAST(member, 'String') AS key, sum(n) AS trips, sumIf(n, n < all_n) AS matched, toUInt64(sum(all_n - n)) AS peers, sum(n / all_n) AS strata,
			sum(n * (1 - n / all_n)) AS dd, sum(sx - n * mean_x) AS dx, sum(sy - n * mean_y) AS dy,
			sum(sxx - sx * mean_x) AS xx, sum(sxy - sx * mean_y) AS xy, sum(syy - sy * mean_y) AS yy
		FROM (
			SELECT groupArray((member, count, x1, y1, x2, x1y1, y2)) AS cells, sum(count) AS all_n, sum(x1) / all_n AS mean_x, sum(y1) / all_n AS mean_y
			FROM (SELECT member, stratum, count() AS count, sum(x) AS x1, sum(y) AS y1, sum(x * x) AS x2, sum(x * y) AS x1y1, sum(y * y) AS y2 FROM chosen GROUP BY member, stratum)
			GROUP BY stratum
		) ARRAY JOIN cells.1 AS member, cells.2 AS n, cells.3 AS sx, cells.4 AS sy, cells.5 AS sxx, cells.6 AS sxy, cells.7 AS syy
		GROUP BY member`)
	var all moments
	for _, g := range groups {
		all.Trips, all.Strata, all.XX, all.XY, all.YY = all.Trips+g.Trips, all.Strata+g.Strata, all.XX+g.XX, all.XY+g.XY, all.YY+g.YY
	}
	standings, quantiles := map[string]standingAmong{}, map[float64]float64{}
	for _, g := range groups {
		standing := standingAmong{moments: g}
		if min(g.Matched, g.Peers) >= uint64(leastTrips) {
			standing.effect = g.effect(all, quantiles)
		}
		standings[g.Key] = standing
	}
	return standings, err
}

// effect keeps Student's quantiles by their degrees of freedom, since they are slow to find.
func (g moments) effect(all moments, quantiles map[float64]float64) *Interval {
	const rounding = 1e-9 // for each trip, in sums of squares
	dd, dy, yy, freedom := g.DD, g.DY, all.YY, float64(all.Trips)-math.Round(all.Strata)-1
	if all.XX > rounding*float64(all.Trips) { // else the trains of each stratum weigh the same
		dd, dy, yy, freedom = dd-g.DX*g.DX/all.XX, dy-g.DX*all.XY/all.XX, yy-all.XY*all.XY/all.XX, freedom-1
	}
	if freedom < 1 || dd < 1e-4*g.DD || dd <= 0 { // the group cannot be told from its mass
		return nil
	}
	if quantiles[freedom] == 0 {
		quantiles[freedom] = distuv.StudentsT{Sigma: 1, Nu: freedom}.Quantile(0.975)
	}
	effect := dy / dd
	margin := quantiles[freedom] * math.Sqrt(max(yy-effect*dy, 0)/freedom/dd)
	return &Interval{effect, effect - margin, effect + margin}
}
