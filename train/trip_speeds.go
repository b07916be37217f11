package train

import (
	"context"
	"math"
	"slices"
)

// SpeedsOf works out a speed at each sample from positions at rising times. Jumps of position do not disturb it:
// in a window around each sample, it averages only the intervals whose speed agrees with the window's median.
// An interval is the time from one sample to the next.
func SpeedsOf(time, position []float64) []float64 {
	speeds, _ := SpeedsOfContext(context.Background(), time, position) // it fails only when its context ends
	return speeds
}

// The window around a sample. The figures are judgements, not measured values.
const (
	halfWindow     = 4.0 // s each way
	fewestEachSide = 2   // intervals
	mostEachSide   = 40  // intervals
)

// An interval agrees with the median speed if it differs by no more than the sum of three allowances.
// The figures are judgements, not measured values.
const (
	allowedShare         = 0.1 // of the median
	allowedPositionError = 1.1 // m, as logs have whole metres; divided by the shorter of the interval and 1 s
	allowedAcceleration  = 0.5 // m/s²; it is multiplied by the part of the interval beyond the first second
)

// shortestInterval keeps a repeated time from causing a division by zero.
const shortestInterval = 1e-9 // s

// SpeedsOfContext is like [SpeedsOf], but stops with the context's error when the context ends.
func SpeedsOfContext(ctx context.Context, time, position []float64) ([]float64, error) {
	speeds := make([]float64, len(time))
	var intervalSpeeds, sorted []float64 // reused for each sample
	for i := range time {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		first, last := windowAround(time, i)
		intervalSpeeds = intervalSpeeds[:0]
		for j := first; j < last; j++ {
			duration := max(time[j+1]-time[j], shortestInterval)
			intervalSpeeds = append(intervalSpeeds, (position[j+1]-position[j])/duration)
		}
		if len(intervalSpeeds) == 0 {
			continue
		}
		sorted = append(sorted[:0], intervalSpeeds...)
		slices.Sort(sorted)
		speeds[i] = math.Abs(meanNearMedian(time[first:], intervalSpeeds, i-first, medianNearerZero(sorted)))
	}
	return speeds, nil
}

// windowAround returns the first and the last sample of the window around sample i.
func windowAround(time []float64, i int) (first, last int) {
	final := len(time) - 1
	eachSide := 1
	for eachSide < min(i, final-i, mostEachSide) {
		if eachSide >= fewestEachSide && !(time[i+eachSide]-time[i-eachSide] < 2*halfWindow) {
			break
		}
		eachSide++
	}
	// Near the ends of the trip the window cannot be even, and takes more from the other side.
	first = max(min(i-eachSide, final-2*fewestEachSide), 0)
	last = min(max(i+eachSide, 2*fewestEachSide), final)
	return first, last
}

// medianNearerZero returns the middle one of sorted values. Of two in the middle it takes the one nearer to zero,
// so that both directions of travel give the same speed.
func medianNearerZero(sorted []float64) float64 {
	lower, upper := sorted[(len(sorted)-1)/2], sorted[len(sorted)/2]
	if math.Abs(upper) < math.Abs(lower) {
		return upper
	}
	return lower
}

// meanNearMedian averages the speeds that agree with their median, or returns the median if none does.
// Interval j runs from time[j] to time[j+1], and the speed is wanted at time[sample].
func meanNearMedian(time, intervalSpeeds []float64, sample int, median float64) float64 {
	sum, totalWeight := 0.0, 0.0
	for j, speed := range intervalSpeeds {
		dt := time[j+1] - time[j]
		touchesSample := j == sample || j == sample-1
		allowance := allowedShare*math.Abs(median) + allowedPositionError/min(dt, 1) + allowedAcceleration*max(dt-1, 0)
		// An interval is used if it takes some time and its speed agrees with the median. One that is longer than
		// halfWindow must also begin or end at the sample.
		if dt > 0 && (touchesSample || dt <= halfWindow) && math.Abs(speed-median) <= allowance {
			// An interval counts by its length, but a long one says little about the speed at its end.
			weight := min(dt, halfWindow*halfWindow/dt)
			sum += speed * weight
			totalWeight += weight
		}
	}
	if totalWeight > 0 {
		return sum / totalWeight
	}
	return median
}
