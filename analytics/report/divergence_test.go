package report_test

// These tests give the model absurd trains, routes and logs. It must end with an error or a finite result.

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"math"
	"slices"
	"testing"

	"github.com/drawbar-rail/drawbar/analytics/report"
	"github.com/drawbar-rail/drawbar/internal/lists"
	. "github.com/drawbar-rail/drawbar/internal/testkit/fixture"
	"github.com/drawbar-rail/drawbar/internal/testkit/interruption"
	"github.com/drawbar-rail/drawbar/optimizer"
	"github.com/drawbar-rail/drawbar/replay"
	"github.com/drawbar-rail/drawbar/train"
)

func TestAModelThatDivergesIsAnError(t *testing.T) {
	for name, compute := range onCouplers(t, UnstableTrain(t)) {
		result, err := compute(t.Context())
		if !errors.Is(err, replay.ErrDiverged) || !interruption.IsNothing(result) {
			t.Errorf("%s gave %T and the error %v", name, result, err)
		}
		Refused(t, err, "near km", "in mm and kN")
	}
}

func TestASimulationThatDivergesStopsAndShowsNoForce(t *testing.T) {
	track := train.NewTrack(Route(t, Level), train.Rising)
	s := Must(replay.NewSimulation(fullPower, track, UnstableTrain(t), 1000, replay.Options{}))(t)
	for running := true; running; {
		running = s.Step()
	}
	if _, err := s.ResultContext(t.Context()); !errors.Is(err, replay.ErrDiverged) {
		t.Errorf("the error is %v", err)
	}
	forces := report.OfReplay(s.Result())
	Must(json.Marshal(forces))(t)
	Says(t, forces.Warnings, "diverged")
	if len(forces.Findings) > 0 || forces.MaxBuffKN > 0 {
		t.Errorf("it shows %+v", forces)
	}

	broken := func(train.State) replay.Handles { return replay.Handles{Notch: math.NaN()} }
	_, err := replay.Simulate(broken, track, Train(t, Light), 1000, replay.Options{})
	Refused(t, err, "NaN")
}

// A gear with a preload has a nearly flat stretch, on which a softer one travels many times as far under one force.
func TestTheRangeOfAFindingIsPossibleWithAPreloadedGear(t *testing.T) {
	route := Route(t, Level)
	consist := Train(t, `{coupler: {gear: sh-2-v},
		vehicles: [{type: es44dc, count: 2}, {type: gondola, count: 50, mass_t: 90}]}`)
	driver := func(now train.State) replay.Handles {
		return replay.Handles{Notch: []float64{8, 8, -8}[int(now.Time/15)%3]}
	}
	track := train.NewTrack(route, train.Rising)
	trip := Must(replay.Simulate(driver, track, consist, 14000, replay.Options{StartSpeed: 10}))(t).Log
	findings := Must(report.Analyze(trip, route, consist, replay.Options{}))(t).Analysis.Findings
	if len(findings) < 5 {
		t.Fatalf("there are only %d findings", len(findings))
	}
	for _, f := range findings {
		if f.ForceHighKN > 5*f.ForceKN {
			t.Errorf("%.0f kN may have been %.0f kN", f.ForceKN, f.ForceHighKN)
		}
	}
}

var absurdFigures = []float64{math.NaN(), math.Inf(1), math.Inf(-1), 1e300, -1e300, 1e18, 1e12, -1e12, 1e6, -1, 1e-300}

// endsWithErrorOrResult checks that an analysis gives an error, or a result that can be written as JSON.
func endsWithErrorOrResult(t *testing.T, what string, trip *train.Trip, route *train.Route, consist *train.Consist) {
	t.Helper()
	ctx := &interruption.Countdown{Context: t.Context(), EndsAt: 1e6}
	result, err := report.AnalyzeContext(ctx, trip, route, consist, replay.Options{})
	if errors.Is(err, context.DeadlineExceeded) {
		t.Errorf("%s: it does not end", what)
	}
	if _, err := json.Marshal(result); err != nil {
		t.Errorf("%s: %v", what, err)
	}
}

func TestAbsurdReadingsGiveASoundResultOrAnError(t *testing.T) {
	route, consist := Route(t, Rolling), Train(t, Light)
	for _, column := range []train.Channel{
		"time", "position", "speed",
		train.Notch, train.Effort, train.BrakePipe, train.BrakeCylinder, train.MeterEnergy, train.Fuel,
	} {
		for _, absurd := range absurdFigures {
			for _, rows := range [][2]int{{0, 1}, {40, 41}, {50, 80}} {
				trip := Run("", Morning, 80)
				motion := map[train.Channel][]float64{"time": trip.Time, "position": trip.Position, "speed": trip.Speed}
				values := motion[column]
				if values == nil {
					usual := map[train.Channel]float64{train.Notch: 2, train.Effort: 1e5, train.BrakePipe: 5e5}[column]
					values = slices.Repeat([]float64{usual}, trip.Len())
					trip.Channels = map[train.Channel][]float64{column: values}
				}
				for row := rows[0]; row < rows[1]; row++ {
					values[row] += absurd
				}
				what := fmt.Sprintf("%g more %s in rows %v", absurd, column, rows)
				endsWithErrorOrResult(t, what, trip, route, consist)
			}
		}
	}
}

func TestAbsurdFiguresOfATrainOrRouteGiveASoundResultOrAnError(t *testing.T) {
	figuresOf := func(route *train.Route, c *train.Consist) []*float64 {
		lead, wagon := &c.Vehicles[0], &c.Vehicles[3]
		return []*float64{
			&route.End, &route.SpeedLimits[0].Speed,
			&route.Gradients[0].From, &route.Gradients[0].Slope, &route.Gradients[3].From,
			&c.MaxDeceleration, &c.CurveResistance, &c.AirBrake.Fill, &c.AirBrake.ServiceWave,
			&lead.Traction.Efficiency, &lead.Traction.Lag, &lead.RemoteDelay, &lead.AuxiliaryPower,
			&wagon.Mass, &wagon.Length, &wagon.BrakeForce,
			&wagon.Resistance.A, &wagon.Resistance.B, &wagon.Resistance.C,
			&wagon.Coupler.Slack, &wagon.Coupler.Locked, &wagon.Coupler.Loading[5].X, &wagon.Coupler.Loading[5].Y,
		}
	}
	for i := range figuresOf(Route(t, Rolling), Train(t, Light)) {
		for _, absurd := range absurdFigures {
			route, consist := Route(t, Rolling), Train(t, Light)
			*figuresOf(route, consist)[i] = absurd
			endsWithErrorOrResult(t, fmt.Sprintf("figure %d at %g", i, absurd), Run("", Morning, 100), route, consist)
		}
	}
}

func TestATripTooLongForMemoryIsRefused(t *testing.T) {
	// Three hundred rows, three hours apart, at walking pace.
	trip := &train.Trip{}
	for row := range 300 {
		trip.Time = append(trip.Time, float64(row)*3*3600)
		trip.Speed = append(trip.Speed, 1.5)
	}
	trip.Position = lists.Map(trip.Time, func(time float64) float64 { return 1.5 * time })
	route := Route(t, Level)
	route.End = 1e7
	_, err := report.Analyze(trip, route, Train(t, Light), replay.Options{})
	Refused(t, err, "in motion for 37.38 days", "limit for one trip is 31", "time column")
}

func TestAPlanPastItsLimitsIsRefused(t *testing.T) {
	body := Body(t, Light, Level)
	for says, request := range map[string]optimizer.Request{
		"limit for one plan is 20000":   {To: 1e12},
		"+Inf km long":                  {To: math.Inf(1)},
		"a million kilometres":          {From: 1e17, To: 1e17 + 1e4},
		"limit for one plan is 35 days": {To: 1000, Time: 1e12},
		"finite":                        {To: 1000, MotorRise: math.Inf(1)},
		"a metre or more":               {To: math.NaN()},
	} {
		_, err := optimizer.Plan(body, request)
		Refused(t, err, says)
		_, err = optimizer.PlanCard(body, request, 30)
		Refused(t, err, says)
		if request.Time == 0 {
			_, err = optimizer.Heaviest(body, request, 0)
			Refused(t, err, says)
		}
	}
	_, err := optimizer.PlanCard(body, optimizer.Request{To: 1000}, math.NaN())
	Refused(t, err, "finite")

	body.Resistance.A = math.NaN()
	if _, err := optimizer.Plan(body, optimizer.Request{To: 1000}); !errors.Is(err, replay.ErrDiverged) {
		t.Errorf("with a resistance of NaN the error is %v", err)
	}
}
