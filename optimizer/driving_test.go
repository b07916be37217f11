package optimizer_test

import (
	"fmt"
	"math"
	"slices"
	"testing"

	"github.com/drawbar-rail/drawbar/examples"
	. "github.com/drawbar-rail/drawbar/internal/testkit/fixture"
	"github.com/drawbar-rail/drawbar/optimizer"
	"github.com/drawbar-rail/drawbar/replay"
	"github.com/drawbar-rail/drawbar/train"
)

const (
	gently = `max_speed_kmh: 80, max_deceleration_m_s2: 0.2, air_brake: "1520"`
	vl8    = `{` + gently + `, vehicles: [{type: vl8}, {type: gondola, count: 50, mass_t: 65}]}`
	diesel = `{` + gently + `, vehicles: [{type: 2te116-positions}, {type: gondola, count: 40, mass_t: 80}]}`
)

func withMargin(t testing.TB, body *train.Body, from, to, margin float64) optimizer.Request {
	request := optimizer.Request{From: from, To: to}
	request.Time = Must(optimizer.Plan(body, request))(t).Time() * (1 + margin)
	return request
}

func climb(permille, km float64) string {
	return fmt.Sprintf(`{end_m: %g, speed_limits: [{from_m: 0, kmh: 80}], gradients: [{from_m: 0, permille: 0}, {from_m: 4000, permille: %g}, {from_m: %g, permille: 0}]}`,
		km*1000+10000, permille, km*1000+4000)
}

func topOverspeed(r *replay.Result) (most float64) {
	for _, p := range r.Runs[0] {
		most = max(most, (p.Speed-r.Body.Limit(p.Along))/train.KMH)
	}
	return most
}

func TestCardsKeepTheTimetable(t *testing.T) {
	for name, consist := range map[string]string{"VL8": vl8, "2TE116": diesel, "ES44": Freight, "VL10": string(examples.Train)} {
		for line, route := range map[string]string{"example": string(examples.Route), "rolling": Rolling} {
			for _, margin := range []float64{0.04, 0.12, 0.3} {
				t.Run(fmt.Sprint(name, line, margin), func(t *testing.T) {
					if testing.Short() && margin != 0.12 {
						t.Skip("slow")
					}
					body := Body(t, consist, route)
					request := withMargin(t, body, 1500, body.Track.End()-500, margin)
					card, plan := Must(optimizer.PlanCard(body, request, 30))(t), Must(optimizer.Plan(body, request))(t)
					simulated := Must(card.Replay(body))(t)
					t.Logf("%d instructions, %+.1f s, energy %+.1f %%; simulated %+.0f s, overspeed %.1f", len(card.Instructions), card.Run.Time()-request.Time,
						100*(card.Run.Energy(body)/plan.Energy(body)-1), simulated.Duration-request.Time, topOverspeed(simulated))
					Near(t, "time", card.Run.Time(), request.Time, 5)
					Within(t, "energy", card.Run.Energy(body), plan.Energy(body), 0.04)
					Within(t, "time in the coupler model", simulated.Duration, request.Time, 0.02)
					Near(t, "overspeed in the coupler model", topOverspeed(simulated), 0, 3)
					for i, in := range card.Instructions[1:] {
						if held := card.Run[in.Point].Time - card.Run[card.Instructions[i].Point].Time; held < 30 {
							t.Errorf("instruction %d is held for %.0f s", i, held)
						}
					}
				})
			}
		}
	}
}

func TestHeatingChangesThePlanOnlyWhereItMust(t *testing.T) {
	tolerant := `{` + gently + `, vehicles: [{type: vl8, traction: {heating: {limit_k: 900}}}, {type: gondola, count: 50, mass_t: 65}]}`
	for permille, binds := range map[float64]bool{5: false, 10: true} {
		body, free := Body(t, vl8, climb(permille, 18)), Body(t, tolerant, climb(permille, 18))
		request := withMargin(t, body, 0, 28000, 0.03)
		plan, heedless := Must(optimizer.Plan(body, request))(t), Must(optimizer.Plan(free, request))(t)
		card := Must(optimizer.PlanCard(body, request, 30))(t)
		kept, ignored := optimizer.HeatOf(body, plan, 0).Peak, optimizer.HeatOf(body, heedless, 0).Peak
		soonest, flatOut := withMargin(t, body, 0, 28000, 0).Time, Must(optimizer.Plan(free, optimizer.Request{To: 28000}))(t)
		t.Logf("%g per mille: plan %.1f K, card %.1f K and %+.0f s, heedless %.1f K; fastest %.0f s, heedless %.0f s at %.0f K", permille, kept, card.Heat.Peak,
			card.Run.Time()-request.Time, ignored, soonest, flatOut.Time(), optimizer.HeatOf(body, flatOut, 0).Peak)
		if max(kept, card.Heat.Peak) > 120 || (ignored > 120) != binds || (soonest > flatOut.Time()+1) != binds {
			t.Error("the limit of 120 K does not bind as it should")
		}
		Near(t, "the plan's time", plan.Time(), request.Time, 1)
		Near(t, "the card's time", card.Run.Time(), request.Time, 5)
	}
	_, err := optimizer.Plan(Body(t, vl8, climb(11, 60)), optimizer.Request{To: 70000, Time: 6000})
	Refused(t, err, "motors")
}

func TestNoPowerIsTakenInANeutralSection(t *testing.T) {
	body := Body(t, vl8, Level[:len(Level)-1]+`, neutral_sections: [{from_m: 1000, to_m: 1300}]}`)
	request := withMargin(t, body, 0, 20000, 0.05)
	for _, run := range []optimizer.Trajectory{Must(optimizer.Plan(body, request))(t), Must(optimizer.PlanCard(body, request, 30))(t).Run} {
		if entry, exit := run.At(1000), run.At(1328); exit.Speed >= entry.Speed || run.At(1500).Speed <= exit.Speed {
			t.Errorf("the speed goes from %.2f to %.2f m/s", entry.Speed, exit.Speed)
		}
	}
}

func TestCorrectionMakesAPlanSafe(t *testing.T) {
	const heavy = `{` + gently + `, force_limits: "1520", vehicles: [{type: vl10, count: 3}, {type: gondola, count: 90, mass_t: 88}]}`
	body := Body(t, heavy, Rolling)
	first, safest, err := optimizer.PlanSafely(body, withMargin(t, body, 1500, 19500, 0.1))
	if err != nil {
		t.Fatal(err)
	}
	draft := func(trial *optimizer.Trial) float64 {
		return trial.Replay.Totals().Peaks.Draft / train.Tonne / train.Gravity
	}
	t.Logf("%.0f tf before and %.0f after, %+.0f s", draft(first), draft(safest), safest.Replay.Duration-first.Replay.Duration)
	if draft(first) <= 130 || draft(safest) > 130 || len(safest.Breaches) > 0 {
		t.Error("130 tf should be passed before correction, and not after")
	}
	// 7,920 t on 18 per mille hang on the first coupler with more than its limit, however they are driven.
	_, safest, err = optimizer.PlanSafely(Body(t, heavy, climb(18, 9)), optimizer.Request{From: 1500, To: 16000})
	if err != nil || !slices.ContainsFunc(safest.Breaches, func(f replay.Finding) bool { return f.Along > 4000 && f.Along < 14000 }) {
		t.Errorf("no breach is left on the climb: %v", err)
	}
}

func TestAutomaticDriverIsPunctualAcrossMasses(t *testing.T) {
	if testing.Short() {
		t.Skip("slow")
	}
	var laws []optimizer.Law
	for _, gains := range [][2]float64{{10, 0.4}, {20, 0.4}, {20, 1}, {40, 1}} {
		laws = append(laws, optimizer.Law{TimeGain: gains[0] / 60, SpeedGain: gains[1] / train.KMH, DeadBand: 1, LeastNotch: 4})
	}
	for _, route := range []string{string(examples.Route), Rolling, Level} {
		for _, margin := range []float64{0.08, 0.25} {
			var loads []optimizer.Load
			usual := Body(t, diesel, route)
			for _, tonnes := range []float64{2400, 3200, 4000} {
				loads = append(loads, optimizer.Load{Body: train.NewBody(usual.Consist.Hauling(tonnes*train.Tonne), usual.Track), Weight: 1})
			}
			request := withMargin(t, loads[2].Body, 1500, usual.Track.End()-500, margin)
			best := Must(optimizer.TuneAutomatic(loads, request, laws, 18))(t)[0]
			least := Must(optimizer.Plan(usual, request))(t).Energy(usual)
			t.Logf("%s +%g: within %.0f s, %d changes, %+.1f %% fuel", usual.Track.Route.Name, margin, best.Error, best.Runs[1].Changes, 100*(best.Runs[1].Energy/least-1))
			for _, run := range best.Runs {
				end := run.States[len(run.States)-1]
				Near(t, "arrival", end.Time, request.Time, 18)
				Near(t, "place", end.Along, request.To, 2)
				for i, uneconomic := 1, 0; i < len(run.Notches); i++ {
					if uneconomic++; run.Notches[i] == 0 || run.Notches[i] >= 4 {
						uneconomic = 0
					}
					if math.Abs(float64(run.Notches[i]-run.Notches[i-1])) > 1 || uneconomic > 10 {
						t.Fatalf("notches %v jump, or linger below the least", run.Notches[max(i-10, 0):i+1])
					}
				}
			}
		}
	}
}

func TestAutomaticDriverEntersASlowLimitOnADescent(t *testing.T) {
	const descent = `{end_m: 9000, gradients: [{from_m: 0, permille: 0}, {from_m: 1500, permille: -20}, {from_m: 7000, permille: 0}],
speed_limits: [{from_m: 0, kmh: 60}, {from_m: 4500, kmh: 20}, {from_m: 6000, kmh: 60}]}`
	for name, consist := range map[string]string{
		"dynamic brake": `{max_deceleration_m_s2: 0.2, vehicles: [{type: es44dc, count: 2}, {type: hopper, count: 25, mass_t: 90}]}`,
		"air alone":     `{max_deceleration_m_s2: 0.2, air_brake: uic-p, vehicles: [{type: 2te116-positions}, {type: gondola, count: 30, mass_t: 80}]}`,
	} {
		body := Body(t, consist, descent)
		request := withMargin(t, body, 600, 8800, 0.08)
		laws := []optimizer.Law{{TimeGain: 20.0 / 60, SpeedGain: 0.4 / train.KMH, DeadBand: 1, LeastNotch: 1}}
		driver := Must(optimizer.TuneAutomatic([]optimizer.Load{{Body: body, Weight: 1}}, request, laws, 18))(t)[0]
		var coupled []train.State
		for _, p := range Must(driver.Replay(body, request))(t).Runs[0] {
			coupled = append(coupled, p.State)
		}
		for model, run := range map[string][]train.State{"one body": driver.Runs[0].States, "couplers": coupled} {
			var speeds []float64
			for _, state := range run {
				if state.Along >= 4500 && state.Along <= 6000 {
					speeds = append(speeds, state.Speed/train.KMH)
				}
			}
			t.Logf("%s, %s: %.1f to %.1f km/h", name, model, slices.Min(speeds), slices.Max(speeds))
			if slices.Max(speeds) > 20 || slices.Min(speeds) < 15 {
				t.Errorf("%s, %s: the speed leaves 15 to 20 km/h", name, model)
			}
		}
	}
}

func BenchmarkCard(b *testing.B) {
	body := Body(b, vl8, string(examples.Route))
	request := withMargin(b, body, 1500, 41500, 0.1)
	for b.Loop() {
		Must(optimizer.PlanCard(body, request, 30))(b)
	}
}

func TestCardForATrainThatBarelyClimbs(t *testing.T) {
	// It settles at 3 km/h: 190 kN less 4 for each km/h, against 1,000 t on 18 per mille and 1.4 kN.
	body := Body(t, `{vehicles: [{type: u}], types: {u: {mass_t: 1000, length_m: 0, resistance: {a_n: 1400}, traction: {notches: [[[0, 95], [40, 15]], [[0, 190], [40, 30]]]}}}}`, climb(18, 1))
	request := withMargin(t, body, 0, 9000, 0.1)
	Near(t, "time", Must(optimizer.PlanCard(body, request, 30))(t).Run.Time(), request.Time, 5)
}
