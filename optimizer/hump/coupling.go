package hump

import (
	"context"
	"slices"
	"sort"

	"github.com/drawbar-rail/drawbar/replay"
	"github.com/drawbar-rail/drawbar/train"
)

// standingWagons is how many of the yard's wagons the first cut in a track is taken to strike.
const standingWagons = 5

// obstacle is what a cut rolls toward: wagons, and the path of their tail.
type obstacle struct {
	wagons []train.Vehicle
	tail   []Point
}

// at interpolates, and holds the ends.
func (o obstacle) at(time float64) Point {
	k := sort.Search(len(o.tail), func(k int) bool { return o.tail[k].Time > time })
	if k == 0 || k == len(o.tail) {
		return Point{time, o.tail[max(k-1, 0)].Position, 0}
	}
	a, b := o.tail[k-1], o.tail[k]
	share := (time - a.Time) / (b.Time - a.Time)
	return Point{time, a.Position + share*(b.Position-a.Position), a.Speed + share*(b.Speed-a.Speed)}
}

// obstacleOf takes the index of the last cut in each track.
func (h *hump) obstacleOf(c *cut, lastOn map[int]int) obstacle {
	before, found := lastOn[c.Track]
	if !found || c.findsFull {
		return obstacle{slices.Repeat([]train.Vehicle{h.yard.Wagon}, standingWagons), []Point{{Position: c.standing}}}
	}
	o := obstacle{h.cuts[before].body.Consist.Vehicles, slices.Clone(h.result.Cuts[before].Path)}
	for k := range o.tail {
		o.tail[k].Position -= h.cuts[before].length
	}
	return o
}

// rollIn follows a cut that separates at a time, until it stops or couples.
func (h *hump) rollIn(ctx context.Context, i int, time float64, ahead obstacle) error {
	c, rolled := h.cuts[i], &h.result.Cuts[i]
	runs := c.runs(rolled.Speed)
	rolled.Aim = c.aim
	if c.findsFull {
		h.find(Finding{Kind: TrackFull, Cut: i})
	}
	if worst := runs[len(runs)-1]; !c.reaches(worst) {
		h.find(Finding{Kind: MayNotReach, Cut: i, Position: worst.end, Amount: c.inTrack - worst.end})
	}

	free := runs[0]
	meeting, meets := c.meeting(free, time, ahead)
	for _, p := range free.points {
		if !meets || p.Position < meeting.Position {
			rolled.Path = append(rolled.Path, Point{time + p.Time, p.Position, p.Speed})
		}
	}
	if meets {
		return h.couple(ctx, i, meeting, ahead)
	}
	h.find(Finding{Kind: StopsShort, Cut: i, Position: free.end, Amount: ahead.tail[len(ahead.tail)-1].Position - free.end})
	return nil
}

// meeting is where a run that starts at a time touches what is ahead. Short of the track that is a catch-up, which the pairs report.
func (c *cut) meeting(free *run, time float64, ahead obstacle) (at Point, meets bool) {
	touches := func(x float64) bool { return x >= c.track.From && x >= ahead.at(time+free.at(x).Time).Position }
	for _, p := range free.points {
		if touches(p.Position) {
			at = free.at(boundary(p.Position-step, p.Position, touches))
			at.Time += time
			return at, true
		}
	}
	return at, false
}

// holdBack aims a cut nearer if it would strike the one before it hard, as a fast cut does a slow one that is still rolling.
// It leaves the aim alone if that would take the room of later cuts, or get in their way.
func (h *hump) holdBack(ctx context.Context, i int, time float64, speeds []float64, ahead obstacle) error {
	c := h.cuts[i]
	gentle := func(aim float64) bool {
		c.aimAt(aim)
		at, meets := c.meeting(c.runs(speeds[i])[0], time, ahead)
		return !meets || at.Speed-ahead.at(at.Time).Speed <= h.yard.Humping.MaxCouplingSpeed
	}
	usual, nearest := c.aim, c.inTrack
	if gentle(usual) {
		return nil
	}
	for _, later := range h.cuts[i+1:] {
		if later.Track == c.Track && later.findsFull {
			break
		} else if later.Track == c.Track {
			nearest += later.length
		}
	}
	const stride = 10.0 // m
	aim := usual - stride
	for aim >= nearest && !gentle(aim) {
		if err := ctx.Err(); err != nil {
			return err
		}
		aim -= stride
	}
	if aim < nearest || slices.ContainsFunc(h.following, func(p pair) bool {
		return (p.ahead == i || p.behind == i) && !h.spacing(p, func(k int) float64 { return speeds[k] }, atWorst).safe()
	}) {
		c.aimAt(usual)
		return nil
	}
	h.find(Finding{Kind: HeldBack, Cut: i, Position: aim, Amount: usual - aim})
	return nil
}

// couple ends a cut's free run. From there it goes with what it has met.
func (h *hump) couple(ctx context.Context, i int, meeting Point, ahead obstacle) (err error) {
	rolled, struck := &h.result.Cuts[i], ahead.at(meeting.Time)
	rolled.Path = append(rolled.Path, meeting)
	for _, p := range ahead.tail {
		if p.Time > meeting.Time && p.Position > meeting.Position {
			rolled.Path = append(rolled.Path, p)
		}
	}
	rolled.CouplingSpeed = max(meeting.Speed-struck.Speed, 0)
	rolled.CouplingForce, err = replay.CouplingForceContext(ctx, ahead.wagons, h.cuts[i].body.Consist.Vehicles, rolled.CouplingSpeed)
	if err != nil {
		return err
	}
	const indistinct = 0.005 // m/s, so that a cut aimed at the limit is not over it
	if rolled.CouplingSpeed > h.yard.Humping.MaxCouplingSpeed+indistinct {
		h.find(Finding{Kind: HardCoupling, Cut: i, Moving: struck.Speed > 0, Position: meeting.Position, Amount: rolled.CouplingSpeed})
	}
	return nil
}
