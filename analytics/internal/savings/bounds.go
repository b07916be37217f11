package savings

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"github.com/drawbar-rail/drawbar/replay"
	"github.com/drawbar-rail/drawbar/train"
)

// bind marks the steps in which the driver had no choice, as far as the log can tell, and notes the stretches.
func (l *Leg) bind(ctx context.Context, body *train.Body, points []replay.Point) ([]bool, error) {
	const creeping = 1.5 // m/s
	bound := make([]bool, len(points))
	for k := range points {
		bound[k] = points[k].Cautioned
	}
	for _, d := range dips(points) {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		if !d.explained(body, points) {
			d.markFloor(points, bound)
		}
	}
	if err := markCrawls(ctx, body, points, bound); err != nil {
		return nil, err
	}
	closeGaps(points, bound)

	var stretches []string
	post := func(k int) float64 {
		return body.Track.Route.Post(body.Track.Position(points[k].Along)) / train.Kilometre
	}
	for first, last := range spans(bound) {
		if bound[last] {
			stretches = append(stretches, fmt.Sprintf("%.1f to %.1f", post(first), post(last)))
			l.Bound += points[last].Along - points[first].Along
		}
	}
	if stretches != nil {
		l.Notes = append(l.Notes, "taken as driven, since a signal or a restriction may have held the train: km "+strings.Join(stretches, ", "))
	}
	// The log cannot say in which second a train started or stopped, so those at walking pace are not the plan's to spend.
	for k := 1; k < len(points) && points[k].Speed < creeping; k++ {
		bound[k] = true
	}
	for k := len(points) - 1; k > 0 && points[k-1].Speed < creeping; k-- {
		bound[k] = true
	}
	return bound, nil
}

// dip is a deep slowdown: from the top before it, through its bottom.
type dip struct{ top, bottom int }

// deep reports whether one speed is at least a quarter, and 10 km/h, below another.
func deep(low, high float64) bool { return low <= 0.75*high && high-low >= 10*train.KMH }

// dips lists the lowest points that are deep below the speeds both before and after.
func dips(points []replay.Point) []dip {
	var found []dip
	top, bottom := 0, 0
	for k := range points {
		speed := points[k].Speed
		falling := deep(points[bottom].Speed, points[top].Speed)
		switch {
		case falling && deep(points[bottom].Speed, speed):
			found = append(found, dip{top, bottom})
			top, bottom = k, k
		case speed > points[top].Speed:
			top, bottom = k, k
		case speed < points[bottom].Speed:
			bottom = k
		}
	}
	return found
}

// explained reports whether a speed limit or a climb accounts for the dip.
func (d dip) explained(body *train.Body, points []replay.Point) bool {
	bottom := points[d.bottom]
	first, last := d.floor(points)
	for _, p := range points[first : last+1] {
		if bottom.Speed >= 0.8*body.Limit(p.Along) {
			return true
		}
	}
	// Only the fall itself counts, not the cruising before it.
	from := d.bottom
	for from > d.top && !deep(bottom.Speed, points[from].Speed) {
		from--
	}
	lost := body.Inertia * (points[from].Speed*points[from].Speed - bottom.Speed*bottom.Speed) / 2
	braked := 0.0
	for _, p := range points[from+1 : d.bottom+1] {
		braked += p.Work.Braking()
	}
	return braked < lost/4 && body.TrackWork(bottom.Along)-body.TrackWork(points[from].Along) > lost/2
}

// floor is the stretch around the bottom in which the train stayed about as slow.
func (d dip) floor(points []replay.Point) (first, last int) {
	level := 1.1*points[d.bottom].Speed + 2*train.KMH
	for first = d.bottom; first > 0 && points[first-1].Speed <= level; {
		first--
	}
	for last = d.bottom; last+1 < len(points) && points[last+1].Speed <= level; {
		last++
	}
	return first, last
}

func (d dip) markFloor(points []replay.Point, bound []bool) {
	first, last := d.floor(points)
	for k := min(first+1, d.bottom); k <= last; k++ {
		bound[k] = true
	}
}

// markCrawls marks a minute or more at a steady speed far below both the limit and the leg's best, with power to spare.
// It catches what is no dip, such as a slow way into or out of a station.
func markCrawls(ctx context.Context, body *train.Body, points []replay.Point, bound []bool) error {
	const slow, steady, lasting, spare = 0.6, 0.12, 60.0, 0.5 // share, share, s, share
	best := 0.0
	for k := range points {
		best = max(best, points[k].Speed)
	}
	crawling := func(k int) bool {
		p := &points[k]
		available, _ := body.MaxTraction(p.Speed)
		return p.Speed < slow*min(best, body.Limit(p.Along)) && p.Work.Traction <= spare*available*(p.Along-points[k-1].Along)
	}
	for first := 1; first < len(points); first++ {
		if err := ctx.Err(); err != nil {
			return err
		}
		last, low, high := first, points[first].Speed, points[first].Speed
		for ; last < len(points) && crawling(last); last++ {
			low, high = min(low, points[last].Speed), max(high, points[last].Speed)
			if high-low > steady*high+train.KMH {
				break
			}
		}
		if last > first && points[last-1].Time-points[first].Time >= lasting {
			for ; first < last; first++ {
				bound[first] = true
			}
			first--
		}
	}
	return nil
}

// closeGaps binds the short free stretches between two bound ones, which are too short to drive differently.
func closeGaps(points []replay.Point, bound []bool) {
	const shortest = 500 // m
	for first, last := range spans(slices.Clone(bound)) {
		if first > 0 && last+1 < len(points) && points[last].Along-points[first].Along < shortest {
			for k := first + 1; k <= last; k++ {
				bound[k] = true
			}
		}
	}
}
