// Package clean finds the impossible samples, the stops and the holes of a trip, before anything is estimated from it.
package clean

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/drawbar-rail/drawbar/internal/interrupt"
	"github.com/drawbar-rail/drawbar/train"
)

// Log is the usable part of a trip. Its samples rise strictly in time.
type Log struct {
	train.Samples // Position holds distance along the track, and Time counts from the trip's start
	Direction     train.Direction
	// Origin is the recorded time at which the trip starts.
	Origin float64
	// Breaks marks each sample that no motion could reach from the one before: its position or clock jumped.
	Breaks []bool
	Runs   []Run

	// Interval is the median time between samples, and HoleLength what counts as a hole beside it.
	Interval, HoleLength float64
	// PositionNoise and SpeedNoise are standard deviations, rounding included.
	PositionNoise, SpeedNoise float64
	// SpeedScale is what the recorded speeds were multiplied by to agree with the positions.
	SpeedScale float64
	// SpeedDerived says that no speed was recorded, so that it was worked out from the positions.
	SpeedDerived bool
	// AsPosts says that positions were read as kilometre posts, across the route's post breaks.
	AsPosts bool

	Dropped Dropped
}

// Dropped counts the samples that were set aside, by cause.
type Dropped struct{ Incomplete, OffRoute, SameTime, Impossible int }

// Total counts them all.
func (d Dropped) Total() int { return d.Incomplete + d.OffRoute + d.SameTime + d.Impossible }

// Reasons says in words what was dropped, one cause a line.
func (d Dropped) Reasons() []string {
	var reasons []string
	for _, cause := range []struct {
		count int
		text  string
	}{
		{d.Incomplete, "with no readable time, position or speed"},
		{d.OffRoute, "outside the route"},
		{d.SameTime, "sharing a timestamp with another"},
		{d.Impossible, "impossible beside the samples around them"},
	} {
		if cause.count > 0 {
			reasons = append(reasons, fmt.Sprintf("%d %s", cause.count, cause.text))
		}
	}
	return reasons
}

// Trip cleans the samples of one trip. It fails only when no usable movement remains. The route may be nil.
func Trip(ctx context.Context, samples *train.Samples, route *train.Route) (*Log, error) {
	log := &Log{SpeedDerived: !slices.ContainsFunc(samples.Speed, func(speed float64) bool { return !math.IsNaN(speed) })}
	rows, err := completeRows(ctx, samples, !log.SpeedDerived)
	if err != nil {
		return nil, err
	}
	log.Dropped.Incomplete = samples.Len() - len(rows)
	if len(rows) < 2 {
		return nil, errors.New("the log has fewer than two rows with a time, a position and a speed")
	}
	if log.Samples, err = pickRows(ctx, samples, rows); err != nil {
		return nil, err
	}
	for i, speed := range log.Speed {
		log.Speed[i] = math.Abs(speed) // some recorders sign it by direction
	}
	if log.SpeedDerived {
		if log.Speed, err = train.SpeedsOfContext(ctx, log.Time, log.Position); err != nil {
			return nil, err
		}
	}
	if err := log.dropSameTime(ctx); err != nil {
		return nil, err
	}
	if err := log.dropStrayTimes(ctx); err != nil {
		return nil, err
	}
	if log.Len() < 2 {
		return nil, fmt.Errorf("no usable movement: %d of the %d rows share a timestamp with one far away; does the time column lack its seconds?",
			log.Dropped.SameTime, samples.Len())
	}
	log.Origin = log.Time[0]
	if log.Direction, err = directionOf(ctx, &log.Samples); err != nil {
		return nil, err
	}
	if route != nil {
		if err := log.readPosts(ctx, route); err != nil {
			return nil, err
		}
		if err := log.dropOffRoute(ctx, route); err != nil {
			return nil, err
		}
	}
	for i := range log.Time {
		log.Time[i] -= log.Origin
		log.Position[i] *= float64(log.Direction)
	}
	for _, stage := range []func(context.Context) error{
		log.scaleSpeeds, log.measureNoise, log.dropDisagreeing, log.dropImpossible, log.findRuns,
	} {
		if err := stage(ctx); err != nil {
			return nil, err
		}
	}
	if len(log.Runs) == 0 {
		return nil, fmt.Errorf("no usable movement: the train stands in the %d samples kept (%d were dropped)", log.Len(), log.Dropped.Total())
	}
	return log, nil
}

// dropSameTime keeps one of the rows that share a timestamp if they could all lie within a second of running.
// Otherwise nothing says which is true, and all go.
func (l *Log) dropSameTime(ctx context.Context) error {
	const rounding = 30 // m
	kept := make([]bool, l.Len())
	for first, end := 0, 0; first < l.Len(); first = end {
		if err := ctx.Err(); err != nil {
			return err
		}
		for end = first + 1; end < l.Len() && l.Time[end] == l.Time[first]; {
			end++
		}
		spread := slices.Max(l.Position[first:end]) - slices.Min(l.Position[first:end])
		kept[first] = spread <= slices.Max(l.Speed[first:end])+rounding
	}
	return l.keep(ctx, &l.Dropped.SameTime, func(row int) bool { return kept[row] })
}

// dropStrayTimes drops a handful of rows that a wild clock has put weeks before or after all the rest.
func (l *Log) dropStrayTimes(ctx context.Context) error {
	const weeks = 14 * 86400
	first, end := 0, l.Len()
	for i := 1; i < l.Len(); i++ {
		if l.Time[i]-l.Time[i-1] > weeks {
			if i <= l.Len()/2 {
				first = i
			} else {
				end = min(end, i)
			}
		}
	}
	return l.keep(ctx, &l.Dropped.Impossible, func(row int) bool { return row >= first && row < end })
}

func (l *Log) dropOffRoute(ctx context.Context, route *train.Route) error {
	lowest, highest := slices.Min(l.Position), slices.Max(l.Position)
	onRoute := func(row int) bool { return route.Contains(l.Position[row]) }
	if err := l.keep(ctx, &l.Dropped.OffRoute, onRoute); err != nil {
		return err
	}
	if l.Len() >= 2 && (l.Dropped.OffRoute == 0 || slices.Max(l.Position) > slices.Min(l.Position)) {
		return nil
	}
	return fmt.Errorf("the log is not on the route: its positions run from km %.3f to km %.3f, and %q from km %.3f to km %.3f; "+
		"check the route, and the unit of the position column",
		lowest/train.Kilometre, highest/train.Kilometre, route.Name, route.Start()/train.Kilometre, route.End/train.Kilometre)
}

// directionOf sums the moves between samples, each cut to what the speeds allow, so that no jump can decide it.
func directionOf(ctx context.Context, s *train.Samples) (train.Direction, error) {
	sum := 0.0
	for i := 1; i < s.Len(); i++ {
		if err := interrupt.Poll(ctx, i); err != nil {
			return 0, err
		}
		reach := 2*max(s.Speed[i-1], s.Speed[i])*min(s.Time[i]-s.Time[i-1], 600) + 10
		sum += min(max(s.Position[i]-s.Position[i-1], -reach), reach)
	}
	if sum < 0 {
		return train.Falling, nil
	}
	return train.Rising, nil
}
