package report

import (
	"cmp"
	"fmt"
	"math"

	"github.com/drawbar-rail/drawbar/train"
)

// Sheet is a planning result laid out for a person. The terminal and the printable page both show it.
type Sheet struct {
	Title, Subject, Verdict string
	Facts                   [][2]string
	Plots                   []Plot
	Listings                []Listing
}

// Listing is a table of text.
type Listing struct {
	Title    string
	Headings []string
	Rows     [][]string
}

// Plot is curves on common axes, or bars.
type Plot struct {
	Title, X, Y string
	Curves      []PlotCurve
	Bars        []PlotBar
}

// PlotCurve is a named line, or dots. A Guide, such as a limit, is drawn faintly.
type PlotCurve struct {
	Name        string
	Points      train.Table
	Guide, Dots bool
}

// PlotBar is a named amount.
type PlotBar struct {
	Name   string
	Amount float64
}

func newSheet(title string, body *train.Body) *Sheet {
	return &Sheet{Title: title, Subject: fmt.Sprintf("%s · %s t in all · %s",
		cmp.Or(body.Consist.Name, "Train"), Number(body.Consist.Mass()/train.Tonne), cmp.Or(body.Track.Route.Name, "route"))}
}

func (s *Sheet) fact(name, format string, args ...any) {
	s.Facts = append(s.Facts, [2]string{name, fmt.Sprintf(format, args...)})
}

func (l *Listing) add(cells ...string) { l.Rows = append(l.Rows, cells) }

// Planned is what every planning result has.
type Planned struct {
	Supply
	Currency     string   `json:"currency"`
	Warnings     []string `json:"warnings"`
	ModelVersion int      `json:"model_version"`
	Sheet        *Sheet   `json:"-"`

	prices Prices
}

func newPlanned(title string, body *train.Body, prices Prices) Planned {
	return Planned{supplyOf(body), prices.Currency, []string{}, ModelVersion, newSheet(title, body), prices}
}

// Common gives access to the part that every planning result has.
func (p *Planned) Common() *Planned { return p }

// Amount is some energy from the source, and what it comes to.
type Amount struct {
	EnergyKWh float64 `json:"energy_kwh"`
	Cost
}

func (p *Planned) amount(joules float64) Amount {
	return Amount{kwh(joules), p.prices.Of(kwh(joules), p.Litres(kwh(joules)))}
}

// quantity writes an amount in the unit that the train's supply is bought in.
func (p *Planned) quantity(a Amount) string {
	if p.DieselShare == 1 {
		return Number(a.FuelL) + " l"
	}
	return Number(a.EnergyKWh) + " kWh"
}

func (p *Planned) inFull(a Amount) string {
	return fmt.Sprintf("%s, %s %s, %s kg CO2", p.quantity(a), Number(a.Money), p.Currency, Number(a.CO2Kg))
}

// post is what the kilometre posts read at a distance along the track.
func post(body *train.Body, along float64) float64 {
	return body.Track.Route.Post(body.Track.Position(along)) / train.Kilometre
}

func postText(body *train.Body, along float64) string { return fmt.Sprintf("%.2f", post(body, along)) }

func metres(body *train.Body, along float64) float64 { return round(body.Track.Position(along), 1) }

// byKilometre draws a figure of each state of a run against its position.
func byKilometre(name string, body *train.Body, run []train.State, figure func(i int) float64) PlotCurve {
	curve := PlotCurve{Name: name}
	for i, state := range run {
		curve.Points = append(curve.Points, train.Point{X: body.Track.Position(state.Along) / train.Kilometre, Y: figure(i)})
	}
	return curve
}

func speedCurve(name string, body *train.Body, run []train.State) PlotCurve {
	return byKilometre(name, body, run, func(i int) float64 { return run[i].Speed / train.KMH })
}

// plotSpeeds adds some curves of speed with the limit, and under them the line's profile, over the extent of a run.
func (s *Sheet) plotSpeeds(body *train.Body, run []train.State, curves ...PlotCurve) {
	const samples = 800
	from, to := run[0].Along, run[len(run)-1].Along
	places := make([]train.State, samples+1)
	for i := range places {
		places[i].Along = from + (to-from)*float64(i)/samples
	}
	limit := byKilometre("Limit", body, places, func(i int) float64 { return body.Limit(places[i].Along) / train.KMH })
	height := byKilometre("Rail", body, places, func(i int) float64 { return body.Track.Height(places[i].Along) })
	limit.Guide = true
	s.Plots = append(s.Plots, Plot{Title: "Speed", X: "km", Y: "km/h", Curves: append(curves, limit)}, Plot{Title: "Profile", X: "km", Y: "m", Curves: []PlotCurve{height}})
}

func percentOf(part, whole float64) *float64 {
	if whole <= 0 {
		return nil
	}
	return new(round(100*part/whole, 2))
}

// lateness says how far from its time an arrival is.
func lateness(seconds float64) string {
	switch {
	case math.Abs(seconds) < 1.5:
		return "on time"
	case seconds < 0:
		return fmt.Sprintf("%.0f s early", -seconds)
	}
	return fmt.Sprintf("%.0f s late", seconds)
}
