package pages

import (
	"testing"

	. "github.com/drawbar-rail/drawbar/internal/testkit/fixture"
)

func TestFiguresInUSUnits(t *testing.T) {
	for unit, want := range map[string]float64{
		"km":             0.621371,
		"kN":             0.224809,
		"t":              1.102311,
		"litres":         0.264172,
		specificElectric: 1.459972,
		specificDiesel:   0.385684,
		perDistance:      1.609344,
		"kWh":            1,
	} {
		Near(t, "one "+unit, customary.value(unit, 1), want, 1e-6)
		Near(t, "one "+unit+" on a metric page", metric.value(unit, 1), 1, 0)
	}
}
