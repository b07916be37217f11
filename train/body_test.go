package train_test

import (
	"math"
	"testing"

	. "github.com/drawbar-rail/drawbar/internal/testkit/fixture"
	"github.com/drawbar-rail/drawbar/train"
)

// longTrain is one vehicle of 5,000 t and 1,000 m, with no running resistance.
const longTrain = `
curve_resistance_n_m_per_t: 6000
vehicles: [{type: whole}]
types:
  whole:
    mass_t: 5000
    length_m: 1000
    resistance: {}
    traction: {max_force_kn: 500, max_power_kw: 4000, efficiency: 0.8}
    dynamic_brake: {max_force_kn: 100, max_power_kw: 9000, regeneration: 0.5}
    auxiliary_kw: 100`

// crest climbs for 5 km and falls for 5 km, with one curve and a slow stretch.
const crest = `
end_m: 10000
speed_limits:
  - {from_m: 0, kmh: 80}
  - {from_m: 3000, kmh: 40}
  - {from_m: 3500, kmh: 80}
  - {from_m: 8000, kmh: 30, direction: falling}
gradients: [{from_m: 0, permille: 10}, {from_m: 5000, permille: -10}]
curves: [{from_m: 7000, to_m: 7400, radius_m: -500, transition_m: 50}]`

func TestGradientActsUnderTheWholeTrain(t *testing.T) {
	b, weight := Body(t, longTrain, crest), 5000e3*train.Gravity
	for head, slope := range map[float64]float64{500: 0.01, 4000: 0.01, 5250: 0.005, 5500: 0, 6500: -0.01} {
		Near(t, "track force", b.TrackForce(head, head), weight*slope, 1)
	}
}

func TestWorkInACurveDependsOnTheAngleTurned(t *testing.T) {
	b := Body(t, longTrain, crest)
	// Each transition counts half, so the curve is like 350 m at a radius of 500 m. The train also descends 20 m.
	want := 5000*6000*350/500.0 - 5000e3*train.Gravity*0.01*2000
	Within(t, "work", b.TrackWork(8500)-b.TrackWork(6500), want, 1e-9)
}

func TestLimitBindsUntilTheTailClears(t *testing.T) {
	b := Body(t, longTrain, crest)
	for head, kmh := range map[float64]float64{2999: 80, 3001: 40, 4499: 40, 4501: 80, 9000: 80} {
		Near(t, "rising limit", b.Limit(head)/train.KMH, kmh, 1e-9)
	}
	back := train.NewBody(b.Consist, train.NewTrack(b.Track.Route, train.Falling))
	falling := map[float64]float64{9000: 30, 7001: 30, 6999: 80, 3501: 80, 3499: 40, 2001: 40, 1999: 80}
	for position, kmh := range falling {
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
