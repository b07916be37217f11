package triplog

import "math"

// fillSparse interpolates a column that is blank in many rows, as where a recorder writes each value when it arrives or changes.
// It bridges short gaps, and longer ones across which the value changes by no more than steady.
func fillSparse(time, values []float64, steady float64) (filled bool) {
	const shortGap = 30.0 // s
	blank, before := 0, -1
	for _, value := range values {
		if math.IsNaN(value) {
			blank++
		}
	}
	for i := 0; i < len(values) && 3*blank > len(values); i++ {
		if math.IsNaN(values[i]) {
			continue
		}
		if before >= 0 && i > before+1 && (time[i]-time[before] <= shortGap || math.Abs(values[i]-values[before]) <= steady) {
			interpolate(time, values, before, i)
			filled = true
		}
		before = i
	}
	return filled
}

// mendSlips replaces the speeds between a leap that no train can make and the leap back: those of a slipping or a sliding wheel,
// or a receiver's false ones. It marks the rows that it replaced.
func mendSlips(time, speed []float64) (mended []bool) {
	mended = make([]bool, len(speed))
	const acceleration, rounding, longest, longestInRows = 1.5, 0.6, 30.0, 300 // m/s², m/s, s
	leap := func(i int) float64 {
		if change := speed[i] - speed[i-1]; math.Abs(change) > acceleration*max(time[i]-time[i-1], 0.5)+rounding {
			return change
		}
		return 0
	}
	for first := 1; first < len(speed); first++ {
		away := leap(first)
		for end := first + 1; away != 0 && end < min(len(speed), first+longestInRows) && time[end]-time[first] <= longest; end++ {
			reachable := math.Abs(speed[end]-speed[first-1]) <= acceleration/3*(time[end]-time[first-1])+2*rounding
			if leap(end)*away < 0 && reachable {
				interpolate(time, speed, first-1, end)
				for ; first < end; first++ {
					mended[first] = true
				}
				break
			}
		}
	}
	return mended
}
