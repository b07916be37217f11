package clean

// Copying a trip's complete rows into a Log, and dropping rows from it.

import (
	"cmp"
	"context"
	"errors"
	"math"
	"slices"

	"github.com/drawbar-rail/drawbar/internal/interrupt"
	"github.com/drawbar-rail/drawbar/train"
)

// newLog copies the complete rows, sorted by time. A complete row has a time, a position, and a speed if the log has
// any speeds. Every row of the copy has a speed of zero or more.
func newLog(ctx context.Context, samples *train.Samples) (*Log, error) {
	hasSpeed := slices.ContainsFunc(samples.Speed, func(speed float64) bool { return !math.IsNaN(speed) })
	rows, err := completeRows(ctx, samples, hasSpeed)
	if err != nil {
		return nil, err
	}
	if len(rows) < 2 {
		return nil, errors.New("the log has fewer than two rows with a time, a position and a speed")
	}
	log := &Log{SpeedDerived: !hasSpeed, Dropped: Dropped{Incomplete: samples.Len() - len(rows)}}
	log.Samples, err = pickRows(ctx, samples, rows)
	if err != nil {
		return nil, err
	}
	if log.SpeedDerived {
		log.Speed, err = train.SpeedsOfContext(ctx, log.Time, log.Position)
		return log, err
	}
	for i, speed := range log.Speed {
		log.Speed[i] = math.Abs(speed) // some recorders sign it by direction
	}
	return log, nil
}

// completeRows lists the rows that have a finite time and position, and speed if needSpeed is set, in order of time.
func completeRows(ctx context.Context, s *train.Samples, needSpeed bool) ([]int, error) {
	rows := make([]int, 0, s.Len())
	for i := range s.Time {
		if err := interrupt.Poll(ctx, i); err != nil {
			return nil, err
		}
		sum := s.Time[i] + s.Position[i] // the sum is finite only if all of its terms are
		if needSpeed {
			sum += s.Speed[i]
		}
		if !math.IsNaN(sum) && !math.IsInf(sum, 0) {
			rows = append(rows, i)
		}
	}
	err := interrupt.SortStableFunc(ctx, rows, func(a, b int) int { return cmp.Compare(s.Time[a], s.Time[b]) })
	return rows, err
}

// keep retains the rows that pass a test, and adds the number of the others to dropped.
func (l *Log) keep(ctx context.Context, dropped *int, pass func(row int) bool) error {
	// Most logs lose no row, and need no copy.
	first := 0
	for ; first < l.Len() && pass(first); first++ {
		if err := interrupt.Poll(ctx, first); err != nil {
			return err
		}
	}
	if first == l.Len() {
		return nil
	}
	rows := make([]int, 0, l.Len())
	for i := range l.Time {
		if err := interrupt.Poll(ctx, i); err != nil {
			return err
		}
		if i < first || pass(i) {
			rows = append(rows, i)
		}
	}
	return l.keepRows(ctx, dropped, rows)
}

// keepRows retains the listed rows, and adds the number of the others to dropped.
func (l *Log) keepRows(ctx context.Context, dropped *int, rows []int) (err error) {
	if len(rows) < l.Len() {
		*dropped += l.Len() - len(rows)
		l.Samples, err = pickRows(ctx, &l.Samples, rows)
	}
	return err
}

// pickRows is [train.Samples.Pick] with a context.
func pickRows(ctx context.Context, s *train.Samples, rows []int) (train.Samples, error) {
	picked := train.Samples{
		Time:     pickColumn(ctx, s.Time, rows),
		Position: pickColumn(ctx, s.Position, rows),
		Speed:    pickColumn(ctx, s.Speed, rows),
		Signal:   pickColumn(ctx, s.Signal, rows),
		Channels: make(map[train.Channel][]float64, len(s.Channels)),
	}
	for channel, values := range s.Channels {
		picked.Channels[channel] = pickColumn(ctx, values, rows)
	}
	return picked, ctx.Err()
}

// pickColumn copies the listed rows of a column. It gives nil if the column is absent, or if the context has ended.
func pickColumn[T any](ctx context.Context, column []T, rows []int) []T {
	if column == nil || ctx.Err() != nil {
		return nil
	}
	picked := make([]T, len(rows))
	for i, row := range rows {
		if interrupt.Poll(ctx, i) != nil {
			return nil
		}
		picked[i] = column[row]
	}
	return picked
}
