package train

import (
	"context"
	"math"
	"slices"
)

// SpeedsOf works speeds out from positions at rising times, in a way that jumps of position do not disturb:
// around each sample it averages those intervals that agree with their median.
func SpeedsOf(time, position []float64) []float64 {
	speeds, _ := SpeedsOfContext(context.Background(), time, position) // it fails only when its context ends
	return speeds
}

// SpeedsOfContext is [SpeedsOf], but stops with the context's error when that ends.
func SpeedsOfContext(ctx context.Context, time, position []float64) ([]float64, error) {
	const (
		reach             = 4.0 // s each way
		fewest, mostAside = 2, 40
	)
	speeds := make([]float64, len(time))
	var around, sorted []float64
	for i := range time {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		aside := 1
		for aside < min(i, len(time)-1-i, mostAside) && (aside < fewest || time[i+aside]-time[i-aside] < 2*reach) {
			aside++
		}
		// At the ends the window cannot be even, and takes what there is.
		first, last := max(min(i-aside, len(time)-1-2*fewest), 0), min(max(i+aside, 2*fewest), len(time)-1)
		around = around[:0]
		for j := first + 1; j <= last; j++ {
			around = append(around, (position[j]-position[j-1])/max(time[j]-time[j-1], 1e-9))
		}
		if len(around) == 0 {
			continue
		}
		sorted = append(sorted[:0], around...)
		slices.Sort(sorted)
		median := sorted[(len(sorted)-1)/2]
		if upper := sorted[len(sorted)/2]; math.Abs(upper) < math.Abs(median) {
			median = upper
		}
		distance, duration := 0.0, 0.0
		for j, speed := range around {
			dt := time[first+j+1] - time[first+j]
			near := i-(first+j) == 0 || i-(first+j) == 1 || dt <= reach
			if near && math.Abs(speed-median) <= 0.1*math.Abs(median)+1.1/min(dt, 1)+0.5*max(dt-1, 0) && dt > 0 {
				// A long interval says little about the speed at its end.
				weight := min(dt, reach*reach/dt)
				distance, duration = distance+speed*weight, duration+weight
			}
		}
		speeds[i] = math.Abs(median)
		if duration > 0 {
			speeds[i] = math.Abs(distance / duration)
		}
	}
	return speeds, nil
}
