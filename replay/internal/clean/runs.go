package clean

// Finding the stops, whether the recorder logged them or not, and so the runs between them.

import (
	"context"
	"math"

	"github.com/drawbar-rail/drawbar/internal/interrupt"
	"github.com/drawbar-rail/drawbar/train"
)

// Run is the samples between two stops.
type Run struct {
	First, Last int // rows of the log
	// Start and End, where not nil, are stops that the recorder did not log, placed from the samples beside them.
	Start, End *train.State
}

// Ends gives the first and the last state of a run, with any stop that the recorder did not log.
func (l *Log) Ends(run Run) (first, last train.State) {
	first, last = l.State(run.First), l.State(run.Last)
	if run.Start != nil {
		first = *run.Start
	}
	if run.End != nil {
		last = *run.End
	}
	return first, last
}

// How far the train must move for a run. The figures are judgements, not measured values.
const (
	shortestRun       = 2 // m
	shortestRunSigmas = 4 // times the positions' noise, on top of shortestRun

	// A run that lies wholly between two samples at rest must be longer than an ordinary one.
	shortestUnloggedRun = 50 // m
	unloggedRunSigmas   = 10 // times the positions' noise, on top of shortestUnloggedRun
)

// longestEstimatedGap is the longest time, in s, over which motion is estimated without a sample.
// The figure is a judgement, not a measured value.
const longestEstimatedGap = 4 * 3600

// findRuns sets Runs.
func (l *Log) findRuns(ctx context.Context) error {
	stopped, err := l.markStopped(ctx)
	if err != nil {
		return err
	}
	const notBegun = -1
	run := Run{First: notBegun}
	finish := func(last int, end *train.State) {
		run.Last, run.End = last, end
		if run.First != notBegun && l.longEnough(run) {
			l.Runs = append(l.Runs, run)
		}
		run = Run{First: notBegun}
	}
	for i := 1; i < l.Len(); i++ {
		if err := interrupt.Poll(ctx, i); err != nil {
			return err
		}
		if stopped[i-1] && stopped[i] && !l.movedBetweenStops(i) {
			continue
		}
		stop, start, split := l.splitBefore(i)
		if split {
			finish(i-1, stop)
			if !stopped[i] {
				run = Run{First: i, Start: start}
			}
			continue
		}
		if run.First == notBegun {
			run.First = l.rowBeforePower(i-1, stopped)
		}
		if stopped[i] {
			finish(i, nil)
		}
	}
	finish(l.Len()-1, nil)
	return nil
}

// longEnough reports whether a run moves further than noise could.
func (l *Log) longEnough(run Run) bool {
	return run.Last > run.First &&
		l.Position[run.Last]-l.Position[run.First] > shortestRun+shortestRunSigmas*l.PositionNoise
}

// movedBetweenStops reports whether a row and the one before, both at rest, have a whole unlogged run between them.
func (l *Log) movedBetweenStops(row int) bool {
	distance, dt := l.Position[row]-l.Position[row-1], l.Time[row]-l.Time[row-1]
	return !l.Jumps[row] && distance > shortestUnloggedRun+unloggedRunSigmas*l.PositionNoise &&
		dt <= longestEstimatedGap
}

// standstill is the speed below which a sample is at rest: what rounds to 0 km/h.
const standstill = 0.5 * train.KMH

// Satellite speed wanders at rest, so a low speed also counts as rest where the position stays put for long enough.
// The figures are judgements, not measured values.
const (
	restNoiseSpeed    = 1.0  // m/s
	restNoiseDistance = 1    // m
	restNoiseSigmas   = 5    // times the positions' noise, on top of restNoiseDistance
	restNoiseTime     = 30.0 // s
)

// markStopped marks the samples at rest, and sets their speeds to zero.
func (l *Log) markStopped(ctx context.Context) ([]bool, error) {
	stopped := make([]bool, l.Len())
	near := restNoiseDistance + restNoiseSigmas*l.PositionNoise
	for first, end := 0, 0; first < l.Len(); first = max(end, first+1) {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		end = first
		for end < l.Len() && l.Speed[end] < restNoiseSpeed && math.Abs(l.Position[end]-l.Position[first]) <= near {
			end++
		}
		for i := first; i < end; i++ {
			// The ends of a long stop are left to their own speeds: the train is just stopping or starting there.
			inside := l.Time[i]-l.Time[first] >= restNoiseTime/2 && l.Time[end-1]-l.Time[i] >= restNoiseTime/2
			stopped[i] = inside || l.Speed[i] < standstill
		}
	}
	for i := range stopped {
		if stopped[i] {
			l.Speed[i] = 0
		}
	}
	return stopped, nil
}

// When the train is taken to have stopped between two samples. The figures are judgements, not measured values.
const (
	greatestStopRate = 1.0 // m/s² at which it may have braked and started
	shortestStop     = 5   // s at rest
	shortestInterval = 20  // s between the samples

	// A sample in motion beside one at rest is an ordinary start or stop if the time between them is within the longer
	// of these two:
	ordinaryStartTime      = 5   // s
	ordinaryStartIntervals = 1.5 // median intervals
)

// splitBefore reports whether a run ends between a row and the row before it. Where it can, it also gives the
// stop and the next start that the recorder did not log.
//
// Slowing to rest and starting again covers the distance d between the rows at the rate a = (v0² + v1²)/2d.
// If that takes clearly less time than passed between the rows, the train stood for the remaining time.
// The stop and the start are given a time and a place only if a real train could brake and start at that rate.
func (l *Log) splitBefore(row int) (stop, start *train.State, split bool) {
	if l.Jumps[row] {
		return nil, nil, !l.ranThroughJump(row)
	}
	dt, distance := l.Time[row]-l.Time[row-1], l.Position[row]-l.Position[row-1]
	before, after := l.Speed[row-1], l.Speed[row]
	// There is no split if both rows are at rest, or if one is and they are close enough for an ordinary start or stop.
	if before+after == 0 || dt <= max(ordinaryStartTime, ordinaryStartIntervals*l.Interval) && before*after == 0 {
		return nil, nil, false
	}
	const leastDivisor = 1e-3 // m
	rate := (before*before + after*after) / (2 * max(distance, leastDivisor))
	timeMoving := (before + after) / rate
	// No stop can be shown here, so the run goes on unless the gap is too long to estimate the motion in it.
	if dt-timeMoving < shortestStop || dt < shortestInterval {
		return nil, nil, dt > longestEstimatedGap
	}
	if rate > greatestStopRate || timeMoving > longestEstimatedGap {
		return nil, nil, true
	}
	along := l.Position[row-1] + before*before/(2*rate)
	if before > 0 {
		stop = &train.State{Time: l.Time[row-1] + before/rate, Along: along}
	}
	if after > 0 {
		start = &train.State{Time: l.Time[row] - after/rate, Along: along}
	}
	return stop, start, true
}

// How far the position may jump within one run. The figures are judgements, not measured values.
const (
	farthestForwardJump = 2000.0 // m
	backwardJumpSigmas  = 2      // times the positions' noise
)

// ranThroughJump reports whether only the position shifted at a row, while the train ran on.
// The row must follow no gap, lie neither clearly behind the row before nor very far ahead, and have a speed that the
// train could have reached.
func (l *Log) ranThroughJump(row int) bool {
	dt, distance := l.Time[row]-l.Time[row-1], l.Position[row]-l.Position[row-1]
	return dt <= l.GapThreshold &&
		distance >= -backwardJumpSigmas*l.PositionNoise &&
		distance-l.distanceBySpeed(row) < farthestForwardJump &&
		math.Abs(l.Speed[row]-l.Speed[row-1]) <= greatestStopRate*dt+speedMargin
}

// longestPowerAtRest is how long before the head moves, in s, a run may begin.
// The figure is a judgement, not a measured value.
const longestPowerAtRest = 60

// rowBeforePower goes back from the last row at rest to just before power was applied, which is when the slack
// starts to move.
func (l *Log) rowBeforePower(lastAtRest int, stopped []bool) int {
	notch := l.Channels[train.Notch]
	if notch == nil {
		return lastAtRest
	}
	earliest := 0
	if len(l.Runs) > 0 {
		earliest = l.Runs[len(l.Runs)-1].Last
	}
	row := lastAtRest
	for row > earliest && stopped[row-1] && notch[row] > 0 && l.Time[lastAtRest]-l.Time[row-1] <= longestPowerAtRest {
		row--
	}
	return row
}
