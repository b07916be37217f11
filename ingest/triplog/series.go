package triplog

import (
	"math"
	"slices"
	"sync"
)

// sampleSize bounds the values that a median sorts, so that reading stays linear in the length of a log.
const sampleSize = 20_000

// sampleRooms lends the room in which medians are taken, of which one log needs a dozen.
var sampleRooms = sync.Pool{New: func() any { return new([sampleSize]float64) }}

// median ignores NaN, and is zero for no values. Of a long series it takes some thousands.
func median(values []float64) float64 {
	room := sampleRooms.Get().(*[sampleSize]float64)
	defer sampleRooms.Put(room)
	sample, skip := room[:0], len(values)/sampleSize
	for i := 0; i < len(values); i++ {
		if !math.IsNaN(values[i]) {
			sample, i = append(sample, values[i]), i+skip
		}
	}
	return middle(sample)
}

// medianStep is the median size of the changes between neighbours, leaving out those that are none.
func medianStep(values []float64) float64 {
	room := sampleRooms.Get().(*[sampleSize]float64)
	defer sampleRooms.Put(room)
	sample, skip := room[:0], len(values)/sampleSize
	for i := 1; i < len(values); i++ {
		if size := math.Abs(values[i] - values[i-1]); size > 0 {
			sample, i = append(sample, size), i+skip
		}
	}
	return middle(sample)
}

func middle(sample []float64) float64 {
	if len(sample) == 0 {
		return 0
	}
	if !slices.IsSorted(sample) { // as times and their steps mostly are
		slices.Sort(sample)
	}
	return sample[len(sample)/2]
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

// known reports whether any value is not NaN.
func known(values []float64) bool {
	return slices.ContainsFunc(values, func(value float64) bool { return !math.IsNaN(value) })
}

func blanks(n int) []float64 { return slices.Repeat([]float64{math.NaN()}, n) }

func fill(values []float64, with float64) {
	for i := range values {
		values[i] = with
	}
}

// everyRow lists the numbers from 0 up to n.
func everyRow(n int) []int {
	rows := make([]int, n)
	for i := range rows {
		rows[i] = i
	}
	return rows
}

func pick[T any](values []T, rows []int) []T {
	picked := make([]T, len(rows))
	for i, row := range rows {
		picked[i] = values[row]
	}
	return picked
}

// interpolate fills the values between two rows along a straight line in time.
func interpolate(time, values []float64, a, b int) {
	for i := a + 1; i < b && time[b] > time[a]; i++ {
		values[i] = values[a] + (values[b]-values[a])*(time[i]-time[a])/(time[b]-time[a])
	}
}

// differences gives each value less the one before.
func differences(values []float64) func(int) float64 {
	return func(row int) float64 { return values[row] - values[row-1] }
}

// accumulate turns steps into their running total, which starts at zero.
func accumulate(values []float64) {
	total := 0.0
	for i, value := range values {
		if i > 0 && !math.IsNaN(value) {
			total += value
		}
		values[i] = total
	}
}
