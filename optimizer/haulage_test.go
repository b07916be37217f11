package optimizer_test

import (
	"fmt"
	"testing"

	. "github.com/drawbar-rail/drawbar/internal/testkit/fixture"
	"github.com/drawbar-rail/drawbar/optimizer"
	"github.com/drawbar-rail/drawbar/train"
)

// In the traction rules' worked example, a locomotive of 184 t and 3.02 kgf/t pulls with 46,000 kgf at 46.7 km/h.
// With wagons of 1.4 kgf/t on 10 per mille, the train may weigh 3,825 t.
func TestHeaviestTrainOfTheWorkedExample(t *testing.T) {
	consist := fmt.Sprintf(`{vehicles: [{type: vl10, resistance: {a_n: %g}},
		{type: gondola, count: 10, mass_t: 80, resistance: {a_n: %g}}]}`, 3.02*184*9.81, 1.4*80*9.81)
	rules := Must(optimizer.Heaviest(Body(t, consist, climb(10, 5)), optimizer.Request{To: 15000}, 46.7*train.KMH))(t)
	tonnes := map[string]float64{}
	for _, r := range rules {
		tonnes[r.Rule] = r.Mass / train.Tonne
	}
	Near(t, "at the design speed", tonnes["holds the design speed"], 3825, 2)
	// From rest it pulls with 62,600 kgf, and the gradient adds 10 kgf/t to each resistance.
	Near(t, "from rest", tonnes["restarts anywhere"], (62600-184*13.02)/11.4, 2)
}
