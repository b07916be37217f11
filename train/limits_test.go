package train_test

import (
	"fmt"
	"math"
	"testing"

	"github.com/google/go-cmp/cmp"

	. "github.com/drawbar-rail/drawbar/internal/testkit/fixture"
	"github.com/drawbar-rail/drawbar/train"
)

func TestTheLowestRuleThatAppliesBinds(t *testing.T) {
	c := Train(t, `
force_limits:
  lateral_ratio: 0
  rules:
    - {hazard: coupler-strength, draft_kn: 1500, buff_kn: 2000}
    - {hazard: squeeze-out, buff_kn: 500, axle_load_below_t: 10}
    - {hazard: stringlining, draft_kn: 700, types: [flat-wagon], radius_below_m: 400}
vehicles: [{type: vl10}, {type: gondola, mass_t: 90}, {type: flat-wagon}, {type: gondola, mass_t: 90}]`)
	for what, pair := range map[string][2]train.ForceLimit{
		"loads":                {c.BuffLimit(0, 0), {Force: 2000e3, Hazard: train.CouplerStrength, Vehicle: 1}},
		"ahead of the empty":   {c.BuffLimit(1, 0), {Force: 500e3, Hazard: train.SqueezeOut, Vehicle: 2}},
		"behind the empty":     {c.BuffLimit(2, 0), {Force: 500e3, Hazard: train.SqueezeOut, Vehicle: 2}},
		"its type, wide curve": {c.DraftLimit(1, 1.0/500), {Force: 1500e3, Hazard: train.CouplerStrength, Vehicle: 2}},
		"its type, sharp":      {c.DraftLimit(1, 1.0/300), {Force: 700e3, Hazard: train.Stringlining, Vehicle: 2}},
		"another type, sharp":  {c.DraftLimit(0, 1.0/300), {Force: 1500e3, Hazard: train.CouplerStrength, Vehicle: 1}},
	} {
		if pair[0] != pair[1] {
			t.Errorf("%s: %+v, want %+v", what, pair[0], pair[1])
		}
	}
}

func TestCurvesLimitTheSidewaysForce(t *testing.T) {
	// 1,000 kN on 14 m wagons in a curve of 300 m pulls each 46.7 kN inward.
	c := Train(t, fmt.Sprintf(`{force_limits: {rules: [], lateral_ratio: %g, coupler_play_deg: 0}, vehicles: [{type: tank, count: 2, length_m: 14}]}`,
		46.7/(25*9.81)))
	draft, buff := c.DraftLimit(0, 1.0/300), c.BuffLimit(0, 1.0/300)
	Within(t, "stringlining", draft.Force, 1000e3, 0.001)
	Within(t, "jackknifing, levered by the overhang", buff.Force, 1000e3/1.4, 0.001)
	if draft.Hazard != train.Stringlining || buff.Hazard != train.Jackknifing || !math.IsInf(c.DraftLimit(0, 0).Force, 1) {
		t.Errorf("in the curve %+v and %+v, and on the straight %+v", draft, buff, c.DraftLimit(0, 0))
	}
}

func TestLibraryGearsHoldTheirPublishedEnergy(t *testing.T) {
	area := func(curve train.Table, stroke float64) (joules float64) {
		for x := 0.5e-5; x < stroke; x += 1e-5 {
			joules += curve.At(x) * 1e-5
		}
		return joules
	}
	for name, published := range map[string]struct{ stroke, force, energy float64 }{"tf-880": {0.0744, 2518e3, 61.7e3}, "mt-3": {0.083, 2000e3, 45e3}} {
		gear := train.Gears()[name]
		Within(t, name+" energy", area(gear.Loading, published.stroke), published.energy, 0.02)
		Within(t, name+" force", gear.Loading.At(published.stroke), published.force, 1e-6)
	}
	for name := range train.Gears() {
		Train(t, fmt.Sprintf(`vehicles: [{type: tank, coupler: %s}]`, name)) // it is refused if it could create energy
	}
	for name := range train.AirBrakes() {
		Train(t, fmt.Sprintf(`{air_brake: %s, vehicles: [{type: tank}]}`, name))
	}
}

func TestGroupsOfLocomotives(t *testing.T) {
	c := Train(t, `vehicles: [{type: vl10, count: 2}, {type: vl10, remote_delay_s: 1}, {type: tank, count: 3}, {type: vl10, count: 2}, {type: tank}, {type: vl10}]`)
	if diff := cmp.Diff([]train.Group{{First: 0, Last: 1}, {First: 2, Last: 2}, {First: 6, Last: 7}, {First: 9, Last: 9}}, c.Groups()); diff != "" {
		t.Error(diff)
	}
}
