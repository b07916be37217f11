package replay_test

import (
	"math"
	"testing"

	. "github.com/drawbar-rail/drawbar/internal/testkit/fixture"
	"github.com/drawbar-rail/drawbar/replay"
)

func TestCouplingForceOnLinearGearsIsTheClosedForm(t *testing.T) {
	wagons := Train(t, `
coupler: {slack_mm: 25, locked_kn_per_mm: 20, loading: [[0, 0], [10, 400]], unloading: [[0, 0], [10, 400]]}
vehicles: [{type: car, mass_t: 80}, {type: car, mass_t: 20}]
types: {car: {length_m: 14, resistance: {}}}`).Vehicles
	const stiffness, reducedMass = 20e6, 16e3
	for _, speed := range []float64{0.2, 1.4, 3} {
		force := replay.CouplingForce(wagons[:1], wagons[1:], speed)
		Within(t, "v·√(k·μ)", force, speed*math.Sqrt(stiffness*reducedMass), 0.02)
	}
}
