package optimizer_test

import (
	"errors"
	"fmt"
	"math"
	"testing"

	. "github.com/drawbar-rail/drawbar/internal/testkit/fixture"
	"github.com/drawbar-rail/drawbar/internal/testkit/refdata"
	"github.com/drawbar-rail/drawbar/optimizer"
	"github.com/drawbar-rail/drawbar/train"
)

func TestLevelRunHasTheFourRegimes(t *testing.T) {
	body := Body(t, Unit, Level)
	plan := Must(optimizer.Plan(body, optimizer.Request{To: 20000, Time: 1200}))(t)
	var regimes []optimizer.Regime
	var hold, brake float64
	for i, p := range plan[:len(plan)-2] {
		lasting := plan[i+1].Regime == p.Regime && plan[i+2].Regime == p.Regime
		if n := len(regimes); lasting && (n == 0 || regimes[n-1] != p.Regime) {
			regimes = append(regimes, p.Regime)
		}
		switch p.Regime {
		case optimizer.Hold:
			hold = max(hold, p.Speed)
		case optimizer.Brake:
			brake = max(brake, p.Speed)
		}
	}
	if fmt.Sprint(regimes) != "[power hold coast brake]" {
		t.Fatalf("the regimes are %v", regimes)
	}
	// On level track the maximum principle puts the start of braking at V²·r′(V)/(r(V) + V·r′(V)),
	// where V is the speed that is held and r the running resistance.
	r := body.Resistance
	slope := r.B + 2*r.C*hold
	Within(t, "speed at which braking starts", brake, hold*hold*slope/(r.At(hold)+hold*slope), 0.02)
}

func TestFastestRunOfConstantForce(t *testing.T) {
	body := Body(t, `{max_deceleration_m_s2: 0.25, vehicles: [{type: u}],
		types: {u: {mass_t: 100, length_m: 0, resistance: {},
		traction: {max_force_kn: 50, max_power_kw: 99999}}}}`, Level)
	top := 120 * train.KMH
	plan := Must(optimizer.Plan(body, optimizer.Request{To: 20000}))(t)
	// Starting at 0.5 m/s² and stopping at 0.25 m/s² each lose v/2a against running at the top speed v.
	Near(t, "time", plan.Time(), 20000/top+top/2/0.5+top/2/0.25, 0.01)
}

func TestFallingPostsEqualTheMirroredLine(t *testing.T) {
	rising := Body(t, Freight, `{end_m: 9000,
		speed_limits: [{from_m: 0, kmh: 80}, {from_m: 5000, kmh: 40}, {from_m: 5500, kmh: 70}],
		gradients: [{from_m: 0, permille: 5}, {from_m: 3000, permille: -8}],
		curves: [{from_m: 1000, to_m: 1500, radius_m: 400}]}`)
	mirrored := Route(t, `{end_m: 9000,
		speed_limits: [{from_m: 0, kmh: 70}, {from_m: 3500, kmh: 40}, {from_m: 4000, kmh: 80}],
		gradients: [{from_m: 0, permille: 8}, {from_m: 6000, permille: -5}],
		curves: [{from_m: 7500, to_m: 8000, radius_m: 400}]}`)
	falling := train.NewBody(rising.Consist, train.NewTrack(mirrored, train.Falling))
	a := Must(optimizer.Plan(rising, optimizer.Request{To: 9000, Time: 800}))(t)
	b := Must(optimizer.Plan(falling, optimizer.Request{From: -9000, Time: 800}))(t)
	Within(t, "energy", b.Work(falling).Traction, a.Work(rising).Traction, 1e-6)
}

func TestSteepGrades(t *testing.T) {
	line := func(rampEnd float64) string {
		return fmt.Sprintf(`{end_m: 20000, speed_limits: [{from_m: 0, kmh: 80}],
			gradients: [{from_m: 0, permille: 0}, {from_m: 8000, permille: 40}, {from_m: %g, permille: 0}]}`, rampEnd)
	}
	short := Body(t, Freight, line(8700))
	plan := Must(optimizer.Plan(short, optimizer.Request{To: 20000, Time: 2500}))(t)
	Near(t, "a ramp taken on momentum", plan.Time(), 2500, 0.1)

	_, err := optimizer.Plan(Body(t, Freight, line(15000)), optimizer.Request{To: 20000})
	var stall *optimizer.StallError
	if !errors.As(err, &stall) || stall.Position < 8500 || stall.Position > 11000 {
		t.Fatalf("got %v", err)
	}
	Within(t, "force needed", stall.Needed, short.Consist.Mass()*train.Gravity*0.04+short.Resistance.A, 0.01)
	Within(t, "force available", stall.Available, 2*632e3, 1e-6) // two ES44DCs of 632 kN
}

func TestImpossibleRequestsAreRefused(t *testing.T) {
	body := Body(t, Unit, Level)
	for says, request := range map[string]optimizer.Request{
		"below the fastest possible":      {To: 20000, Time: 500},
		"too fast to brake in time":       {To: 200, EntrySpeed: 30},
		"above the limit of 120 km/h":     {To: 20000, EntrySpeed: 40},
		"cannot reach 108 km/h":           {To: 200, ExitSpeed: 30},
		"a metre or more":                 {From: 5, To: 5},
		"takes as long as 1000 s without": {To: 800, EntrySpeed: 30, ExitSpeed: 30, Time: 1000},
	} {
		_, err := optimizer.Plan(body, request)
		Refused(t, err, says)
	}
}

func TestLongRoutesAndShortDescentsAreOnTime(t *testing.T) {
	long := &train.Route{End: 1500 * train.Kilometre, SpeedLimits: []train.SpeedLimit{{Speed: 90 * train.KMH}}}
	for x := 0.0; x < long.End; x += 1700 {
		long.Gradients = append(long.Gradients, train.Gradient{From: x, Slope: 0.008 * math.Sin(x)})
	}
	for _, consist := range []string{Freight, Unit} {
		if !testing.Short() {
			body := train.NewBody(Train(t, consist), train.NewTrack(long, train.Rising))
			request := withMargin(t, body, 0, long.End, 0.1)
			Near(t, "1,500 km", Must(optimizer.Plan(body, request))(t).Time(), request.Time, 1)
		}
		for _, permille := range []int{3, 10, 25} {
			body := Body(t, consist, fmt.Sprintf(`{end_m: 2000, speed_limits: [{from_m: 0, kmh: 60}],
				gradients: [{from_m: 0, permille: -%d}]}`, permille))
			request := withMargin(t, body, 0, 2000, 0.5)
			Near(t, "a descent", Must(optimizer.Plan(body, request))(t).Time(), request.Time, 1)
			Near(t, "its card", Must(optimizer.PlanCard(body, request, 20))(t).Run.Time(), request.Time, 5)
		}
	}
}

// With a = 0.6 − 0.01·v, a stop from 30 m/s takes ∫dv/a = 100·ln 2 s, over 100·(60·ln 2 − 30) m.
func TestBrakingMayDependOnSpeed(t *testing.T) {
	body := Body(t, "max_speed_kmh: 108\ndeceleration_by_speed: [[0, 0.6], [108, 0.3]]"+Unit, Level)
	plan := Must(optimizer.Plan(body, optimizer.Request{To: 2000, EntrySpeed: 30}))(t)
	Within(t, "time", plan.Time(), 100*math.Ln2+(2000-100*(60*math.Ln2-30))/30, 0.005)
	Near(t, "a slower run", Must(optimizer.Plan(body, optimizer.Request{To: 9000, Time: 500}))(t).Time(), 500, 1)
}

func BenchmarkPlan(b *testing.B) {
	route := refdata.Route(b, "ttobench/routes/CH_Fribourg_Bern.json")
	body := train.NewBody(refdata.Train(b, "ttobench/train.json"), train.NewTrack(route, train.Rising))
	for b.Loop() {
		Must(optimizer.Plan(body, optimizer.Request{To: route.End, EntrySpeed: 1, ExitSpeed: 1, Time: 1257}))(b)
	}
}
