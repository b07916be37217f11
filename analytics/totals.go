package analytics

import (
	"context"
	"fmt"
	"math"
	"time"

	"github.com/drawbar-rail/drawbar/analytics/report"
	"github.com/drawbar-rail/drawbar/train"
)

// Grouping cuts trips into groups. With neither field there is one group, even of no trips.
type Grouping struct {
	By     Dimension
	Period Period
}

// Total adds up a group of trips. Electricity and diesel fuel are kept apart, and meet only as money and CO2.
// Every rate is a ratio of sums, and is nil where it does not exist.
type Total struct {
	// Key is the group's value in the dimension. Label is the same, but for a driver on the roster.
	Key   string `json:"key"`
	Label string `json:"label"`
	// Period is the start of the group's period.
	Period time.Time `json:"period,omitzero"`
	// First and Last are the starts of its first and last trip that has a usable date. They are zero if none has.
	First time.Time `json:"first,omitzero"`
	Last  time.Time `json:"last,omitzero"`

	Trips          int `json:"trips"`
	SimulatedTrips int `json:"simulated_trips"`
	// UndatedTrips have no usable date. They are in no total that has a period.
	UndatedTrips int `json:"undated_trips"`
	// UnsureTrips are those whose energy has low confidence. They are in the sums, and in no comparison or score.
	UnsureTrips int     `json:"unsure_trips"`
	DistanceKM  float64 `json:"distance_km"`
	ComparedKM  float64 `json:"compared_km"`

	Currency string      `json:"currency"`
	Energy   report.Cost `json:"energy"`
	// Saving was attainable over ComparedKM, and SavingPercent is its share of what that distance cost.
	Saving        report.Cost `json:"saving"`
	SavingPercent *float64    `json:"saving_percent"`
	// Electric is in kWh and Diesel in litres, each per 1,000 gross tonne-km.
	Electric Specific `json:"electric_kwh_per_1000_gtkm"`
	Diesel   Specific `json:"diesel_l_per_1000_gtkm"`

	// Run-ins count over ForceKM, the distance whose forces do not have low confidence. Dismissed ones are left out.
	ForceKM         float64  `json:"force_km"`
	RunIns          int      `json:"run_ins"`
	SevereRunIns    int      `json:"severe_run_ins"`
	RunInsPer1000KM *float64 `json:"run_ins_per_1000_km"`
}

// Specific is a specific consumption.
type Specific struct {
	Actual *float64 `json:"actual"`
	// Attainable is what it would have been with the saving.
	Attainable *float64 `json:"attainable"`
	// Norm is the mean of the lines' norms by tonne-km. It is nil unless every line in the group has one.
	Norm            *float64 `json:"norm"`
	OverNormPercent *float64 `json:"over_norm_percent"`
}

const kwhPerLitre = train.DieselEnergy / train.KWh

type totalRow struct {
	Key       string    `ch:"key"`
	Period    time.Time `ch:"period"`
	First     time.Time `ch:"first"`
	Last      time.Time `ch:"last"`
	Trips     uint64    `ch:"trips"`
	Simulated uint64    `ch:"simulations"`
	Undated   uint64    `ch:"undated"`
	Unsure    uint64    `ch:"unsure"`
	KM        float64   `ch:"km"`
	Compared  float64   `ch:"compared"`
	ForceKM   float64   `ch:"force_km"`
	RunIns    uint64    `ch:"run_ins"`
	Severe    uint64    `ch:"severe"`
	// Each of these has energy, compared energy and saving in kWh, thousands of tonne-km, and the norm's allowance for them.
	Electric []float64 `ch:"electric"`
	Diesel   []float64 `ch:"diesel"`
}

// mostGroups keeps a grouping by trip, or by driver and day, from filling the reader's memory.
const mostGroups = 20_000

// Totals adds up the trips of a scope, in order of period and key. A trend is a grouping with a Period; periods with no trip are left out.
func (s *Store) Totals(ctx context.Context, scope Scope, grouping Grouping) ([]Total, error) {
	key, err := grouping.By.column()
	if err != nil {
		return nil, err
	}
	period, err := grouping.Period.start()
	if err != nil {
		return nil, err
	}
	settings, roster, err := s.references(ctx)
	if err != nil {
		return nil, err
	}
	if grouping.Period != "" {
		scope = scope.dated()
	}
	q := &statement{}
	sums := func(share string, norm func(Norm) float64) string {
		return fmt.Sprintf(`[sum(%[1]s * energy_kwh), sum(%[1]s * compared_kwh), sum(%[1]s * saving_kwh), sum(%[1]s * mass_t * distance_km) / 1000,
			sumIf(%[1]s * mass_t * distance_km * %[2]s, %[1]s > 0) / 1000]`, share, settings.normOf(q, norm))
	}
	rows, err := ask[totalRow](ctx, s, q, `SELECT CAST(`+key+`, 'String') AS key, `+period+` AS period,
		minIf(start_time, `+hasUsableDate+`) AS first, maxIf(start_time, `+hasUsableDate+`) AS last, countIf(NOT `+hasUsableDate+`) AS undated,
		count() AS trips, countIf(simulated) AS simulations, countIf(NOT energy_sure) AS unsure, sum(distance_km) AS km, sum(compared_km) AS compared,
		sumIf(distance_km, forces_sure) AS force_km, sum(`+countStanding("run_in_key", dismissed)+`) AS run_ins, sum(`+countStanding("severe_key", dismissed)+`) AS severe,
		`+sums("(1 - diesel_share)", func(n Norm) float64 { return n.KWh })+` AS electric,
		`+sums("diesel_share", func(n Norm) float64 { return n.Litres * kwhPerLitre })+` AS diesel`+
		q.figures(scope)+fmt.Sprintf("GROUP BY %s, period ORDER BY period, key LIMIT %d", key, mostGroups+1))
	if len(rows) > mostGroups {
		return nil, badQueryf("that makes over %d groups; choose fewer trips, or a longer period", mostGroups)
	}
	if err == nil && len(rows) == 0 && grouping == (Grouping{}) {
		return []Total{{Currency: settings.Prices.Currency}}, nil
	}
	totals := make([]Total, len(rows))
	for i, row := range rows {
		if totals[i] = row.total(settings.Prices); grouping.By == ByDriver {
			totals[i].Label = roster.Name(row.Key)
		}
		if grouping.Period != "" {
			totals[i].Period = row.Period
		}
	}
	return totals, err
}

// Total adds up all the trips of a scope.
func (s *Store) Total(ctx context.Context, scope Scope) (Total, error) {
	totals, err := s.Totals(ctx, scope, Grouping{})
	if err != nil {
		return Total{}, err
	}
	return totals[0], nil
}

func (r totalRow) total(prices report.Prices) Total {
	const energy, compared, saving, work, allowance = 0, 1, 2, 3, 4
	cost := func(i int) report.Cost { return costOf(prices, r.Electric[i], r.Diesel[i]) }
	weights := weightsOf(prices)
	money := func(i int) float64 { return r.Electric[i]*weights.PerKWh + r.Diesel[i]/kwhPerLitre*weights.PerLitre }
	specific := func(sums []float64, unit float64) Specific {
		s := Specific{Actual: ratio(sums[energy]/unit, sums[work]), Attainable: ratio((sums[energy]-sums[saving])/unit, sums[work])}
		if !math.IsNaN(sums[allowance]) {
			s.Norm, s.OverNormPercent = ratio(sums[allowance]/unit, sums[work]), ratio(100*(sums[energy]-sums[allowance]), sums[allowance])
		}
		return s
	}
	return Total{
		Key: r.Key, Label: r.Key, First: usableOrZero(r.First), Last: usableOrZero(r.Last),
		Trips: int(r.Trips), SimulatedTrips: int(r.Simulated), UndatedTrips: int(r.Undated), UnsureTrips: int(r.Unsure),
		DistanceKM: r.KM, ComparedKM: r.Compared, Currency: prices.Currency,
		Energy: cost(energy), Saving: cost(saving), SavingPercent: ratio(100*money(saving), money(compared)),
		Electric: specific(r.Electric, 1), Diesel: specific(r.Diesel, kwhPerLitre),
		ForceKM: r.ForceKM, RunIns: int(r.RunIns), SevereRunIns: int(r.Severe), RunInsPer1000KM: ratio(1000*float64(r.RunIns), r.ForceKM),
	}
}

// references reads the settings and the roster.
func (s *Store) references(ctx context.Context) (settings Settings, roster Roster, err error) {
	err = together(
		func() (err error) { settings, err = s.Settings(ctx); return err },
		func() (err error) { roster, err = s.Roster(ctx); return err })
	return settings, roster, err
}
