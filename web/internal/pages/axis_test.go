package pages

import (
	"math"
	"slices"
	"testing"
)

func TestTicksEndOnAnyAxis(t *testing.T) {
	if got := multiples(0.25, -0.3, 0.5); !slices.Equal(got, []float64{-0.25, 0, 0.25, 0.5}) {
		t.Errorf("got %v", got)
	}
	if got := multiples(0.1, 0, 0.3); len(got) != 4 {
		t.Errorf("0.3/0.1 is just below 3, and the ticks are %v", got)
	}
	figures := []float64{math.Inf(-1), -1e300, 0, 5e-324, 1, math.Nextafter(1, 2), 1e17, 1e17 + 16, math.MaxFloat64, math.Inf(1), math.NaN()}
	for _, low := range figures {
		for _, high := range figures {
			across := plotAxis{low: low, high: high, to: 1000}.ticks(12)
			chart := newBarChart("", "kWh", 400, 200, []string{"a", "b"}, series{values: []float64{low, high}})
			if len(across) > 30 || len(chart.Grid) > 30 {
				t.Errorf("from %g to %g there are %d and %d ticks", low, high, len(across), len(chart.Grid))
			}
		}
	}
}
