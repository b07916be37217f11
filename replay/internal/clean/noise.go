package clean

import (
	"context"
	"fmt"
	"math"

	"github.com/drawbar-rail/drawbar/internal/interrupt"
	"github.com/drawbar-rail/drawbar/train"
)

// travelled is the distance from the sample before, going by the two speeds.
func (l *Log) travelled(i int) float64 {
	return (l.Speed[i-1] + l.Speed[i]) / 2 * (l.Time[i] - l.Time[i-1])
}

// quantile takes values that are sorted. Of none it is zero.
func quantile(share float64, sorted []float64) float64 {
	if len(sorted) == 0 {
		return 0
	}
	return sorted[int(math.Ceil(share*float64(len(sorted))))-1]
}

// scaleSpeeds corrects for a worn wheel: it compares distance by position with distance by speed
// over stretches long enough to hide rounding, and takes the median.
func (l *Log) scaleSpeeds(ctx context.Context) error {
	const stretch, longestInterval, enough = 1000.0, 300.0, 5
	var ratios []float64
	byPosition, bySpeed := 0.0, 0.0
	for i := 1; i < l.Len(); i++ {
		if err := interrupt.Poll(ctx, i); err != nil {
			return err
		}
		// False speeds are dropped only later, and a few in each stretch would pass for a worn wheel.
		if dt := l.Time[i] - l.Time[i-1]; dt > longestInterval || math.Abs(l.Speed[i]-l.Speed[i-1]) > topAcceleration*dt+10 {
			continue
		}
		byPosition += l.Position[i] - l.Position[i-1]
		bySpeed += l.travelled(i)
		if max(byPosition, bySpeed) >= stretch {
			ratios = append(ratios, byPosition/max(bySpeed, 1e-9))
			byPosition, bySpeed = 0, 0
		}
	}
	l.SpeedScale = 1
	if len(ratios) == 0 || l.SpeedDerived {
		return nil
	}
	if err := interrupt.Sort(ctx, ratios); err != nil {
		return err
	}
	ratio := quantile(0.5, ratios)
	if ratio < 0.8 || ratio > 1.25 {
		return fmt.Errorf("position and speed disagree: the positions move %.3g times as far as the speeds say; "+
			"check the units of the time, position and speed columns", ratio)
	}
	// Whole km/h alone can shift the ratio by 1 % on a steady run, so correct only what the stretches agree on.
	if low, high := quantile(0.2, ratios), quantile(0.8, ratios); len(ratios) >= enough && (low > 1.002 || high < 0.998) {
		l.SpeedScale = ratio
		for i := range l.Speed {
			l.Speed[i] *= ratio
		}
	}
	return nil
}

// measureNoise estimates how far position and speed can be trusted, from how they disagree over short intervals.
func (l *Log) measureNoise(ctx context.Context) error {
	const (
		sigmasAt50, sigmasAt80 = 0.674, 1.28 // that percentage of a normal variable's sizes lies below
		leastHole              = 10          // s
	)
	intervals := make([]float64, 0, l.Len())
	for i := 1; i < l.Len(); i++ {
		if err := interrupt.Poll(ctx, i); err != nil {
			return err
		}
		if l.Speed[i] > 0 {
			intervals = append(intervals, l.Time[i]-l.Time[i-1])
		}
	}
	if err := interrupt.Sort(ctx, intervals); err != nil {
		return err
	}
	l.Interval = quantile(0.5, intervals)
	l.HoleLength = min(max(leastHole, 3*l.Interval, 2*quantile(0.95, intervals)), max(300, 3*l.Interval))

	misses, kinks := intervals[:0], make([]float64, 0, l.Len())
	short := func(i int) bool { return l.Speed[i] > 0 && l.Time[i]-l.Time[i-1] <= 1.01*l.Interval }
	for i := 1; i < l.Len(); i++ {
		if err := interrupt.Poll(ctx, i); err != nil {
			return err
		}
		if !short(i) {
			continue
		}
		misses = append(misses, math.Abs(l.Position[i]-l.Position[i-1]-l.travelled(i)))
		if i > 1 && short(i-1) {
			share := (l.Time[i-1] - l.Time[i-2]) / (l.Time[i] - l.Time[i-2])
			straight := l.Speed[i-2] + share*(l.Speed[i]-l.Speed[i-2])
			kinks = append(kinks, math.Abs(l.Speed[i-1]-straight)/math.Sqrt(1+share*share+(1-share)*(1-share)))
		}
	}
	if err := interrupt.Sort(ctx, kinks); err != nil {
		return err
	}
	if err := interrupt.Sort(ctx, misses); err != nil {
		return err
	}
	rounding := 1 / math.Sqrt(12)
	jitter := quantile(0.5, kinks) / sigmasAt50
	if l.Interval > 5 {
		jitter = min(jitter, 0.5*train.KMH) // over so long, most of a kink is real
	}
	l.SpeedNoise = max(resolution(l.Speed, 5*train.MPH)*rounding, jitter)
	l.PositionNoise = max(resolution(l.Position, 1)*rounding, quantile(0.8, misses)/sigmasAt80/math.Sqrt2)
	return nil
}

// resolution is the smallest step between successive readings, if that is no more than the coarsest plausible.
func resolution(values []float64, coarsest float64) float64 {
	const none = 1e-9
	step := math.Inf(1)
	for i := 1; i < len(values); i++ {
		if change := math.Abs(values[i] - values[i-1]); change > none {
			step = min(step, change)
		}
	}
	if step > coarsest*1.05 {
		return 0
	}
	return step
}
