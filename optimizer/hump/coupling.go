package hump

import (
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

// rollIn follows a cut that separates at a time, until it stops or couples. lastOn has the last cut in each track.
func (h *hump) rollIn(i int, time float64, lastOn map[int]int) {
	c, rolled := h.cuts[i], &h.result.Cuts[i]
	runs, ahead := c.runs(rolled.Speed), h.obstacleOf(c, lastOn)
	lastOn[c.Track] = i
	if c.findsFull {
		h.find(Finding{Kind: TrackFull, Cut: i})
	}
	if worst := runs[len(runs)-1]; !c.reaches(worst) {
		h.find(Finding{Kind: MayNotReach, Cut: i, Position: worst.end, Amount: c.inTrack - worst.end})
	}

	free := runs[0]
	// A meeting short of the track is a catch-up, which the pairs report.
	touches := func(x float64) bool { return x >= c.track.From && x >= ahead.at(time+free.at(x).Time).Position }
	for _, p := range free.points {
		if touches(p.Position) {
			_, x := boundary(p.Position-step, p.Position, touches)
			p = free.at(x)
			p.Time += time
			h.couple(i, p, ahead)
			return
		}
		rolled.Path = append(rolled.Path, Point{time + p.Time, p.Position, p.Speed})
	}
	h.find(Finding{Kind: StopsShort, Cut: i, Position: free.end, Amount: ahead.tail[len(ahead.tail)-1].Position - free.end})
}

// couple ends a cut's free run. From there it goes with what it has met.
func (h *hump) couple(i int, meeting Point, ahead obstacle) {
	rolled, struck := &h.result.Cuts[i], ahead.at(meeting.Time)
	rolled.Path = append(rolled.Path, meeting)
	for _, p := range ahead.tail {
		if p.Time > meeting.Time && p.Position > meeting.Position {
			rolled.Path = append(rolled.Path, p)
		}
	}
	rolled.CouplingSpeed = max(meeting.Speed-struck.Speed, 0)
	rolled.CouplingForce = replay.CouplingForce(ahead.wagons, h.cuts[i].body.Consist.Vehicles, rolled.CouplingSpeed)
	const indistinct = 0.005 // m/s, so that a cut aimed at the limit is not over it
	if rolled.CouplingSpeed > h.yard.Humping.MaxCouplingSpeed+indistinct {
		h.find(Finding{Kind: HardCoupling, Cut: i, Moving: struck.Speed > 0, Position: meeting.Position, Amount: rolled.CouplingSpeed})
	}
}
