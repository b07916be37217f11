package analytics

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/drawbar-rail/drawbar/analytics/handling"
)

// Scorecard is a driver's scores over some trips. Scores run from 0 to 100, the best, and nil is "not assessed".
// Logs of low confidence, and findings that a reviewer excused or dismissed, count in none.
type Scorecard struct {
	Driver     string  `json:"driver"`
	Name       string  `json:"name"`
	Trips      int     `json:"trips"`
	DistanceKM float64 `json:"distance_km"`

	// Energy is the share of the energy, by cost, that the plan would have needed too.
	Energy *float64 `json:"energy"`
	// Smoothness halves with every 5 run-ins and run-outs per 100 km, on trips whose controls were recorded. Impacts counts those.
	Smoothness *float64 `json:"smoothness"`
	Impacts    int      `json:"impacts"`
	// Handling is the mean of the scores of the rules that were assessed. Rules has every rule, in the order of handling.Rules.
	Handling *float64    `json:"handling"`
	Rules    []RuleScore `json:"rules"`

	// LikeTrips are those that have a like trip by another driver: the same stretch of line, direction and type of locomotive.
	LikeTrips int `json:"like_trips"`
	// AgainstPeers is how many points of energy score the driver is ahead of the others on such trips, adjusted for train mass.
	// It is nil on too few trips, and Rank, which goes by it from 1 among Ranked drivers, is then zero.
	AgainstPeers *Interval `json:"against_peers"`
	Rank         int       `json:"rank"`
	Ranked       int       `json:"ranked"`
}

// RuleScore is how one rule was kept.
type RuleScore struct {
	Rule handling.Rule `json:"rule"`
	// Assessed counts the trips whose logs allow it, and Broken those of them with a breach.
	Assessed int `json:"assessed"`
	Broken   int `json:"broken"`
	// Score is the share of the assessed trips on which it was kept.
	Score *float64 `json:"score"`
}

type scoreRow struct {
	Driver   string   `ch:"driver"`
	Trips    uint64   `ch:"trips"`
	KM       float64  `ch:"km"`
	Compared float64  `ch:"compared"`
	Saving   float64  `ch:"saving"`
	ScoredKM float64  `ch:"scored_km"`
	Impacts  uint64   `ch:"impacts"`
	Assessed []uint64 `ch:"assessed"`
	Broken   []uint64 `ch:"broken"`
}

// Drivers scores those of a scope, by rank and then by name. The scope's Drivers and Trips do not narrow the peers or the ranking,
// but a scope that names trips has no ranking at all.
func (s *Store) Drivers(ctx context.Context, scope Scope) ([]Scorecard, error) {
	settings, roster, err := s.references(ctx)
	if err != nil {
		return nil, err
	}
	var rows []scoreRow
	var standings map[string]standingAmong
	err = together(
		func() (err error) { rows, err = s.scoreRows(ctx, scope, settings); return err },
		func() (err error) {
			if everyone := scope; len(scope.Trips) == 0 {
				everyone.Drivers = nil
				standings, err = s.compare(ctx, &statement{}, everyone, contrast{
					"driver", "likeness", "100 * (1 - least(greatest(saving_kwh / compared_kwh, 0), 1))",
					"driver != '' AND energy_sure AND compared_kwh > 0 AND compared_km >= distance_km / 2",
				}, settings.LeastTrips)
			}
			return err
		})
	var ranking []float64
	for _, standing := range standings {
		if standing.effect != nil {
			ranking = append(ranking, -standing.effect.Estimate)
		}
	}
	slices.Sort(ranking)
	cards := make([]Scorecard, len(rows))
	for i, row := range rows {
		c, standing := row.scorecard(), standings[row.Driver]
		c.Name, c.LikeTrips, c.AgainstPeers, c.Ranked = roster.Name(row.Driver), int(standing.Matched), standing.effect, len(ranking)
		if c.AgainstPeers != nil {
			ahead, _ := slices.BinarySearch(ranking, -c.AgainstPeers.Estimate)
			c.Rank = ahead + 1
		}
		cards[i] = c
	}
	slices.SortFunc(cards, func(a, b Scorecard) int {
		return cmp.Or(byEstimate(a.AgainstPeers, b.AgainstPeers, -1), cmp.Compare(a.Name, b.Name), cmp.Compare(a.Driver, b.Driver))
	})
	return cards, err
}

func (s *Store) scoreRows(ctx context.Context, scope Scope, settings Settings) ([]scoreRow, error) {
	q := &statement{}
	var assessed, broken []string
	for i, rule := range handling.Rules() {
		byDepot := map[string]float64{}
		for depot, thresholds := range settings.DepotThresholds {
			byDepot[depot] = rule.Badness(thresholds.Of(rule))
		}
		worst, allowed := fmt.Sprintf("worst[%d]", i+1), q.lookup("depot", byDepot, rule.Badness(settings.Thresholds.Of(rule)))
		known := "NOT isNaN(" + worst + ")"
		if rule == handling.Overspeed { // it is a finding, so it has a confidence and a review
			worst, known = "arrayMax((kmh, k) -> if(k IN "+forgiven+", 0, kmh), overspeed_kmh, overspeed_key)", "energy_sure"
		}
		assessed, broken = append(assessed, "countIf("+known+")"), append(broken, "countIf("+known+" AND "+worst+" > "+allowed+")")
	}
	weights := weightsOf(settings.Prices)
	price := fmt.Sprintf("((1 - diesel_share) * %s + diesel_share * %s)", literal(weights.PerKWh), literal(weights.PerLitre/kwhPerLitre))
	return ask[scoreRow](ctx, s, q, `SELECT driver, count() AS trips, sum(distance_km) AS km,
		sumIf(compared_kwh * `+price+`, energy_sure) AS compared, sumIf(saving_kwh * `+price+`, energy_sure) AS saving,
		sumIf(distance_km, impacts_scored) AS scored_km, sumIf(`+standingImpacts()+`, impacts_scored) AS impacts,
		[`+strings.Join(assessed, ", ")+`] AS assessed, [`+strings.Join(broken, ", ")+`] AS broken`+q.figures(scope)+"GROUP BY driver")
}

// standingImpacts counts a trip's run-ins and run-outs that no reviewer has excused or dismissed.
func standingImpacts() string { return countStanding("arrayConcat(run_in_key, run_out_key)", forgiven) }

func (r scoreRow) scorecard() Scorecard {
	const halving = 5.0 / 100 // impacts per km
	c := Scorecard{Driver: r.Driver, Trips: int(r.Trips), DistanceKM: r.KM, Impacts: int(r.Impacts)}
	c.Energy = ratio(100*min(max(r.Compared-r.Saving, 0), r.Compared), r.Compared)
	if r.ScoredKM > 0 {
		c.Smoothness = new(100 * math.Exp2(-float64(r.Impacts)/r.ScoredKM/halving))
	}
	var sum, rules float64
	for i, rule := range handling.Rules() {
		score := RuleScore{rule, int(r.Assessed[i]), int(r.Broken[i]), ratio(100*float64(r.Assessed[i]-r.Broken[i]), float64(r.Assessed[i]))}
		if c.Rules = append(c.Rules, score); score.Score != nil {
			sum, rules = sum+*score.Score, rules+1
		}
	}
	c.Handling = ratio(sum, rules)
	return c
}
