package chart

import (
	"math"
	"slices"
	"testing"
)

func TestMultiplesIncludeBothEnds(t *testing.T) {
	if got := Multiples(0.25, -0.3, 0.5); !slices.Equal(got, []float64{-0.25, 0, 0.25, 0.5}) {
		t.Errorf("got %v", got)
	}
	if got := Multiples(0.1, 0, 0.3); len(got) != 4 {
		t.Errorf("0.3/0.1 is just below 3, and the ticks are %v", got)
	}
}

func TestAnyAxisHasFewTicks(t *testing.T) {
	figures := []float64{
		math.Inf(-1), -1e300, 0, 5e-324, 1, math.Nextafter(1, 2), 1e17, 1e17 + 16,
		math.MaxFloat64, math.Inf(1), math.NaN(),
	}
	for _, low := range figures {
		for _, high := range figures {
			ofCurves := len(roundAxis(low, high, maxTicksAcross).Ticks)
			ofBars := len(twoBars(Series{Values: []float64{low, high}}).y.Ticks)
			if ofCurves > 30 || ofBars > 30 {
				t.Errorf("from %g to %g there are %d and %d ticks", low, high, ofCurves, ofBars)
			}
		}
	}
}
