package pages

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/drawbar-rail/drawbar/analytics"
	"github.com/drawbar-rail/drawbar/internal/phrase"
	"github.com/drawbar-rail/drawbar/web/internal/params"
	"github.com/drawbar-rail/drawbar/web/internal/reply"
)

type depotPage struct {
	frame
	Pickers   []picker
	Total     analytics.Total
	By        analytics.Dimension
	Period    analytics.Period
	Change    *analytics.Change
	Economics analytics.Economics
	Settings  analytics.Settings

	Trend, Lines                                []barChart
	Periods, Groups, Waste, RunIns, Locomotives *table
}

const mostRows = 50

func (s *Site) depotPage(v *view) (any, error) {
	ctx := v.Context()
	p := &depotPage{frame: v.frame(cmp.Or(v.Get("depot"), "All depots"), "depot"), By: analytics.Dimension(cmp.Or(v.Get("by"), "driver"))}
	scope, scopeErr := params.Scope(v.query)
	changed, changeErr := params.Date(v.query, "change", time.DateOnly)
	err := errors.Join(scopeErr, changeErr)
	if err == nil {
		p.Settings, err = s.Store.Settings(ctx)
	}
	if err == nil {
		err = v.readInvestment(&p.Settings.Investment)
	}
	if err != nil {
		return nil, err
	}
	var periods, groups []analytics.Total
	var kilometres []analytics.Kilometre
	var peers []analytics.Peer
	queries := fewAtOnce()
	queries.Go(func() (err error) {
		if p.Total, err = s.Store.Total(ctx, scope); err == nil {
			p.Period = cmp.Or(analytics.Period(v.Get("period")), analytics.PeriodFor(p.Total.Last.Sub(p.Total.First)))
			periods, err = s.Store.Totals(ctx, scope, analytics.Grouping{Period: p.Period})
		}
		return err
	})
	queries.Go(func() (err error) { groups, err = s.Store.Totals(ctx, scope, analytics.Grouping{By: p.By}); return err })
	queries.Go(func() (err error) { kilometres, err = s.Store.Kilometres(ctx, scope); return err })
	queries.Go(func() (err error) { peers, err = s.Store.Locomotives(ctx, scope); return err })
	queries.Go(func() (err error) {
		p.Economics, err = s.Store.Economics(ctx, scope, &p.Settings.Investment)
		return err
	})
	if !changed.IsZero() {
		p.Change = &analytics.Change{}
		queries.Go(func() (err error) { *p.Change, err = s.Store.BeforeAfter(ctx, scope, changed); return err })
	}
	p.Pickers = s.pickers(v, queries)
	if err := queries.Wait(); err != nil {
		return nil, err
	}
	p.addTrend(periods)
	p.addGroups(groups)
	p.addKilometres(kilometres)
	p.addPeers(peers)
	return p, nil
}

// readInvestment lets the page's form replace the figures of the settings.
func (v *view) readInvestment(i *analytics.Investment) error {
	years, costYears := float64(i.Years), float64(i.CostYears)
	for name, field := range map[string]*float64{
		"cost": &i.Cost, "cost_years": &costYears, "yearly_cost": &i.YearlyCost, "realised_percent": &i.RealisedPercent, "discount_percent": &i.DiscountPercent, "years": &years,
	} {
		if text := v.Get(name); text != "" {
			x, err := strconv.ParseFloat(text, 64)
			if *field = x; err != nil || strings.HasSuffix(name, "years") && (x != math.Trunc(x) || math.Abs(x) > 1e6) {
				return reply.BadRequest(fmt.Errorf("give %s as a plain number; years are whole", name))
			}
		}
	}
	i.Years, i.CostYears = int(years), int(costYears)
	return nil
}

func (p *depotPage) totalColumns(first column[analytics.Total]) []column[analytics.Total] {
	type total = analytics.Total
	u, money := p.View.units, p.Total.Currency
	return []column[total]{
		first, counted("Trips", func(t total) int { return t.Trips }),
		measured(u, "Distance", "km", func(t total) *float64 { return &t.DistanceKM }),
		measured(u, "Electricity", "kWh", func(t total) *float64 { return nonZero(t.Energy.ElectricKWh) }).ifAny(),
		measured(u, "Specific", specificElectric, func(t total) *float64 { return t.Electric.Actual }).ifAny(),
		measured(u, "Over norm, electric", "%", func(t total) *float64 { return t.Electric.OverNormPercent }).ifAny(),
		measured(u, "Diesel", "litres", func(t total) *float64 { return nonZero(t.Energy.FuelL) }).ifAny(),
		measured(u, "Specific", specificDiesel, func(t total) *float64 { return t.Diesel.Actual }).ifAny(),
		measured(u, "Over norm, diesel", "%", func(t total) *float64 { return t.Diesel.OverNormPercent }).ifAny(),
		measured(metric, "Cost", money, func(t total) *float64 { return t.Energy.KnownMoney() }).exported(),
		measured(u, "Saving", "%", func(t total) *float64 { return t.SavingPercent }),
		measured(metric, "Saving", money, func(t total) *float64 { return t.Saving.KnownMoney() }),
		measured(u, "Saving in CO₂", "t", func(t total) *float64 { return new(t.Saving.CO2Kg / 1000) }),
		measured(u, "Run-ins", perDistance, func(t total) *float64 { return t.RunInsPer1000KM }),
		counted("Simulated trips", func(t total) int { return t.SimulatedTrips }).exported(),
	}
}

func (p *depotPage) addGroups(groups []analytics.Total) {
	slices.SortStableFunc(groups, func(a, b analytics.Total) int { return cmp.Compare(b.Saving.Money, a.Saving.Money) })
	by := string(p.By)
	p.Groups = tabulate(p.View, "groups", groups, mostRows, p.totalColumns(words(phrase.Capital(by), func(t analytics.Total) cell {
		if t.Key == "" {
			return cell{Note: "not named"}
		}
		return cell{Text: t.Label, Link: p.View.With(by, t.Key)}
	}))...)
}

func (p *depotPage) addPeers(peers []analytics.Peer) {
	type peer = analytics.Peer
	p.Locomotives = tabulate(p.View, "locomotives", peers, mostRows, slices.Concat(
		[]column[peer]{
			words("Locomotive", func(l peer) cell { return cell{Text: l.Locomotive, Link: p.View.With("locomotive", l.Locomotive)} }),
			words("Judged by", func(l peer) cell {
				if l.Metered {
					return cell{Text: "its meter"}
				}
				return cell{Text: "the model"}
			}),
			counted("Like trips", func(l peer) int { return l.Trips }), counted("Peers' trips", func(l peer) int { return l.PeerTrips }),
		},
		estimated("Against its peers", "%", -1, peers, func(l peer) *analytics.Interval { return l.ExcessPercent }),
		[]column[peer]{words("Verdict", func(l peer) cell {
			const slight = 2 // per cent, by which two sound meters may differ
			switch {
			case l.ExcessPercent != nil && math.Abs(l.ExcessPercent.Estimate) < slight:
				return cell{Text: "like its peers"}
			case l.ExcessPercent.Above():
				return cell{Text: "burns more", Tag: "low"}
			case l.ExcessPercent.Below():
				return cell{Text: "burns less", Tag: "high"}
			case l.ExcessPercent != nil:
				return cell{Text: "no clear difference"}
			}
			return cell{}
		})})...)
}
