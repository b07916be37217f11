package replay_test

import (
	"math"
	"slices"
	"testing"

	. "github.com/drawbar-rail/drawbar/internal/testkit/fixture"
	"github.com/drawbar-rail/drawbar/replay"
	"github.com/drawbar-rail/drawbar/train"
)

func TestCouplingForceOnLinearGearsIsTheClosedForm(t *testing.T) {
	wagons := Train(t, `
coupler: {slack_mm: 25, locked_kn_per_mm: 20, loading: [[0, 0], [10, 400]], unloading: [[0, 0], [10, 400]]}
vehicles: [{type: car, mass_t: 80}, {type: car, mass_t: 20}]
types: {car: {length_m: 14, resistance: {}}}`).Vehicles
	const (
		stiffness   = 20e6 // N/m
		reducedMass = 16e3 // kg: 80 t · 20 t / 100 t
	)
	for _, speed := range []float64{0.2, 1.4, 3} {
		force := replay.CouplingForce(wagons[:1], wagons[1:], speed)
		Within(t, "v·√(k·μ)", force, speed*math.Sqrt(stiffness*reducedMass), 0.02)
	}
}

func TestMakeUpIsCheckedBeforeDeparture(t *testing.T) {
	const rigid = `
force_limits: {rules: [{hazard: coupler-strength, draft_kn: 500, buff_kn: 9000}]}
types: {car: {mass_t: 100, length_m: 15, resistance: {}}}
vehicles:
- {type: car, traction: {max_force_kn: 800, max_power_kw: 99999}}
- {type: car, count: 18}
- {type: car, brake: {cut_out: true}}`
	m := Must(replay.CheckMakeUp(Train(t, rigid), 0))(t)
	if power := m.Trials[0]; len(m.Trials) != 3 || power.Worst.Coupler != 1 || power.SafeNotch != 5 ||
		m.EmptyAhead >= 0 || !slices.Equal(m.CutOut, []int{19}) {
		t.Errorf("%+v", m)
	}
	Within(t, "full power", m.Trials[0].Worst.Force, 800e3*19/20, 0.005)

	m = Must(replay.CheckMakeUp(Train(t, emptiesAhead), 0))(t)
	if m.EmptyAhead != 3 || m.LoadsBehind != 6000e3 || m.Trials[1].Worst.Limit.Hazard != train.SqueezeOut {
		t.Errorf("empties ahead: %+v", m)
	}
	m = Must(replay.CheckMakeUp(Train(t, emptiesBehind), 0))(t)
	if m.EmptyAhead >= 0 {
		t.Errorf("empties behind: %+v", m)
	}
}
