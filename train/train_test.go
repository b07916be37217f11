package train_test

import (
	"math"
	"math/rand/v2"
	"testing"
	"time"

	. "github.com/drawbar-rail/drawbar/internal/testkit/fixture"
	"github.com/drawbar-rail/drawbar/train"
)

const longTrain = `{vehicles: [{type: whole}], curve_resistance_n_m_per_t: 6000,
 types: {whole: {mass_t: 5000, length_m: 1000, resistance: {}, traction: {max_force_kn: 500, max_power_kw: 4000, efficiency: 0.8},
 dynamic_brake: {max_force_kn: 100, max_power_kw: 9000, regeneration: 0.5}, auxiliary_kw: 100}}}`

const crest = `{end_m: 10000, speed_limits: [{from_m: 0, kmh: 80}, {from_m: 3000, kmh: 40}, {from_m: 3500, kmh: 80}, {from_m: 8000, kmh: 30, direction: falling}],
 gradients: [{from_m: 0, permille: 10}, {from_m: 5000, permille: -10}], curves: [{from_m: 7000, to_m: 7400, radius_m: -500, transition_m: 50}]}`

func TestGradientActsUnderTheWholeTrain(t *testing.T) {
	b, weight := Body(t, longTrain, crest), 5000e3*train.Gravity
	for head, slope := range map[float64]float64{500: 0.01, 4000: 0.01, 5250: 0.005, 5500: 0, 6500: -0.01} {
		Near(t, "track force", b.TrackForce(head, head), weight*slope, 1)
	}
}

func TestCurveWorkIsThatOfItsTurn(t *testing.T) {
	b := Body(t, longTrain, crest)
	// Each transition counts half: 350 m at 500 m.
	want := 5000*6000*350/500.0 - 5000e3*train.Gravity*0.01*2000
	Within(t, "work", b.TrackWork(8500)-b.TrackWork(6500), want, 1e-9)
}

func TestLimitBindsUntilTheTailClears(t *testing.T) {
	b := Body(t, longTrain, crest)
	for head, kmh := range map[float64]float64{2999: 80, 3001: 40, 4499: 40, 4501: 80, 9000: 80} {
		Near(t, "rising limit", b.Limit(head)/train.KMH, kmh, 1e-9)
	}
	back := train.NewBody(b.Consist, train.NewTrack(b.Track.Route, train.Falling))
	for position, kmh := range map[float64]float64{9000: 30, 7001: 30, 6999: 80, 3501: 80, 3499: 40, 2001: 40, 1999: 80} {
		Near(t, "falling limit", back.Limit(-position)/train.KMH, kmh, 1e-9)
	}
	Near(t, "falling track force", back.TrackForce(-3000, -3000), -5000e3*train.Gravity*0.01, 1)
}

func TestMixedLoadsMatchTheSumOverVehicles(t *testing.T) {
	consist := Train(t, `vehicles: [{type: vl10}, {type: gondola, count: 90}]`)
	for i := range consist.Vehicles {
		consist.Vehicles[i].Mass += float64(i*37%60) * train.Tonne
	}
	b := train.NewBody(consist, train.NewTrack(Route(t, crest), train.Rising))
	want, middle := 0.0, 5600.0
	for _, v := range consist.Vehicles {
		middle -= v.Length / 2
		want += v.Mass * train.Gravity * math.Copysign(0.01, 5000-middle)
		middle -= v.Length / 2
	}
	Near(t, "track force", b.TrackForce(5600, 5600), want, 0.02*consist.Mass()*train.Gravity*0.01)
}

func TestEnergyAtTheSource(t *testing.T) {
	b := Body(t, longTrain, Level)
	speeding := b.Work(train.State{}, train.State{Along: 1000, Speed: 10})
	Within(t, "traction", speeding.Traction, 5000e3*50, 1e-12)
	slowing := b.Work(train.State{Speed: 10}, train.State{Along: 1000})
	Within(t, "dynamic brake", slowing.DynamicBrake, 100e3*1000, 1e-9)
	Within(t, "friction brake", slowing.FrictionBrake, 150e6, 1e-9)
	Within(t, "source", b.SourceEnergy(speeding.Plus(slowing), 400), 250e6/0.8-0.5*100e6+100e3*400, 1e-9)
}

func TestEffortByNotch(t *testing.T) {
	v := Train(t, longTrain).Vehicles[0]
	Near(t, "force-limited", v.Effort(4, 2), 250e3, 1e-6)
	Near(t, "power-limited", v.Effort(8, 20), 200e3, 1e-6)
	Near(t, "dynamic brake", v.Effort(-2, 20), -25e3, 1e-6)
	Near(t, "after one lag", v.Respond(0, 8, 1), 8*(1-math.Exp(-1)), 1e-9)
}

func TestNamedResistance(t *testing.T) {
	// By hand: 0.7 + (3 + 0.09·50 + 0.002·2500)/20 = 1.325 kgf/t.
	Within(t, "loaded wagon", train.ResistanceFormulas()["ptr-wagon"](80e3, 4).At(50*train.KMH), 1.325*80*train.Gravity, 1e-9)
	Within(t, "empty wagon", train.ResistanceFormulas()["ptr-wagon"](24e3, 4).At(50*train.KMH), 3.5*24*train.Gravity, 1e-9)
}

func TestDefaultGearIsWithinItsRatings(t *testing.T) {
	c := train.DefaultCoupler()
	var stored, returned float64
	for mm := 0.005; mm < 83; mm += 0.01 {
		stored, returned = stored+c.Loading.At(mm/1e3)*1e-5, returned+c.Unloading.At(mm/1e3)*1e-5
	}
	if stored < 50e3 || returned > 0.2*stored || c.Loading.At(0.083) > 2270e3 {
		t.Errorf("it stores %.0f J and returns %.0f J", stored, returned)
	}
}

func TestRestrictionsApplyByDateAndDirection(t *testing.T) {
	route := Route(t, `{end_m: 9000, speed_limits: [{from_m: 0, kmh: 80}], gradients: [{from_m: 0, permille: 0}],
		restrictions: [{from_m: 0, to_m: 3000, kmh: 25, direction: falling, since: 2025-03-01, until: 2025-03-10}]}`)
	india := time.FixedZone("", 19800)
	for _, c := range []struct {
		start     time.Time
		direction train.Direction
		position  float64
		kmh       float64
	}{
		{time.Date(2025, 3, 10, 22, 0, 0, 0, india), train.Falling, 2000, 25},
		{time.Date(2025, 2, 28, 23, 30, 0, 0, india), train.Falling, 2000, 25},
		{time.Date(2025, 3, 11, 0, 30, 0, 0, india), train.Falling, 2000, 80},
		{time.Date(2025, 3, 5, 0, 0, 0, 0, india), train.Rising, 2000, 80},
		{time.Date(2025, 3, 5, 0, 0, 0, 0, india), train.Falling, 3100, 80},
		{time.Time{}, train.Falling, 2000, 80},
	} {
		track := train.NewTrack(route.During(c.start, time.Hour), c.direction)
		Near(t, c.start.String(), train.NewBody(Train(t, Unit), track).Limit(track.Along(c.position))/train.KMH, c.kmh, 1e-9)
	}
}

func TestSpeedsOfIgnoresAJump(t *testing.T) {
	var times, positions []float64
	for s := range 60 {
		times, positions = append(times, float64(s)), append(positions, math.Round(10*float64(s)+0.05*float64(s*s)))
	}
	positions[30] += 500
	for s, speed := range train.SpeedsOf(times, positions) {
		Near(t, "speed", speed, 10+0.1*float64(s), 0.4)
	}
}

// A footing that has been elsewhere must agree with the heights of the rail at each vehicle's ends.
func TestFootingFollowsAnyMove(t *testing.T) {
	track, random := train.NewTrack(Route(t, Rolling), train.Rising), rand.New(rand.NewPCG(1, 2))
	behind := []float64{0}
	for i := range 80 {
		behind = append(behind, behind[i]+5+40*random.Float64())
	}
	slope := make([]float32, 80)
	footing, head := track.Footing(slope, make([]float32, 80)), 500.0
	for range 500 {
		head += []float64{7, 7, 7, -3, 150, -1500, 1500}[random.IntN(7)]
		footing.Move(head, behind)
		for i := range slope {
			Near(t, "slope", float64(slope[i]), (track.Height(head-behind[i])-track.Height(head-behind[i+1]))/(behind[i+1]-behind[i]), 1e-8)
		}
	}
}
