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
	const lateralRatio = 46.7 / (25 * 9.81) // of a tank wagon of 25 t
	c := Train(t, fmt.Sprintf(`
force_limits: {rules: [], lateral_ratio: %g, coupler_play_deg: 0}
vehicles: [{type: tank, count: 2, length_m: 14}]`, lateralRatio))
	draft, buff := c.DraftLimit(0, 1.0/300), c.BuffLimit(0, 1.0/300)
	Within(t, "stringlining", draft.Force, 1000e3, 0.001)
	Within(t, "jackknifing, levered by the overhang", buff.Force, 1000e3/1.4, 0.001)
	straight := c.DraftLimit(0, 0)
	if draft.Hazard != train.Stringlining || buff.Hazard != train.Jackknifing || !math.IsInf(straight.Force, 1) {
		t.Errorf("in the curve %+v and %+v, and on the straight %+v", draft, buff, straight)
	}
}

func TestGroupsOfLocomotives(t *testing.T) {
	c := Train(t, `
vehicles:
  - {type: vl10, count: 2}
  - {type: vl10, remote_delay_s: 1}
  - {type: tank, count: 3}
  - {type: vl10, count: 2}
  - {type: tank}
  - {type: vl10}`)
	want := []train.Group{{First: 0, Last: 1}, {First: 2, Last: 2}, {First: 6, Last: 7}, {First: 9, Last: 9}}
	if diff := cmp.Diff(want, c.Groups()); diff != "" {
		t.Error(diff)
	}
}

func TestEffortByNotch(t *testing.T) {
	v := Train(t, longTrain).Vehicles[0]
	Near(t, "force-limited", v.Effort(4, 2), 250e3, 1e-6)
	Near(t, "power-limited", v.Effort(8, 20), 200e3, 1e-6)
	Near(t, "dynamic brake", v.Effort(-2, 20), -25e3, 1e-6)
	Near(t, "after one lag", v.Respond(0, 8, 1), 8*(1-math.Exp(-1)), 1e-9)
}
