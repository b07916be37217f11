package analytics

import (
	"context"
	"errors"
	"math"
	"time"
)

// Investment is what it costs to go after the saving, and how the return is reckoned. Money is in the prices' currency.
type Investment struct {
	// Cost is paid in equal parts at the start of each of the first CostYears, or with zero at once. YearlyCost is that of running it.
	Cost       float64 `json:"cost" range:"0..1e15"`
	CostYears  int     `json:"cost_years" range:"0..100"`
	YearlyCost float64 `json:"yearly_cost" range:"0..1e15"`
	// RealisedPercent is the part of the attainable saving that drivers are expected to achieve.
	RealisedPercent float64 `json:"realised_percent" range:"0 or 1..100 per cent"`
	DiscountPercent float64 `json:"discount_percent" range:"0..100 per cent"`
	Years           int     `json:"years" range:"1..100"`
}

func (i Investment) check() error {
	within := func(x, most float64) bool { return x >= 0 && x <= most }
	switch {
	case !within(i.Cost, 1e15) || !within(i.YearlyCost, 1e15):
		return errors.New("cost and yearly_cost must be sums of money, from 0")
	case !within(i.RealisedPercent, 100) || !within(i.DiscountPercent, 100):
		return errors.New("realised_percent and discount_percent must be from 0 to 100")
	case i.Years < 1 || i.Years > 100:
		return errors.New("years must be from 1 to 100")
	case i.CostYears < 0 || i.CostYears > i.Years:
		return errors.New("cost_years must be from 1 to years")
	}
	return nil
}

// Appraisal is the return on an investment.
type Appraisal struct {
	// YearlyReturn is the realised saving less the yearly cost.
	YearlyReturn    float64 `json:"yearly_return"`
	NetPresentValue float64 `json:"net_present_value"`
	// PaybackMonths is not discounted, and is nil if there is no return. Both are nil with no cost.
	PaybackMonths      *float64 `json:"payback_months"`
	ProfitabilityIndex *float64 `json:"profitability_index"`
}

// Appraise takes the attainable saving of a year. With the return R at the end of each year, the discount rate E,
// and K the present value of the Cost,
//
//	PV = Σ R/(1+E)^t for t = 1..Years,  NPV = PV − K,  index = PV/K,  payback = Cost/R.
func (i Investment) Appraise(yearlySaving float64) Appraisal {
	a, present := Appraisal{YearlyReturn: yearlySaving*i.RealisedPercent/100 - i.YearlyCost}, 0.0
	for year := 1; year <= i.Years; year++ {
		present += a.YearlyReturn / math.Pow(1+i.DiscountPercent/100, float64(year))
	}
	parts, outlay := max(i.CostYears, 1), 0.0
	for year := range parts {
		outlay += i.Cost / float64(parts) / math.Pow(1+i.DiscountPercent/100, float64(year))
	}
	if a.NetPresentValue = present - outlay; i.Cost > 0 {
		a.PaybackMonths, a.ProfitabilityIndex = ratio(12*i.Cost, a.YearlyReturn), ratio(present, outlay)
	}
	return a
}

// Economics appraises an investment by the saving that some trips show.
type Economics struct {
	Investment Investment `json:"investment"`
	Currency   string     `json:"currency"`
	// Days is the number of days from the first trip's to the last's. The yearly figures scale those days to 365.
	Days         int     `json:"days"`
	YearlySaving float64 `json:"yearly_saving"`
	YearlyCO2Kg  float64 `json:"yearly_co2_kg"`
	// MissingPrice names a price that the saving needs and the settings lack. YearlySaving and the Appraisal are then empty.
	MissingPrice string `json:"missing_price,omitempty"`
	Appraisal
}

// Economics appraises an investment, or with nil that of the settings, by the attainable saving of a scope.
// Trips with no usable date are left out, since it is not known how many days they took.
func (s *Store) Economics(ctx context.Context, scope Scope, investment *Investment) (Economics, error) {
	if investment == nil {
		settings, err := s.Settings(ctx)
		if err != nil {
			return Economics{}, err
		}
		investment = &settings.Investment
	}
	if err := investment.check(); err != nil {
		return Economics{}, badQuery{err}
	}
	total, err := s.Total(ctx, scope.dated())
	e := Economics{Investment: *investment, Currency: total.Currency}
	if day := 24 * time.Hour; total.Trips > 0 {
		e.Days = int(total.Last.Truncate(day).Sub(total.First.Truncate(day))/day) + 1
		e.YearlySaving, e.YearlyCO2Kg = total.Saving.Money*365/float64(e.Days), total.Saving.CO2Kg*365/float64(e.Days)
	}
	if e.MissingPrice = total.Saving.MissingPrice; e.MissingPrice == "" {
		e.Appraisal = investment.Appraise(e.YearlySaving)
	}
	return e, err
}
