package replay_test

import (
	"cmp"
	"os"
	"slices"
	"testing"

	. "github.com/drawbar-rail/drawbar/internal/testkit/fixture"
	"github.com/drawbar-rail/drawbar/replay"
	"github.com/drawbar-rail/drawbar/train"
)

const (
	worn    = "coupler: {slack_mm: 70}\nvehicles: [{type: es44dc, count: 3, traction: {lag_s: 1}, dynamic_brake: {lag_s: 1}}, "
	loads   = worn + "{type: hopper, count: 80, mass_t: 100}]"
	mixed   = worn + "{type: hopper, count: 20}, {type: hopper, count: 60, mass_t: 100}]"
	pushed  = worn + "{type: hopper, count: 80, mass_t: 100}, {type: es44dc, count: 2}]"
	crest   = `{end_m: 20000, speed_limits: [{from_m: 0, kmh: 120}], gradients: [{from_m: 0, permille: 1}, {from_m: 5100, permille: -2}]}`
	sag     = `{end_m: 20000, speed_limits: [{from_m: 0, kmh: 120}], gradients: [{from_m: 0, permille: -12}, {from_m: 5300, permille: 12}]}`
	summit  = `{end_m: 20000, speed_limits: [{from_m: 0, kmh: 120}], gradients: [{from_m: 0, permille: 8}, {from_m: 5300, permille: -14}]}`
	winding = `{end_m: 20000, speed_limits: [{from_m: 0, kmh: 120}], gradients: [{from_m: 0, permille: 0}], curves: [{from_m: 5020, to_m: 5320, radius_m: -120}]}`
)

func hardest(t *testing.T, r *replay.Result, kind replay.Kind) replay.Finding {
	t.Helper()
	found := slices.DeleteFunc(slices.Clone(r.Findings), func(f replay.Finding) bool { return f.Kind != kind })
	if len(found) == 0 {
		t.Fatalf("no %s among %+v", kind, r.Findings)
	}
	return slices.MaxFunc(found, func(a, b replay.Finding) int { return cmp.Compare(a.Force, b.Force) })
}

// Each case does one thing wrong. The replay of its log must name that, as the simulation does.
func TestEachImpactNamesItsCause(t *testing.T) {
	for cause, c := range map[replay.Cause]struct {
		train, route string
		kmh          float64
		kind         replay.Kind
		moves        []move
	}{
		replay.ThrottleOff:          {loads, Level, 20, replay.RunIn, []move{notch(0, 8), notch(40, 0)}},
		replay.ThrottleOffOverCrest: {loads, crest, 20, replay.RunIn, []move{notch(0, 8), notch(40, 0)}},
		replay.DynamicBrakeTooSoon:  {loads, Level, 50, replay.RunIn, []move{notch(0, 4), notch(40, 0), notch(43, -8)}},
		replay.DynamicBrakeTooFast:  {loads, Level, 50, replay.RunIn, []move{notch(0, 1), notch(25, 0), notch(40, -8)}},
		replay.DynamicBrakeOff:      {loads, Level, 50, replay.RunOut, []move{notch(0, -8), notch(40, 0)}},
		replay.PowerTooFast:         {loads, Level, 30, replay.RunOut, []move{notch(0, -1), notch(25, 0), notch(40, 8)}},
		replay.HardStart:            {loads, Level, 0, replay.RunOut, []move{notch(3, 8)}},
		replay.RemoteOutOfStep:      {pushed, Level, 40, replay.RunIn, []move{{0, replay.Handles{Notch: 1, Remotes: []float64{0}}}, {40, replay.Handles{Notch: 1, Remotes: []float64{8}}}}},
		replay.AirBrakeApplied:      {loads, Level, 70, replay.RunIn, []move{notch(0, 1), fullService(40)}},
		replay.EmergencyBrake:       {loads, Level, 70, replay.RunIn, []move{notch(0, 1), {40, replay.Handles{Emergency: true}}}},
		replay.LocomotiveBrake:      {loads, Level, 50, replay.RunIn, []move{notch(0, 1), {40, replay.Handles{LocomotiveBrake: 1}}}},
		replay.ReleaseAtLowSpeed:    {loads, Level, 70, replay.RunOut, []move{{10, replay.Handles{Brake: 0.5}}, notch(70, 0)}},
		replay.Sag:                  {loads, sag, 60, replay.RunIn, []move{notch(0, 1)}},
		replay.Crest:                {loads, summit, 70, replay.RunOut, []move{notch(0, -1)}},
	} {
		t.Run(string(cause), func(t *testing.T) {
			options := replay.Options{StartSpeed: c.kmh * train.KMH, ImpactThreshold: 100e3}
			truth := rolledWith(t, c.train, c.route, 110, moves(c.moves...), options)
			cylinder := truth.Log.Channels[train.BrakeCylinder]
			log := recorded(truth.Log)
			log.Channels[train.BrakeCylinder] = cylinder
			for _, r := range []*replay.Result{truth, Must(replay.Replay(log, Route(t, c.route), Train(t, c.train), options))(t)} {
				if f := hardest(t, r, c.kind); f.Cause != cause {
					t.Errorf("%+v", f)
				}
			}
		})
	}
}

func TestAWaveIsTracedFromWhereItBegan(t *testing.T) {
	r := rolled(t, loads, Level, 50, 80, moves(notch(0, 4), notch(20, -8)))
	f := hardest(t, r, replay.RunIn)
	if f.Wave.From > 4 || f.Wave.To < 75 || f.Wave.Start < 20 || f.Wave.Start > 23 {
		t.Errorf("from the lead: %+v", f.Wave)
	}
	Within(t, "its speed", f.Wave.Speed, 16*float64(f.Coupler-f.Wave.From)/(f.Time-f.Wave.Start), 0.15)

	r = rolled(t, pushed, Level, 40, 80, moves(move{0, replay.Handles{Notch: 1, Remotes: []float64{0}}}, move{20, replay.Handles{Notch: 1, Remotes: []float64{8}}}))
	if w := hardest(t, r, replay.RunIn).Wave; w.From < 80 || w.To > 40 {
		t.Errorf("from the rear: %+v", w)
	}
}

func TestEmptiesAheadOfLoadsAreSqueezed(t *testing.T) {
	r := rolled(t, mixed, Level, 50, 60, moves(notch(0, 1), notch(20, -3)))
	f := hardest(t, r, replay.RunIn)
	if limit := f.Exposure.Limit; limit.Hazard != train.SqueezeOut || limit.Vehicle < 3 || limit.Vehicle > 22 || f.Severity() != replay.Severe ||
		!slices.Contains(f.Factors, replay.EmptiesAheadOfLoads) || slices.ContainsFunc(r.Findings, func(f replay.Finding) bool { return f.Kind == replay.OverLimit }) {
		t.Errorf("%+v", r.Findings)
	}
	Near(t, "where the wagon was", f.Exposure.Along, f.Along-float64(3*22+(f.Exposure.Limit.Vehicle-3)*16), 200)
	if f := hardest(t, rolled(t, loads, Level, 50, 60, moves(notch(0, 4), notch(20, -8))), replay.RunIn); f.Exposure.Limit.Hazard != train.CouplerStrength {
		t.Errorf("with loads alone: %+v", f)
	}
}

func TestASteadyPullStringlinesOnlyInTheCurve(t *testing.T) {
	if r := rolled(t, mixed, Level, 10, 100, moves(notch(0, 7))); len(r.Findings) > 0 {
		t.Errorf("on the straight: %+v", r.Findings)
	}
	truth := rolled(t, mixed, winding, 10, 100, moves(notch(0, 7)))
	r := Must(replay.Replay(recorded(truth.Log), Route(t, winding), Train(t, mixed), replay.Options{}))(t)
	f := hardest(t, r, replay.OverLimit)
	if len(r.Findings) != 1 || f.Exposure.Limit.Hazard != train.Stringlining || f.Cause != replay.HighPower || !f.Draft || f.Low >= f.Force || f.High <= f.Force {
		t.Errorf("%+v", r.Findings)
	}
	Within(t, "the limit, 0.4·m·g·R/l", f.Exposure.Limit.Force, 0.4*24e3*9.81*120/16, 1e-6)
	Near(t, "where the wagon was", f.Exposure.Along, 5170, 150+16)
}

func TestMakeUpIsCheckedBeforeDeparture(t *testing.T) {
	const rigid = `
force_limits: {rules: [{hazard: coupler-strength, draft_kn: 500, buff_kn: 9000}]}
types: {car: {mass_t: 100, length_m: 15, resistance: {}}}
vehicles: [{type: car, traction: {max_force_kn: 800, max_power_kw: 99999}}, {type: car, count: 18}, {type: car, brake: {cut_out: true}}]`
	m := Must(replay.CheckMakeUp(Train(t, rigid), 0))(t)
	if power := m.Trials[0]; len(m.Trials) != 3 || power.Worst.Coupler != 1 || power.SafeNotch != 5 || m.EmptyAhead >= 0 || !slices.Equal(m.CutOut, []int{19}) {
		t.Errorf("%+v", m)
	}
	Within(t, "full power", m.Trials[0].Worst.Force, 800e3*19/20, 0.005)

	if m := Must(replay.CheckMakeUp(Train(t, mixed), 0))(t); m.EmptyAhead != 3 || m.LoadsBehind != 6000e3 || m.Trials[1].Worst.Limit.Hazard != train.SqueezeOut {
		t.Errorf("empties ahead: %+v", m)
	}
	if m := Must(replay.CheckMakeUp(Train(t, worn+"{type: hopper, count: 60, mass_t: 100}, {type: hopper, count: 20}]"), 0))(t); m.EmptyAhead >= 0 {
		t.Errorf("empties behind: %+v", m)
	}
}

// The published cases leave too much unsaid for their figures to be expected, so these check only what the paper says in words.
func TestThePublishedCases(t *testing.T) {
	const tonneForce = 9810
	file := func(name string) string { return string(Must(os.ReadFile("../examples/" + name))(t)) }
	run := func(route, consist string, start float64, options replay.Options, driver replay.Driver) *replay.Result {
		return Must(replay.Simulate(driver, train.NewTrack(Route(t, file(route)), train.Rising), Train(t, file(consist)), start, options))(t)
	}
	r := run("coasting-route.yaml", "coasting-train.yaml", 137800, replay.Options{StartSpeed: 50 * train.KMH, ImpactThreshold: 100e3}, moves(notch(0, 5), notch(60, 0)))
	f := hardest(t, r, replay.RunIn)
	t.Logf("coasting: %.1f tf at coupler 1, %.1f tf at coupler 23; %+v", r.Couplers[0].Buff/tonneForce, r.Couplers[22].Buff/tonneForce, f)
	if f.Cause != replay.ThrottleOff || r.Couplers[22].Buff < r.Couplers[0].Buff {
		t.Error("the run-in must come of going over to coasting, and grow along the train")
	}

	var heavy []move
	for n := 1.0; n <= 8; n++ {
		heavy = append(heavy, notch(15*n*min(n-1, 1), n))
	}
	for n := 1.0; n <= 8; n++ {
		heavy = append(heavy, notch(595+5*n, 8-n))
	}
	driver := moves(append(heavy, move{1020, replay.Handles{Brake: 0.4}}, fullService(1040))...)
	head := run("route.yaml", "12000t-head.yaml", 2400, replay.Options{}, driver).Totals().Peaks
	spread := run("route.yaml", "12000t-distributed.yaml", 2400, replay.Options{}, driver).Totals().Peaks
	if t.Logf("12,000 t: %+v at the head, %+v distributed", head, spread); spread.Draft > 0.7*head.Draft || spread.Buff > head.Buff {
		t.Error("a locomotive in mid-train must lessen the forces")
	}
}
