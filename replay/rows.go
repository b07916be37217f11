package replay

import (
	"math"
	"slices"
	"sort"
)

// longestHeld is the longest interval, in seconds, over which a recorded row holds. Over a longer one nothing says
// when or how a handle was moved, so the change is spread evenly: a step there could invent a run-in.
const longestHeld = 2.5

// rows looks times up in a log, fastest when they rise.
type rows struct {
	time []float64
	row  int // where the last look-up ended
}

// reading is a row, and how far a channel has gone toward the next.
type reading struct {
	row   int
	share float64
}

// seek finds the reading at a time. Before the first row, that row holds.
func (r *rows) seek(time float64) reading {
	last := len(r.time) - 1
	if r.time[r.row] > time || r.row+2 <= last && r.time[r.row+2] <= time {
		r.row = max(sort.Search(len(r.time), func(i int) bool { return r.time[i] > time })-1, 0)
	} else if r.row < last && r.time[r.row+1] <= time {
		r.row++
	}
	i := r.row
	if i == last || time < r.time[i] || r.time[i+1]-r.time[i] <= longestHeld {
		return reading{row: i}
	}
	return reading{i, (time - r.time[i]) / (r.time[i+1] - r.time[i])}
}

// holdsUntil reports whether the row of the last look-up, which was at an earlier time, is still held at this one.
func (r *rows) holdsUntil(time float64) bool {
	next := r.row + 1
	return next < len(r.time) && time < r.time[next] && r.time[next]-r.time[r.row] <= longestHeld
}

func (r reading) of(channel []float64) float64 {
	if r.share == 0 {
		return channel[r.row]
	}
	return channel[r.row] + r.share*(channel[r.row+1]-channel[r.row])
}

// filled copies a channel, with each blank taking the value before it: some recorders write only changes.
func filled(values []float64, before float64) []float64 {
	values = slices.Clone(values)
	for i, value := range values {
		if math.IsNaN(value) || math.IsInf(value, 0) {
			values[i] = before
		}
		before = values[i]
	}
	return values
}

// mendSpikes replaces each single row that jumps away and comes straight back, which no hand does.
func (r *rows) mendSpikes(channel []float64, jump, back float64) (mended int) {
	for i := 1; i < len(channel)-1; i++ {
		brief := r.time[i+1]-r.time[i-1] <= 2*longestHeld
		if brief && math.Abs(channel[i]-channel[i-1]) >= jump && math.Abs(channel[i+1]-channel[i-1]) <= back &&
			math.Abs(channel[i]-channel[i+1]) >= jump {
			channel[i] = channel[i-1]
			mended++
		}
	}
	return mended
}
