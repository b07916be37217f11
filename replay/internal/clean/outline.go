package clean

// What cleaning alone tells of a trip: when and where it ran, and how fast.

import (
	"context"
	"math"
	"time"

	"github.com/drawbar-rail/drawbar/internal/interrupt"
	"github.com/drawbar-rail/drawbar/internal/lists"
	"github.com/drawbar-rail/drawbar/internal/phrase"
	"github.com/drawbar-rail/drawbar/train"
)

// Outline sums the log up. The recorded times count from clockZero, which is the zero time if they have no date.
func (l *Log) Outline(ctx context.Context, clockZero time.Time) (train.Outline, error) {
	outline := train.Outline{
		Start:    l.Start(clockZero),
		Duration: l.Duration(),
		From:     l.routePosition(0),
		To:       l.routePosition(l.Len() - 1),
		Stops:    len(l.Runs) - 1,
		Dropped:  l.Dropped.Total(),
		Warnings: lists.Map(l.Warnings(), phrase.Sentence.String),
	}
	for _, run := range l.Runs {
		top, err := l.topSpeed(ctx, run)
		if err != nil {
			return train.Outline{}, err
		}
		first, last := l.Ends(run)
		outline.Distance += last.Along - first.Along
		outline.MaxSpeed = max(outline.MaxSpeed, top)
	}
	return outline, nil
}

// Start is the date and time at which the trip starts. The recorded times count from clockZero.
// If clockZero is the zero time, so is the result.
func (l *Log) Start(clockZero time.Time) time.Time {
	if clockZero.IsZero() {
		return time.Time{}
	}
	return clockZero.Add(ToDuration(l.Origin))
}

// ToDuration converts seconds, to the nearest millisecond.
// It saturates, so that a clock that is centuries off cannot wrap round to a likely date.
func ToDuration(seconds float64) time.Duration {
	const longest = 9e9 // s, just within a time.Duration
	milliseconds := math.Round(min(max(seconds, -longest), longest) * 1e3)
	return time.Duration(milliseconds) * time.Millisecond
}

// How far topSpeed looks on each side of a sample to confirm its speed: at most this time, and this many samples.
// The figures are judgements, not measured values.
const (
	// The first two are for a log with a speed column, and the others for speeds derived from the positions.
	recordedSpeedReach   = 2.5 // s
	recordedSpeedSamples = 1
	derivedSpeedReach    = 8 // s
	derivedSpeedSamples  = 80
)

// topSpeed gives a run's highest speed, in m/s, leaving out false speeds and the noise of satellite positions.
// A recorded speed counts only as far as a neighbouring sample confirms it. A speed that was derived from the
// positions counts only as far as the mean over the seconds around it does.
func (l *Log) topSpeed(ctx context.Context, run Run) (top float64, err error) {
	reach, samples := recordedSpeedReach, recordedSpeedSamples
	if l.SpeedDerived {
		reach, samples = derivedSpeedReach, derivedSpeedSamples
	}
	for i := run.First; i <= run.Last; i++ {
		if err := interrupt.Poll(ctx, i); err != nil {
			return 0, err
		}
		if l.Speed[i] <= top {
			continue
		}
		first, last := i, i
		for first > max(run.First, i-samples) && l.Time[i]-l.Time[first-1] <= reach {
			first--
		}
		for last < min(run.Last, i+samples) && l.Time[last+1]-l.Time[i] <= reach {
			last++
		}
		confirmed := max(l.Speed[first], l.Speed[last])
		if l.SpeedDerived && last > first {
			confirmed = (l.Position[last] - l.Position[first]) / (l.Time[last] - l.Time[first])
		}
		top = max(top, min(l.Speed[i], confirmed))
	}
	return top, nil
}
