package planning

import (
	"context"
	"fmt"
	"math"

	"github.com/drawbar-rail/drawbar/analytics/report"
	"github.com/drawbar-rail/drawbar/internal/interrupt"
	"github.com/drawbar-rail/drawbar/internal/phrase"
	"github.com/drawbar-rail/drawbar/internal/rounded"
	"github.com/drawbar-rail/drawbar/optimizer"
	"github.com/drawbar-rail/drawbar/train"
)

// TimeSplit is the sharing of a timetable's running time that takes least energy.
type TimeSplit struct {
	Planned
	Amount
	Stages []SplitStage `json:"stages"`
	Calls  []SplitCall  `json:"calls"`
	// EvenMargin gives every stage the same per cent over its fastest run, whatever the windows.
	EvenMargin *Alternative `json:"even_margin,omitempty"`
	// InForce is there if the timetable has a time at every stop, and the train can keep them.
	InForce *Alternative `json:"in_force,omitempty"`
}

// SplitStage has its Curve as [s, kWh]. Pinned says that a window fixes the time at its end.
type SplitStage struct {
	From            string       `json:"from"`
	To              string       `json:"to"`
	FastestS        float64      `json:"fastest_s"`
	RunTimeS        float64      `json:"run_time_s"`
	EnergyKWh       float64      `json:"energy_kwh"`
	MarginalKWhPerS float64      `json:"marginal_kwh_per_s"`
	Pinned          bool         `json:"pinned"`
	Curve           [][2]float64 `json:"curve"`
}

// SplitCall has times in seconds from the first departure.
type SplitCall struct {
	Name       string  `json:"name"`
	PositionM  float64 `json:"position_m"`
	ArrivalS   float64 `json:"arrival_s"`
	DepartureS float64 `json:"departure_s"`
	SpeedKMH   float64 `json:"speed_kmh"`
}

// SplitTime finds the best sharing of a timetable's running time, and compares it with the others.
func SplitTime(
	ctx context.Context, body *train.Body, timetable *train.Timetable, prices report.Prices,
) (*TimeSplit, error) {
	stages, err := optimizer.SplitTimeContext(ctx, body, timetable)
	if err != nil {
		return nil, err
	}
	t, calls, energy := &TimeSplit{Planned: newPlanned("Timetable", body, prices)}, timetable.Calls, 0.0
	list := report.Listing{Title: "Stages", Headings: []string{"Stage", "Fastest", "Best time", "Energy", "A minute more saves", "End"}}
	curves, chosen := report.Plot{Title: "Energy against running time", X: "minutes", Y: "kWh"}, report.PlotCurve{Name: "Chosen", Dots: true}
	var run []train.State
	for _, stage := range stages {
		drawn := stage.Plan.Energy(body)
		row := SplitStage{calls[stage.From].Name, calls[stage.To].Name, rounded.To(stage.Fastest, 1), rounded.To(stage.Plan.Time(), 1), rounded.KWh(drawn), rounded.To(stage.Marginal/train.KWh, 5), stage.Pinned, nil}
		curve := report.PlotCurve{Name: row.From + " – " + row.To}
		for _, p := range stage.Curve {
			if row.Curve = append(row.Curve, [2]float64{rounded.To(p.X, 1), rounded.KWh(p.Y)}); p.X < 2*row.RunTimeS {
				curve.Points = append(curve.Points, train.Point{X: p.X / 60, Y: rounded.KWh(p.Y)})
			}
		}
		t.Stages, energy, run = append(t.Stages, row), energy+drawn, append(run, stage.Plan.States()...)
		curves.Curves, chosen.Points = append(curves.Curves, curve), append(chosen.Points, train.Point{X: row.RunTimeS / 60, Y: row.EnergyKWh})
		list.AddRow(curve.Name, phrase.Clock(row.FastestS), phrase.Clock(row.RunTimeS), t.quantity(t.amount(drawn)), t.quantity(t.amount(60*stage.Marginal)), map[bool]string{true: "fixed by its window"}[stage.Pinned])
	}
	t.Amount, curves.Curves = t.amount(energy), append(curves.Curves, chosen)
	t.Sheet.Verdict = fmt.Sprintf("The best split of the running time takes %s.", t.inFull(t.Amount))
	t.Sheet.Listings, t.Sheet.Plots = []report.Listing{t.listCalls(body, timetable, stages), list}, []report.Plot{curves}
	plotSpeeds(t.Sheet, body, run, speedCurve("Plan", body, run))
	t.compare(ctx, body, calls, energy)
	return interrupt.Outcome(ctx, t, nil)
}

func (t *TimeSplit) listCalls(body *train.Body, timetable *train.Timetable, stages []optimizer.Stage) report.Listing {
	list := report.Listing{Title: "Calls", Headings: []string{"Place", "km", "Arrive", "Depart", "Arrival in force"}}
	clock := func(time float64) string { return phrase.Clock(math.Mod(math.Round(timetable.Departure+time), 86400)) }
	for i, state := range append([]train.State{{}}, optimizer.CallStates(body, timetable.Calls, stages, 0)...) {
		c := timetable.Calls[i]
		t.Calls = append(t.Calls, SplitCall{c.Name, c.At, rounded.To(state.Time, 1), rounded.To(state.Time+c.Dwell, 1), rounded.KMH(state.Speed)})
		arrive, depart, inForce := clock(state.Time), clock(state.Time+c.Dwell), ""
		switch {
		case i == 0:
			arrive = ""
		case i == len(timetable.Calls)-1:
			depart = ""
		case c.Pass:
			depart = fmt.Sprintf("passes at %.0f km/h", state.Speed/train.KMH)
		}
		if c.Arrival > 0 {
			inForce = clock(c.Arrival)
		}
		list.AddRow(c.Name, postText(body, body.Track.Along(c.At)), arrive, depart, inForce)
	}
	return list
}

// compare plans from stop to stop, with no regard to passing times.
func (t *TimeSplit) compare(ctx context.Context, body *train.Body, calls []train.Call, best float64) {
	var legs []optimizer.Request
	var inForce, fastest []float64
	running, least, timed, from := 0.0, 0.0, true, calls[0]
	for _, to := range calls[1:] {
		if to.Pass {
			continue
		}
		leg := optimizer.Request{From: body.Track.Along(from.At), To: body.Track.Along(to.At)}
		plan, err := optimizer.PlanContext(ctx, body, leg)
		if err != nil {
			return
		}
		time := to.Arrival - from.Arrival - from.Dwell
		legs, inForce, fastest = append(legs, leg), append(inForce, time), append(fastest, plan.Time())
		running, least, timed, from = running+time, least+plan.Time(), timed && to.Arrival > 0, to
	}
	against := func(name string, times []float64, stretch float64) *Alternative {
		energy := 0.0
		for i, leg := range legs {
			leg.Time = times[i] * stretch
			plan, err := optimizer.PlanContext(ctx, body, leg)
			if err != nil {
				t.Warnings = append(t.Warnings, fmt.Sprintf("%s cannot be kept from km %s: %v", name, postText(body, leg.From), err))
				return nil
			}
			energy += plan.Energy(body)
		}
		return t.alternative(name, energy, best)
	}
	if timed {
		t.InForce = against("the timetable in force", inForce, 1)
	}
	t.EvenMargin = against("an even margin", fastest, running/least)
}
