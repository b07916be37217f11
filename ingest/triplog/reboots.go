package triplog

import (
	"math"
	"slices"
	"sort"

	"github.com/drawbar-rail/drawbar/train"
)

// splitAtReboots separates the journeys in a dated file whose clock starts from the same date at every boot.
// Downloads that overlap, and were joined into one file, also go back in time. They agree on the train's motion,
// and stay together.
func (r *reading) splitAtReboots(s *train.Samples, trains [][]int, basis Basis) (journeys [][]int) {
	for _, rows := range trains {
		var ofTrain [][]int
		for _, part := range restarts(s.Time, rows) {
			same := slices.IndexFunc(ofTrain, func(earlier []int) bool { return !contradicts(s, earlier, part, basis) })
			if same < 0 {
				ofTrain = append(ofTrain, slices.Clip(part))
			} else {
				ofTrain[same] = append(ofTrain[same], part...)
			}
		}
		journeys = append(journeys, ofTrain...)
	}
	if reboots := len(journeys) - len(trains); reboots > 0 {
		r.warn("the clock starts again from the same time, so the dates are wrong; new trips that this begins: %d", reboots)
	}
	return journeys
}

// contradicts reports whether two sets of rows often have the train at different places or speeds at the same time.
func contradicts(s *train.Samples, earlier, later []int, basis Basis) bool {
	const (
		positionError = 100.0 // m
		speedError    = 2.0   // m/s
		longestStep   = 60.0  // s; nothing is interpolated across a longer gap
		fewestRows    = 30    // fewer that differ may be a burst of wrong timestamps
	)
	earlier = slices.Clone(earlier)
	sortByTime(s.Time, earlier)
	compared, differing := 0, 0
	for _, row := range later {
		next := sort.Search(len(earlier), func(i int) bool { return s.Time[earlier[i]] >= s.Time[row] })
		if next == 0 || next == len(earlier) {
			continue
		}
		a, b := earlier[next-1], earlier[next]
		step := s.Time[b] - s.Time[a]
		if !(step <= longestStep) {
			continue
		}
		share := (s.Time[row] - s.Time[a]) / step
		difference := func(values []float64) float64 {
			return math.Abs(values[a] + share*(values[b]-values[a]) - values[row])
		}
		compared++
		// An odometer may start from zero in each download, so only positions on the route can be compared.
		if difference(s.Speed) > speedError || basis == OnRoute && difference(s.Position) > positionError {
			differing++
		}
	}
	return differing > max(fewestRows, compared/10)
}
