package clean

// Scaling the recorded speeds to agree with the positions. A worn wheel makes a speedometer read high.

import (
	"context"
	"fmt"
	"math"

	"github.com/drawbar-rail/drawbar/internal/interrupt"
)

// The trip is cut into sections. In each, the distance that the positions give is compared with the distance that the
// speeds give.
// The figures are judgements, not measured values.
const (
	sectionLength    = 1000.0 // m; long enough to hide the rounding of the samples
	longestCompared  = 300.0  // s between two samples; over a longer time their speeds say little of the distance
	falseSpeedChange = 10     // m/s; a speed is false if it changes by this much more than any train's could
	leastSections    = 5      // fewer cannot show that the sections agree

	// A ratio of the two distances beyond these bounds is a wrong unit, and not a worn wheel.
	lowestRatio  = 0.8
	highestRatio = 1.25

	// Rounding the speeds to whole km/h can by itself shift the ratio by 1 % on a steady run. So speeds are scaled only
	// if the sections between the two quantiles all lie on one side of 1, by more than leastWear.
	lowQuantile  = 0.2
	highQuantile = 0.8
	leastWear    = 0.002
)

// scaleSpeeds multiplies the speeds by the median ratio of the sections, if these agree that it is not 1.
// A section's ratio is its distance by position over its distance by speed.
func (l *Log) scaleSpeeds(ctx context.Context) error {
	l.SpeedScale = 1
	if l.SpeedDerived {
		return nil
	}
	ratios, err := l.distanceRatios(ctx)
	if err != nil || len(ratios) == 0 {
		return err
	}
	if err := interrupt.Sort(ctx, ratios); err != nil {
		return err
	}
	ratio := median(ratios)
	if ratio < lowestRatio || ratio > highestRatio {
		return fmt.Errorf("position and speed disagree: the positions move %.3g times as far as the speeds say; "+
			"check the units of the time, position and speed columns", ratio)
	}
	agree := quantile(lowQuantile, ratios) > 1+leastWear || quantile(highQuantile, ratios) < 1-leastWear
	if agree && len(ratios) >= leastSections {
		l.SpeedScale = ratio
		for i := range l.Speed {
			l.Speed[i] *= ratio
		}
	}
	return nil
}

// distanceRatios gives distance by position over distance by speed, for each section of the trip.
func (l *Log) distanceRatios(ctx context.Context) (ratios []float64, err error) {
	const leastDivisor = 1e-9 // m
	byPosition, bySpeed := 0.0, 0.0
	for i := 1; i < l.Len(); i++ {
		if err := interrupt.Poll(ctx, i); err != nil {
			return nil, err
		}
		// False speeds are dropped only later, and a few in each section would pass for a worn wheel.
		dt := l.Time[i] - l.Time[i-1]
		if dt > longestCompared || math.Abs(l.Speed[i]-l.Speed[i-1]) > greatestAcceleration*dt+falseSpeedChange {
			continue
		}
		byPosition += l.Position[i] - l.Position[i-1]
		bySpeed += l.distanceBySpeed(i)
		if max(byPosition, bySpeed) >= sectionLength {
			ratios = append(ratios, byPosition/max(bySpeed, leastDivisor))
			byPosition, bySpeed = 0, 0
		}
	}
	return ratios, nil
}
