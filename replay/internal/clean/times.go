package clean

// Dropping the rows whose timestamps cannot be right.

import (
	"context"
	"slices"
)

const (
	// Rows with one timestamp may lie as far apart as the train runs in a second, plus sameTimeSpread metres.
	// The figure is a judgement, not a measured value.
	sameTimeSpread = 30
	// strayTime is the time without a sample, in s, beyond which the clock is taken to be wrong: two weeks.
	// The figure is a judgement, not a measured value.
	strayTime = 14 * secondsPerDay

	secondsPerDay = 86400
)

// dropSameTime keeps the first of the rows that share a timestamp if they could all lie within a second of running.
// Otherwise nothing says which is true, and all are dropped.
func (l *Log) dropSameTime(ctx context.Context) error {
	kept := make([]bool, l.Len())
	for first, end := 0, 0; first < l.Len(); first = end {
		if err := ctx.Err(); err != nil {
			return err
		}
		end = first + 1
		for end < l.Len() && l.Time[end] == l.Time[first] {
			end++
		}
		spread := slices.Max(l.Position[first:end]) - slices.Min(l.Position[first:end])
		runInOneSecond := slices.Max(l.Speed[first:end])
		kept[first] = spread <= runInOneSecond+sameTimeSpread
	}
	return l.keep(ctx, &l.Dropped.SameTime, func(row int) bool { return kept[row] })
}

// dropStrayTimes drops the rows that a faulty clock has put weeks away from the rest.
// It cuts the log wherever more than strayTime passes without a sample, and keeps the part with the middle row.
func (l *Log) dropStrayTimes(ctx context.Context) error {
	first, end := 0, l.Len()
	for i := 1; i < l.Len(); i++ {
		if l.Time[i]-l.Time[i-1] <= strayTime {
			continue
		}
		if i <= l.Len()/2 {
			first = i
		} else {
			end = min(end, i)
		}
	}
	return l.keep(ctx, &l.Dropped.Impossible, func(row int) bool { return row >= first && row < end })
}
