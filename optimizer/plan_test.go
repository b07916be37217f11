package optimizer_test

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"sort"
	"testing"

	"pgregory.net/rapid"

	. "github.com/drawbar-rail/drawbar/internal/testkit/fixture"
	"github.com/drawbar-rail/drawbar/internal/testkit/refdata"
	"github.com/drawbar-rail/drawbar/optimizer"
	"github.com/drawbar-rail/drawbar/train"
)

func TestMain(m *testing.M) {
	Seed()
	m.Run()
}

// audit works time and source energy out again from the points of a plan for a point mass on a straight line,
// without the product's model, and checks every limit on the way.
func audit(t Reporter, route *train.Route, consist *train.Consist, plan optimizer.Trajectory) (time, energy float64) {
	t.Helper()
	const rounding = 1 + 1e-4
	v := consist.Vehicles[0]
	most := func(d *train.Drive, speed float64) float64 {
		if d == nil {
			return 0
		}
		return min(d.MaxForce, d.MaxPower/speed)
	}
	for i := 1; i < len(plan); i++ {
		a, b := plan[i-1], plan[i]
		length, middle, mean := b.Along-a.Along, (a.Along+b.Along)/2, (a.Speed+b.Speed)/2
		slope := route.Gradients[sort.Search(len(route.Gradients), func(i int) bool { return route.Gradients[i].From > middle })-1].Slope
		limit := route.SpeedLimits[sort.Search(len(route.SpeedLimits), func(i int) bool { return route.SpeedLimits[i].From > middle })-1].Speed
		if consist.MaxSpeed > 0 {
			limit = min(limit, consist.MaxSpeed)
		}
		acceleration := (b.Speed*b.Speed - a.Speed*a.Speed) / 2 / length
		force := v.Mass*(v.RotatingMassFactor*acceleration+9.81*slope) + v.Resistance.A + v.Resistance.B*mean + v.Resistance.C*(a.Speed*a.Speed+b.Speed*b.Speed)/2
		if top := max(a.Speed, b.Speed); top > limit*rounding || force > most(v.Traction, top)*rounding ||
			-force > (v.BrakeForce+most(v.DynamicBrake, mean))*rounding || -acceleration > consist.MaxDeceleration*rounding {
			t.Errorf("a limit is broken at %.1f m: %.2f m/s, %.0f N, %.3f m/s²", middle, top, force, acceleration)
			return time, energy
		}
		if time += length / mean; force > 0 {
			energy += force * length / v.Traction.Efficiency
		} else if v.DynamicBrake != nil {
			energy -= min(-force, most(v.DynamicBrake, mean)) * length * v.DynamicBrake.Efficiency
		}
	}
	Near(t, "time on the plan's own clock", plan.Time(), time, 1e-6)
	return time, energy
}

func TestAgainstAnotherOptimizer(t *testing.T) {
	worstTime, lowest, highest := 0.0, math.Inf(1), math.Inf(-1)
	for _, row := range refdata.Rows(t, "ttobench/ms-eetc.csv") {
		t.Run(row["route"]+" "+row["train"]+" "+row["run"], func(t *testing.T) {
			route, consist := refdata.Route(t, "ttobench/routes/"+row["route"]+".json"), refdata.Train(t, "ttobench/"+row["train"]+".json")
			body := train.NewBody(consist, train.NewTrack(route, train.Rising))
			request := optimizer.Request{To: route.End, EntrySpeed: 1, ExitSpeed: 1}
			if row["run"] != "min" {
				request.Time = row.Number("run_time_s")
			}
			plan := Must(optimizer.Plan(body, request))(t)
			time, energy := audit(t, route, consist, plan)
			Near(t, "arrival", time, row.Number("run_time_s"), 1)
			Within(t, "energy as reported", body.SourceEnergy(plan.Work(body), time), energy, 1e-4)
			worstTime = max(worstTime, math.Abs(time-row.Number("run_time_s")))
			if request.Time > 0 {
				excess := energy/train.KWh/row.Number("energy_kwh") - 1
				if lowest, highest = min(lowest, excess), max(highest, excess); excess > 0.001 {
					t.Errorf("the energy is %.2f %% above the peer's", 100*excess)
				}
			}
		})
	}
	t.Logf("arrival within %.2f s; energy from %+.3f %% to %+.3f %%", worstTime, 100*lowest, 100*highest)
}

func randomLine(rt *rapid.T, steepest float64) *train.Route {
	route := &train.Route{}
	for range rapid.IntRange(1, 25).Draw(rt, "pieces") {
		route.Gradients = append(route.Gradients, train.Gradient{From: route.End, Slope: float64(rapid.IntRange(-10, 10).Draw(rt, "slope")) * steepest / 10})
		if route.End == 0 || rapid.IntRange(0, 3).Draw(rt, "new limit") == 0 {
			route.SpeedLimits = append(route.SpeedLimits, train.SpeedLimit{From: route.End, Speed: float64(rapid.IntRange(2, 14).Draw(rt, "limit")) * 10 * train.KMH})
		}
		route.End += float64(rapid.IntRange(50, 3000).Draw(rt, "length"))
	}
	return route
}

func TestEveryTimeIsMetAndEnergyNeverRises(t *testing.T) {
	if testing.Short() {
		t.Skip("it takes a few seconds")
	}
	trains := []*train.Consist{Train(t, Unit), Train(t, Freight), Train(t, `vehicles: [{type: vl10}, {type: gondola, count: 30, mass_t: 80}]`)}
	rapid.Check(t, func(rt *rapid.T) {
		kind := rapid.IntRange(0, len(trains)-1).Draw(rt, "train")
		route := randomLine(rt, []float64{0.03, 0.012, 0.012}[kind])
		body := train.NewBody(trains[kind], train.NewTrack(route, train.Rising))
		fastest, err := optimizer.Plan(body, optimizer.Request{To: route.End})
		if err != nil {
			rt.Fatal(err)
		}
		before := body.SourceEnergy(fastest.Work(body), 0)
		scale := fastest.Work(body).Traction + fastest.Work(body).Braking()
		for _, spare := range []float64{0.001, 0.04, 0.3, 2} {
			time := fastest.Time() * (1 + spare)
			plan, err := optimizer.Plan(body, optimizer.Request{To: route.End, Time: time})
			if err != nil {
				rt.Fatalf("with %g spare: %v", spare, err)
			}
			Near(rt, "arrival", plan.Time(), time, 0.1)
			if kind == 0 {
				audit(rt, route, trains[kind], plan)
			}
			// Where the dynamic brake fades at low speed, a slower run can return less.
			energy := body.SourceEnergy(plan.Work(body), 0)
			if energy > before+1e-3*scale && (kind != 2 || spare < 1) {
				rt.Errorf("with %g spare the energy rises from %g to %g", spare, before, energy)
			}
			before = energy
		}
	})
}

func TestLevelRunHasTheFourRegimes(t *testing.T) {
	body := Body(t, Unit, Level)
	plan := Must(optimizer.Plan(body, optimizer.Request{To: 20000, Time: 1200}))(t)
	var regimes []optimizer.Regime
	var hold, brake float64
	for i, p := range plan[:len(plan)-2] {
		lasting := !slices.ContainsFunc(plan[i:i+3], func(next optimizer.Point) bool { return next.Regime != p.Regime })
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
	// On level track the maximum principle puts the start of braking at V²·r′(V)/(r(V) + V·r′(V)).
	r := body.Resistance
	slope := r.B + 2*r.C*hold
	Within(t, "speed at which braking starts", brake, hold*hold*slope/(r.At(hold)+hold*slope), 0.02)
}

func TestFastestRunOfConstantForce(t *testing.T) {
	body := Body(t, `{max_deceleration_m_s2: 0.25, vehicles: [{type: u}],
		types: {u: {mass_t: 100, length_m: 0, resistance: {}, traction: {max_force_kn: 50, max_power_kw: 99999}}}}`, Level)
	top := 120 * train.KMH
	Near(t, "time", Must(optimizer.Plan(body, optimizer.Request{To: 20000}))(t).Time(), 20000/top+top/2/0.5+top/2/0.25, 0.01)
}

func TestFallingPostsEqualTheMirroredLine(t *testing.T) {
	rising := Body(t, Freight, `{end_m: 9000, speed_limits: [{from_m: 0, kmh: 80}, {from_m: 5000, kmh: 40}, {from_m: 5500, kmh: 70}],
		gradients: [{from_m: 0, permille: 5}, {from_m: 3000, permille: -8}], curves: [{from_m: 1000, to_m: 1500, radius_m: 400}]}`)
	mirrored := Route(t, `{end_m: 9000, speed_limits: [{from_m: 0, kmh: 70}, {from_m: 3500, kmh: 40}, {from_m: 4000, kmh: 80}],
		gradients: [{from_m: 0, permille: 8}, {from_m: 6000, permille: -5}], curves: [{from_m: 7500, to_m: 8000, radius_m: 400}]}`)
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
	Near(t, "a ramp taken on momentum", Must(optimizer.Plan(short, optimizer.Request{To: 20000, Time: 2500}))(t).Time(), 2500, 0.1)

	_, err := optimizer.Plan(Body(t, Freight, line(15000)), optimizer.Request{To: 20000})
	var stall *optimizer.StallError
	if !errors.As(err, &stall) || stall.Position < 8500 || stall.Position > 11000 {
		t.Fatalf("got %v", err)
	}
	Within(t, "force needed", stall.Needed, short.Consist.Mass()*train.Gravity*0.04+short.Resistance.A, 0.01)
	Within(t, "force available", stall.Available, 2*632e3, 1e-6)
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

func BenchmarkPlan(b *testing.B) {
	route := refdata.Route(b, "ttobench/routes/CH_Fribourg_Bern.json")
	body := train.NewBody(refdata.Train(b, "ttobench/train.json"), train.NewTrack(route, train.Rising))
	for b.Loop() {
		Must(optimizer.Plan(body, optimizer.Request{To: route.End, EntrySpeed: 1, ExitSpeed: 1, Time: 1257}))(b)
	}
}
