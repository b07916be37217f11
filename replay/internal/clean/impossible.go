package clean

import (
	"context"
	"math"
	"slices"

	"github.com/drawbar-rail/drawbar/internal/interrupt"
	"github.com/drawbar-rail/drawbar/train"
)

// No train does more than these.
const (
	topSpeed        = 600 * train.KMH
	topAcceleration = 2.5 // m/s²
)

// miss is how far sample j lies from anywhere that the train could have got to from sample i, in metres.
// A speed that it could not have reached counts as ten seconds at the excess.
func (l *Log) miss(i, j int) float64 {
	dt, before, after := l.Time[j]-l.Time[i], l.Speed[i], l.Speed[j]
	speedRoom := 1 + 5*l.SpeedNoise
	miss := 10 * max(math.Abs(after-before)-topAcceleration*dt-speedRoom, 0)

	// Between the samples the speed may have swung away and back, at an ordinary rate.
	const ordinary, fastest = 0.4, 15.0 // m/s², and m/s above the faster end
	swing := min(ordinary*dt/4, fastest) + speedRoom/2
	room := 5 + 6*l.PositionNoise + max(before, after)*min(dt, 1) // a timestamp may be a second out
	farthest := (max(before, after)+swing)*dt + room
	nearest := (min(before, after)-ordinary*dt/4-speedRoom/2)*dt - room
	nearest = max(nearest, min(before*before+after*after, 2*min(before, after)*dt*topAcceleration)/(2*topAcceleration)-room)
	moved := l.Position[j] - l.Position[i]
	return miss + max(moved-farthest, nearest-moved, 0)
}

// dropDisagreeing drops the spells in which position and speed part ways sample after sample, as when one of them freezes
// or drops out. Each such step alone could pass for a timestamp that is a second out.
func (l *Log) dropDisagreeing(ctx context.Context) error {
	const lasting, longestInterval, share = 4, 5.0, 0.2 // samples, s, of the distance
	side := func(i int) float64 {
		dt, moved, travelled := l.Time[i]-l.Time[i-1], l.Position[i]-l.Position[i-1], l.travelled(i)
		if dt > longestInterval || math.Abs(moved-travelled) <= share*max(moved, travelled)+dt+3*l.PositionNoise {
			return 0
		}
		return math.Copysign(1, moved-travelled)
	}
	bad := make([]bool, l.Len())
	for first, end := 1, 0; first < l.Len(); first = end {
		if err := ctx.Err(); err != nil {
			return err
		}
		sign := side(first)
		for end = first + 1; sign != 0 && end < l.Len() && side(end) == sign; {
			end++
		}
		for i := first; i < end && end-first >= lasting; i++ {
			bad[i] = true
		}
	}
	return l.keep(ctx, &l.Dropped.Impossible, func(row int) bool { return !bad[row] })
}

// dropImpossible keeps the longest series of samples in which each can be reached from the one before.
// A series may jump at a price, in samples, that grows with the jump: so a lasting shift of the odometer
// or the clock is kept as a break, and a burst of bad rows, which must jump there and back, is dropped.
func (l *Log) dropImpossible(ctx context.Context) error {
	const lookBack = 40
	if err := l.keep(ctx, &l.Dropped.Impossible, func(row int) bool { return l.Speed[row] <= topSpeed }); err != nil {
		return err
	}
	n := l.Len()
	if n == 0 {
		return nil
	}
	dearest := max(3, min(float64(n)/10, 300))
	score, before := make([]float64, n), make([]int, n)
	best := 0
	for j := range n {
		if err := interrupt.Poll(ctx, j); err != nil {
			return err
		}
		score[j], before[j] = 1, -1
		consider := func(i int) {
			if i < 0 || score[i]+1 <= score[j] {
				return
			}
			total := score[i] + 1
			if miss := l.miss(i, j); miss > 0 {
				total -= min(3+miss/5, dearest)
			}
			if total > score[j] {
				score[j], before[j] = total, i
			}
		}
		if j > 0 {
			consider(j - 1)
			consider(best)
			for i := j - 2; i >= max(j-lookBack, 0) && score[j] < score[best]+1; i-- {
				consider(i)
			}
		}
		if score[j] > score[best] {
			best = j
		}
	}
	rows := make([]int, 0, n)
	for row := best; row >= 0; row = before[row] {
		if err := interrupt.Poll(ctx, len(rows)); err != nil {
			return err
		}
		rows = append(rows, row)
	}
	slices.Reverse(rows)
	if err := l.keepRows(ctx, &l.Dropped.Impossible, rows); err != nil {
		return err
	}
	l.Breaks = make([]bool, len(rows))
	for j := 1; j < len(rows); j++ {
		if err := interrupt.Poll(ctx, j); err != nil {
			return err
		}
		l.Breaks[j] = l.miss(j-1, j) > 0
	}
	return nil
}
