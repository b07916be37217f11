package replay

import (
	"context"
	"fmt"
	"math"
	"slices"
	"time"

	"github.com/drawbar-rail/drawbar/internal/interrupt"
	"github.com/drawbar-rail/drawbar/replay/internal/clean"
	"github.com/drawbar-rail/drawbar/train"
)

// Outline is what cleaning alone tells of a trip.
type Outline = train.Outline

// OutlineTrip cleans a trip as [Replay] would, and refuses it for the same reasons, but for its size.
// It needs no train, and the route may be nil.
func OutlineTrip(trip *train.Trip, route *train.Route) (Outline, error) {
	return OutlineTripContext(context.Background(), trip, route)
}

// OutlineTripContext is [OutlineTrip], but stops with the context's error when that ends.
func OutlineTripContext(ctx context.Context, trip *train.Trip, route *train.Route) (Outline, error) {
	log, err := clean.Trip(ctx, &trip.Samples, route)
	if err != nil {
		return Outline{}, err
	}
	return surveyOf(ctx, trip, log)
}

// seconds saturates, so that a clock that is centuries off cannot wrap round to a likely date.
func seconds(s float64) time.Duration {
	const longest = 9e9 // s, just within a time.Duration
	return time.Duration(math.Round(min(max(s, -longest), longest)*1e3)) * time.Millisecond
}

func surveyOf(ctx context.Context, trip *train.Trip, log *clean.Log) (Outline, error) {
	last, sign := log.Len()-1, float64(log.Direction)
	o := Outline{
		Duration: log.Time[last] - log.Time[0], From: sign * log.Position[0], To: sign * log.Position[last],
		Stops: len(log.Runs) - 1, Dropped: log.Dropped.Total(), Warnings: warningsOf(log),
	}
	if !trip.Start.IsZero() {
		o.Start = trip.Start.Add(seconds(log.Origin))
	}
	for _, run := range log.Runs {
		top, err := topSpeed(ctx, log, run)
		if err != nil {
			return Outline{}, err
		}
		from, to := log.Ends(run)
		o.Distance += to.Along - from.Along
		o.MaxSpeed = max(o.MaxSpeed, top)
	}
	return o, nil
}

// topSpeed lets neither one false speed nor the noise of satellite positions be the top speed.
// It takes the middle of three near samples, or where speeds come from positions the mean speed over some seconds.
func topSpeed(ctx context.Context, log *clean.Log, run clean.Run) (top float64, err error) {
	reach, eachWay := 2.5, 1 // s, samples
	if log.SpeedDerived {
		reach, eachWay = 8, 80
	}
	for i := run.First; i <= run.Last; i++ {
		if err := interrupt.Poll(ctx, i); err != nil {
			return 0, err
		}
		first, last := i, i
		for log.Speed[i] > top && first > max(run.First, i-eachWay) && log.Time[i]-log.Time[first-1] <= reach {
			first--
		}
		for log.Speed[i] > top && last < min(run.Last, i+eachWay) && log.Time[last+1]-log.Time[i] <= reach {
			last++
		}
		borneOut := max(log.Speed[first], log.Speed[last])
		if log.SpeedDerived && last > first {
			borneOut = (log.Position[last] - log.Position[first]) / (log.Time[last] - log.Time[first])
		}
		top = max(top, min(log.Speed[i], borneOut))
	}
	return top, nil
}

func warningsOf(log *clean.Log) (warnings []string) {
	for _, reason := range log.Dropped.Reasons() {
		warnings = append(warnings, "dropped samples: "+reason)
	}
	if first := slices.Index(log.Breaks, true); first >= 0 {
		jumps := len(slices.DeleteFunc(slices.Clone(log.Breaks), func(jumped bool) bool { return !jumped }))
		warnings = append(warnings, fmt.Sprintf("the position or the clock jumps in %s, first at km %.3f; no force is drawn from that",
			count(jumps, "place"), float64(log.Direction)*log.Position[first]/train.Kilometre))
	}
	if log.AsPosts {
		warnings = append(warnings, "positions were read as kilometre posts, since they jump at the route's post breaks")
	}
	if log.SpeedDerived {
		warnings = append(warnings, "there is no speed column, so speeds were worked out from the positions")
	}
	if math.Abs(log.SpeedScale-1) >= 0.005 {
		warnings = append(warnings, fmt.Sprintf("speeds were multiplied by %.3f to agree with the positions", log.SpeedScale))
	}
	return warnings
}
