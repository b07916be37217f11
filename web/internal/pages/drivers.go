package pages

import (
	"cmp"
	"errors"
	"slices"

	"github.com/drawbar-rail/drawbar/analytics"
	"github.com/drawbar-rail/drawbar/internal/lists"
	"github.com/drawbar-rail/drawbar/internal/phrase"
	"github.com/drawbar-rail/drawbar/web/internal/params"
)

const notAssessed = "not assessed"

func scored[Row any](title string, of func(Row) *float64) column[Row] {
	return column[Row]{heading: heading{Title: title, Numeric: true}, of: func(r Row) cell {
		if score := of(r); score != nil {
			return cell{Text: phrase.Whole(*score), value: *score}
		}
		return cell{Note: notAssessed}
	}}
}

type driversPage struct {
	frame
	Pickers  []picker
	Table    *table
	Total    analytics.Total
	Settings analytics.Settings
}

func (s *Site) driversPage(v *view) (any, error) {
	type card = analytics.Scorecard
	scope, err := params.Scope(v.query)
	if err != nil {
		return nil, err
	}
	var cards []card
	p, queries := &driversPage{frame: v.frame("Drivers", "drivers")}, fewAtOnce()
	queries.Go(func() (err error) { cards, err = s.Store.Drivers(v.Context(), scope); return err })
	queries.Go(func() (err error) { p.Total, err = s.Store.Total(v.Context(), scope); return err })
	queries.Go(func() (err error) { p.Settings, err = s.Store.Settings(v.Context()); return err })
	p.Pickers = s.pickers(v, queries)
	err = queries.Wait()
	p.Table = tabulate(v, "drivers", cards, 1000, slices.Concat([]column[card]{
		{heading: heading{Title: "Rank", Numeric: true}, of: func(c card) cell {
			if c.Rank == 0 {
				return cell{}
			}
			return cell{Text: phrase.Whole(float64(c.Rank)), value: float64(c.Rank)}
		}},
		words("Driver", func(c card) cell {
			return cell{Text: cmp.Or(c.Name, "Not named"), Link: v.Scoped("/driver", "driver", c.Driver)}
		}),
		words("Id", func(c card) cell { return cell{Text: c.Driver} }).exported(),
		counted("Trips", func(c card) int { return c.Trips }), measured(v.units, "Distance", "km", func(c card) *float64 { return &c.DistanceKM }),
		scored("Energy", func(c card) *float64 { return c.Energy }), scored("Smoothness", func(c card) *float64 { return c.Smoothness }),
		scored("Rules", func(c card) *float64 { return c.Handling }),
	}, estimated("Energy, like with like", "points", 1, cards, func(c card) *analytics.Interval { return c.AgainstPeers }))...)
	return p, err
}

type driverPage struct {
	frame
	analytics.DriverReport
	Months       picker
	Rules, Table *table
}

// Assessed counts the rules that have a score.
func (p *driverPage) Assessed() (rules int) {
	for _, rule := range p.Scorecard.Rules {
		rules += min(rule.Assessed, 1)
	}
	return rules
}

func (s *Site) driverPage(v *view) (any, error) {
	scope, err := params.Scope(v.query)
	if err != nil {
		return nil, err
	}
	p, driver, queries := &driverPage{}, v.Get("driver"), fewAtOnce()
	queries.Go(func() (err error) { p.DriverReport, err = s.Store.DriverReport(v.Context(), driver, scope); return err })
	months, err := s.Store.Totals(v.Context(), analytics.Scope{Drivers: []string{driver}}, analytics.Grouping{Period: analytics.Month})
	if err = errors.Join(err, queries.Wait()); err != nil {
		return nil, err
	}
	slices.Reverse(months)
	p.frame = v.frame(cmp.Or(p.Scorecard.Name, "Trips that name no driver"), "drivers")
	p.Months = picker{"month", "Month", v.Get("month"), "All", lists.Map(months, func(t analytics.Total) analytics.Choice {
		return analytics.Choice{Value: t.Period.Format(params.MonthLayout), Label: t.Period.Format("January 2006")}
	})}
	type rule = analytics.RuleScore
	p.Rules = tabulate(v, "rules", p.Scorecard.Rules, mostRows,
		words("Rule", func(r rule) cell { return cell{Text: r.Rule.Title()} }),
		words("What it asks", func(r rule) cell {
			c := cell{Text: v.units.say(p.Thresholds.Asks(r.Rule))}
			if r.Score == nil {
				c.Note = "It needs a log with " + r.Rule.Needs() + "."
			}
			return c
		}),
		counted("Trips assessed", func(r rule) int { return r.Assessed }), counted("With a breach", func(r rule) int { return r.Broken }),
		scored("Score", func(r rule) *float64 { return r.Score }))
	type trip = analytics.DriverTrip
	p.Table = tabulate(v, "trips", p.Trips, len(p.Trips),
		words("Start", func(t trip) cell { return dated(t.StartTime, toTheMinute, tripLink(t.ID)) }),
		words("Line", func(t trip) cell { return cell{Text: t.Line} }), words("Direction", func(t trip) cell { return cell{Text: t.Direction} }),
		words("Locomotive", func(t trip) cell { return cell{Text: t.Locomotive} }).ifAny(),
		measured(v.units, "Mass", "t", func(t trip) *float64 { return &t.MassT }), measured(v.units, "Distance", "km", func(t trip) *float64 { return &t.DistanceKM }),
		measured(v.units, "Saving", "%", func(t trip) *float64 { return t.SavingPercent }),
		scored("Impacts", func(t trip) *float64 {
			if t.Impacts == nil {
				return nil
			}
			return new(float64(*t.Impacts))
		}),
		counted("Breaches", func(t trip) int { return t.Breaches }))
	return p, nil
}
