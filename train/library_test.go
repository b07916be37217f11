package train_test

import (
	"fmt"
	"testing"

	. "github.com/drawbar-rail/drawbar/internal/testkit/fixture"
	"github.com/drawbar-rail/drawbar/train"
)

// energyOf integrates a gear's force over a stroke, by the midpoint rule.
func energyOf(curve train.Table, stroke float64) (joules float64) {
	const step = 1e-5 // m
	for x := step / 2; x < stroke; x += step {
		joules += curve.At(x) * step
	}
	return joules
}

func TestLibraryGearsHoldTheirPublishedEnergy(t *testing.T) {
	for name, published := range map[string]struct{ stroke, force, energy float64 }{
		"tf-880": {stroke: 0.0744, force: 2518e3, energy: 61.7e3},
		"mt-3":   {stroke: 0.083, force: 2000e3, energy: 45e3},
	} {
		gear := train.Gears()[name]
		Within(t, name+" energy", energyOf(gear.Loading, published.stroke), published.energy, 0.02)
		Within(t, name+" force", gear.Loading.At(published.stroke), published.force, 1e-6)
	}
	for name := range train.Gears() {
		Train(t, fmt.Sprintf(`vehicles: [{type: tank, coupler: %s}]`, name)) // it is refused if it could create energy
	}
	for name := range train.AirBrakes() {
		Train(t, fmt.Sprintf(`{air_brake: %s, vehicles: [{type: tank}]}`, name))
	}
}

func TestDefaultGearIsWithinItsRatings(t *testing.T) {
	c := train.DefaultCoupler()
	const stroke = 0.083 // m
	stored, returned := energyOf(c.Loading, stroke), energyOf(c.Unloading, stroke)
	if stored < 50e3 || returned > 0.2*stored || c.Loading.At(stroke) > 2270e3 {
		t.Errorf("it stores %.0f J and returns %.0f J", stored, returned)
	}
}

func TestNamedResistance(t *testing.T) {
	formula := train.ResistanceFormulas()["ptr-wagon"]
	// By hand: 0.7 + (3 + 0.09·50 + 0.002·2500)/20 = 1.325 kgf/t.
	Within(t, "loaded wagon", formula(80e3, 4).At(50*train.KMH), 1.325*80*train.Gravity, 1e-9)
	// By hand: 1 + 0.042·50 + 0.00016·2500 = 3.5 kgf/t.
	Within(t, "empty wagon", formula(24e3, 4).At(50*train.KMH), 3.5*24*train.Gravity, 1e-9)
}

func TestDynamicBrakeFadesAndResistanceIsContinuousNearRest(t *testing.T) {
	for name, stock := range train.Library() {
		v := stock.Loaded(stock.Mass)
		Within(t, name+": resistance", v.Resistance.At(1e-3), v.Resistance.At(0), 1e-3)
	}
	faded := Train(t, `vehicles: [{type: es44dc, dynamic_brake: {fade_kmh: 14.4}}]`)
	for speed, kN := range map[float64]float64{0: 0, 1: 83, 4: 332, 10: 332} {
		Near(t, "a faded brake", -faded.Effort(-8, speed)/train.Kilonewton, kN, 1e-6)
	}
	body := Body(t, `vehicles: [{type: vl10-positions}]`, Level)
	work := body.Work(train.State{Speed: 3}, train.State{Time: 10, Along: 15})
	if work.DynamicBrake != 0 || work.FrictionBrake <= 0 {
		t.Errorf("the last of a stop is %+v", work)
	}
}
