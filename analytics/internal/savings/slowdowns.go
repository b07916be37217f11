package savings

// This file finds slow running that the route does not explain. A signal or a restriction that drawbar was not told of
// may have caused it, so the driver has the benefit of the doubt. There are two kinds: a deep slowdown between faster
// stretches, and a steady crawl. Every threshold here is a judgement, not a measured value.

import (
	"context"

	"github.com/drawbar-rail/drawbar/replay"
	"github.com/drawbar-rail/drawbar/train"
)

// slowdown holds the indexes of two points: the fastest before the slowdown, and the slowest in it.
type slowdown struct{ fastest, slowest int }

// wellBelow reports whether one speed is below another both by at least a quarter and by at least 10 km/h.
func wellBelow(low, high float64) bool {
	const (
		largestShare    = 0.75
		leastDifference = 10 * train.KMH
	)
	return low <= largestShare*high && high-low >= leastDifference
}

// deepSlowdowns lists the places where the speed is well below the speeds both before and after.
func deepSlowdowns(points []replay.Point) []slowdown {
	var found []slowdown
	var current slowdown
	for k := range points {
		speed := points[k].Speed
		fastest, slowest := points[current.fastest].Speed, points[current.slowest].Speed
		switch {
		case wellBelow(slowest, fastest) && wellBelow(slowest, speed):
			found = append(found, current)
			current = slowdown{fastest: k, slowest: k}
		case speed > fastest:
			current = slowdown{fastest: k, slowest: k}
		case speed < slowest:
			current.slowest = k
		}
	}
	return found
}

// explainedByLimit reports whether the slowest speed is near a speed limit that applies in the slowest stretch.
func (s slowdown) explainedByLimit(body *train.Body, points []replay.Point) bool {
	const nearLimit = 0.8 // share of the limit
	first, last := s.slowestStretch(points)
	for _, p := range points[first : last+1] {
		if points[s.slowest].Speed >= nearLimit*body.Limit(p.Along) {
			return true
		}
	}
	return false
}

// explainedByClimb reports whether gradients and curves took most of the kinetic energy that was lost,
// and the brakes little of it.
func (s slowdown) explainedByClimb(body *train.Body, points []replay.Point) bool {
	const (
		mostBraked   = 0.25 // share of the kinetic energy lost
		leastClimbed = 0.5  // share of the kinetic energy lost
	)
	slowest := points[s.slowest]
	// Only the fall in speed counts, and not the cruising before it.
	from := s.slowest
	for from > s.fastest && !wellBelow(slowest.Speed, points[from].Speed) {
		from--
	}
	lost := body.Inertia * (points[from].Speed*points[from].Speed - slowest.Speed*slowest.Speed) / 2
	braked := 0.0
	for _, p := range points[from+1 : s.slowest+1] {
		braked += p.Work.Braking()
	}
	climbed := body.TrackWork(slowest.Along) - body.TrackWork(points[from].Along)
	return braked < mostBraked*lost && climbed > leastClimbed*lost
}

// slowestStretch gives the first and last point of the stretch in which the train stayed near its slowest speed.
func (s slowdown) slowestStretch(points []replay.Point) (first, last int) {
	const (
		factor = 1.1           // times the slowest speed
		margin = 2 * train.KMH // on top of that
	)
	ceiling := factor*points[s.slowest].Speed + margin
	first, last = s.slowest, s.slowest
	for first > 0 && points[first-1].Speed <= ceiling {
		first--
	}
	for last+1 < len(points) && points[last+1].Speed <= ceiling {
		last++
	}
	return first, last
}

// markSlowestStretch marks the steps of the slowest stretch, and always the one that ends at the slowest point.
func (s slowdown) markSlowestStretch(points []replay.Point, constrained []bool) {
	first, last := s.slowestStretch(points)
	for k := min(first+1, s.slowest); k <= last; k++ {
		constrained[k] = true
	}
}

// A crawl is steady running far below both the limit and the leg's top speed, with power to spare.
const (
	crawlSpeedShare    = 0.6           // of the lower of the limit and the leg's top speed
	crawlTractionShare = 0.5           // of the traction that is available at that speed
	crawlSpreadShare   = 0.12          // of the crawl's highest speed, by which its speeds may differ
	crawlSpreadMargin  = 1 * train.KMH // added to that spread, for a log in whole km/h
	shortestCrawl      = 60.0          // s
)

// markCrawls catches slow running that has no faster stretch on both sides, such as a slow way into a station.
func markCrawls(ctx context.Context, body *train.Body, points []replay.Point, constrained []bool) error {
	topSpeed := 0.0
	for k := range points {
		topSpeed = max(topSpeed, points[k].Speed)
	}
	for first := 1; first < len(points); {
		if err := ctx.Err(); err != nil {
			return err
		}
		end := endOfCrawl(body, points, first, topSpeed)
		if end == first || points[end-1].Time-points[first].Time < shortestCrawl {
			first++
			continue
		}
		for k := first; k < end; k++ {
			constrained[k] = true
		}
		first = end
	}
	return nil
}

// endOfCrawl gives the first point, from first on, at which the train is not crawling at a steady speed.
func endOfCrawl(body *train.Body, points []replay.Point, first int, topSpeed float64) int {
	low, high := points[first].Speed, points[first].Speed
	for k := first; k < len(points); k++ {
		p := &points[k]
		available, _ := body.MaxTraction(p.Speed)
		low, high = min(low, p.Speed), max(high, p.Speed)

		slow := p.Speed < crawlSpeedShare*min(topSpeed, body.Limit(p.Along))
		powerToSpare := p.Work.Traction <= crawlTractionShare*available*(p.Along-points[k-1].Along)
		steady := high-low <= crawlSpreadShare*high+crawlSpreadMargin
		if !slow || !powerToSpare || !steady {
			return k
		}
	}
	return len(points)
}
