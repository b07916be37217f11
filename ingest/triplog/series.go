// This file has the arithmetic on columns that the steps share. Throughout, NaN is a missing value.

package triplog

import (
	"math"
	"slices"
	"sync"
)

// medianSampleSize bounds the values that a median sorts, so that reading stays linear in the length of a log.
const medianSampleSize = 20_000

// medianBuffers are reused, since one log needs a dozen medians.
var medianBuffers = sync.Pool{New: func() any { return new([medianSampleSize]float64) }}

// median ignores NaN, and is zero for no values. Of a long column it takes an evenly spaced sample.
func median(values []float64) float64 {
	buffer := medianBuffers.Get().(*[medianSampleSize]float64)
	defer medianBuffers.Put(buffer)
	sample := buffer[:0]
	skip := len(values) / medianSampleSize
	for i := 0; i < len(values); i++ {
		if !math.IsNaN(values[i]) {
			sample = append(sample, values[i])
			i += skip
		}
	}
	return sortedMiddle(sample)
}

// medianStep is the median size of the changes between neighbouring values. Changes of zero do not count.
func medianStep(values []float64) float64 {
	buffer := medianBuffers.Get().(*[medianSampleSize]float64)
	defer medianBuffers.Put(buffer)
	sample := buffer[:0]
	skip := len(values) / medianSampleSize
	for i := 1; i < len(values); i++ {
		if size := math.Abs(values[i] - values[i-1]); size > 0 {
			sample = append(sample, size)
			i += skip
		}
	}
	return sortedMiddle(sample)
}

// sortedMiddle sorts a sample in place, and returns its middle value, or zero.
func sortedMiddle(sample []float64) float64 {
	if len(sample) == 0 {
		return 0
	}
	if !slices.IsSorted(sample) { // times and their steps mostly are sorted, and the check is quicker than the sort
		slices.Sort(sample)
	}
	return sample[len(sample)/2]
}

// gapThreshold is the longest time between two rows that does not yet count as a gap in the recording. interval is the
// log's usual time between rows. Both are in seconds.
func gapThreshold(interval float64) float64 {
	const (
		minGap   = 60 // s; a judgement, not a measured value
		minSteps = 10 // a gap is also longer than so many usual intervals; a judgement
	)
	return max(minGap, minSteps*interval)
}

// highest returns the greatest value, or zero if none is positive.
func highest(values []float64) float64 {
	result := 0.0
	for _, value := range values {
		if value > result {
			result = value
		}
	}
	return result
}

// trend counts the rises and the falls from each value to the next that is not NaN.
func trend(values []float64) (rises, falls int) {
	before := math.NaN()
	for _, value := range values {
		if value > before {
			rises++
		} else if value < before {
			falls++
		}
		if !math.IsNaN(value) {
			before = value
		}
	}
	return rises, falls
}

func mostlyFalls(values []float64) bool {
	rises, falls := trend(values)
	return falls > rises
}

func varies(values []float64) bool {
	rises, falls := trend(values)
	return rises+falls > 0
}

// anyKnown reports whether any value is not NaN.
func anyKnown(values []float64) bool {
	return slices.ContainsFunc(values, func(value float64) bool { return !math.IsNaN(value) })
}

// blanks returns a column of n missing values.
func blanks(n int) []float64 { return slices.Repeat([]float64{math.NaN()}, n) }

func fill(values []float64, with float64) {
	for i := range values {
		values[i] = with
	}
}

// everyRow lists the row numbers from 0 to n−1.
func everyRow(n int) []int {
	rows := make([]int, n)
	for i := range rows {
		rows[i] = i
	}
	return rows
}

// pick returns a copy of the values in the given rows.
func pick[T any](values []T, rows []int) []T {
	picked := make([]T, len(rows))
	for i, row := range rows {
		picked[i] = values[row]
	}
	return picked
}

// interpolate fills the values between rows a and b along a straight line in time.
func interpolate(time, values []float64, a, b int) {
	for i := a + 1; i < b && time[b] > time[a]; i++ {
		values[i] = values[a] + (values[b]-values[a])*(time[i]-time[a])/(time[b]-time[a])
	}
}

// differences returns a function that gives a row's value less that of the row before.
func differences(values []float64) func(int) float64 {
	return func(row int) float64 { return values[row] - values[row-1] }
}

// accumulate turns each row's change from the row before into a running total, in place. The total starts at zero, so
// the first row's change is ignored.
func accumulate(values []float64) {
	total := 0.0
	for i, value := range values {
		if i > 0 && !math.IsNaN(value) {
			total += value
		}
		values[i] = total
	}
}
