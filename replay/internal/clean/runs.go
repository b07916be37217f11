package clean

import (
	"context"
	"math"

	"github.com/drawbar-rail/drawbar/internal/interrupt"
	"github.com/drawbar-rail/drawbar/train"
)

// Run is the samples First to Last, between two stops.
type Run struct {
	First, Last int
	// Start and End, where not nil, are at rest: a stop that the recorder did not log, placed from the samples beside it.
	Start, End *train.State
}

// Ends gives the first and the last state of a run, with any stop that the recorder did not log.
func (l *Log) Ends(run Run) (first, last train.State) {
	first = train.State{Time: l.Time[run.First], Along: l.Position[run.First], Speed: l.Speed[run.First]}
	last = train.State{Time: l.Time[run.Last], Along: l.Position[run.Last], Speed: l.Speed[run.Last]}
	if run.Start != nil {
		first = *run.Start
	}
	if run.End != nil {
		last = *run.End
	}
	return first, last
}

// standstill is the speed below which a sample is at rest: what rounds to 0 km/h.
const standstill = 0.5 * train.KMH

func (l *Log) findRuns(ctx context.Context) error {
	standing, err := l.standing(ctx)
	if err != nil {
		return err
	}
	run := Run{First: -1}
	finish := func(last int, end *train.State) {
		run.Last, run.End = last, end
		if run.First >= 0 && last > run.First && l.Position[last]-l.Position[run.First] > 2+4*l.PositionNoise {
			l.Runs = append(l.Runs, run)
		}
		run = Run{First: -1}
	}
	for i := 1; i < l.Len(); i++ {
		if err := interrupt.Poll(ctx, i); err != nil {
			return err
		}
		if standing[i-1] && standing[i] && !l.movedBetweenStops(i) {
			continue
		}
		if stop, start, parted := l.partedAt(i); parted {
			finish(i-1, stop)
			if !standing[i] {
				run = Run{First: i, Start: start}
			}
			continue
		}
		if run.First < 0 {
			run.First = l.poweredSince(i-1, standing)
		}
		if standing[i] {
			finish(i, nil)
		}
	}
	finish(l.Len()-1, nil)
	return nil
}

// standing marks the samples at rest, and zeroes their speeds.
// Satellite speed wanders at rest, so a low speed also counts where the position stays put for a while.
func (l *Log) standing(ctx context.Context) ([]bool, error) {
	const wander, while = 1.0, 30.0 // m/s, s
	standing := make([]bool, l.Len())
	near := 1 + 5*l.PositionNoise
	for first, end := 0, 0; first < l.Len(); first = max(end, first+1) {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		for end = first; end < l.Len() && l.Speed[end] < wander && math.Abs(l.Position[end]-l.Position[first]) <= near; {
			end++
		}
		for i := first; i < end; i++ {
			// The ends of a long stand are left to their own speeds: the train is just stopping or starting there.
			inside := l.Time[i]-l.Time[first] >= while/2 && l.Time[end-1]-l.Time[i] >= while/2
			standing[i] = inside || l.Speed[i] < standstill
		}
	}
	for i, still := range standing {
		if still {
			l.Speed[i] = 0
		}
	}
	return standing, nil
}

// movedBetweenStops reports whether two samples at rest have a whole unlogged run between them.
func (l *Log) movedBetweenStops(i int) bool {
	return !l.Breaks[i] && l.Position[i]-l.Position[i-1] > 50+10*l.PositionNoise && l.Time[i]-l.Time[i-1] <= longestBridge
}

// longestBridge is the longest time, in seconds, over which motion is estimated without a sample.
const longestBridge = 4 * 3600

// partedAt decides whether the train did not run through from sample i−1 to sample i.
// It stopped between them if slowing to rest and starting again, at the one rate that covers the distance,
// a = (v0² + v1²)/2d, leaves time over. The stop is placed where that rate is one that a train can have.
func (l *Log) partedAt(i int) (stop, start *train.State, parted bool) {
	const briskest, farthestShift = 1.0, 2000.0 // m/s², m
	dt, distance := l.Time[i]-l.Time[i-1], l.Position[i]-l.Position[i-1]
	before, after := l.Speed[i-1], l.Speed[i]
	if l.Breaks[i] {
		shifted := dt <= l.HoleLength && distance >= -2*l.PositionNoise && distance-l.travelled(i) < farthestShift &&
			math.Abs(after-before) <= briskest*dt+1
		return nil, nil, !shifted
	}
	if before+after == 0 || dt <= max(5, 1.5*l.Interval) && before*after == 0 {
		return nil, nil, false
	}
	rate := (before*before + after*after) / (2 * max(distance, 1e-3))
	if spare := dt - (before+after)/rate; spare < 5 || dt < 20 {
		return nil, nil, dt > longestBridge
	}
	if rate > briskest || (before+after)/rate > longestBridge {
		return nil, nil, true
	}
	along := l.Position[i-1] + before*before/(2*rate)
	if before > 0 {
		stop = &train.State{Time: l.Time[i-1] + before/rate, Along: along}
	}
	if after > 0 {
		start = &train.State{Time: l.Time[i] - after/rate, Along: along}
	}
	return stop, start, true
}

// poweredSince goes back from the last sample at rest to just before power was applied, which is when the slack starts to move.
func (l *Log) poweredSince(i int, standing []bool) int {
	const longest = 60 // s
	notch, earliest := l.Channels[train.Notch], 0
	if len(l.Runs) > 0 {
		earliest = l.Runs[len(l.Runs)-1].Last
	}
	first := i
	for notch != nil && first > earliest && standing[first-1] && notch[first] > 0 && l.Time[i]-l.Time[first-1] <= longest {
		first--
	}
	return first
}
