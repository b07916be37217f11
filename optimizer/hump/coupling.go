package hump

// This file follows a cut into its classification track, until it couples to the wagons there or stops.
// A cut is the wagons that roll down together. Its aim is the position at which the retarders mean it to have slowed
// to the coupling speed.

import (
	"context"
	"slices"
	"sort"

	"github.com/drawbar-rail/drawbar/replay"
	"github.com/drawbar-rail/drawbar/train"
)

// standingWagons is how many wagons are taken to be standing in a track when the first cut strikes them.
// It is a judgement, not a measured value.
const standingWagons = 5

// wagonsAhead is what a cut rolls toward in its track. The wagons may still be moving.
type wagonsAhead struct {
	wagons []train.Vehicle
	// tail is the path of their rear end.
	tail []Point
}

// tailAt interpolates the rear end's path. Before the path begins and after it ends, the wagons stand.
func (w wagonsAhead) tailAt(time float64) Point {
	k := sort.Search(len(w.tail), func(k int) bool { return w.tail[k].Time > time })
	if k == 0 || k == len(w.tail) {
		return Point{Time: time, Position: w.tail[max(k-1, 0)].Position}
	}
	before, after := w.tail[k-1], w.tail[k]
	share := (time - before.Time) / (after.Time - before.Time)
	return Point{
		Time:     time,
		Position: before.Position + share*(after.Position-before.Position),
		Speed:    before.Speed + share*(after.Speed-before.Speed),
	}
}

// wagonsAheadOf gives the cut that last went into c's track, or else the yard's standing wagons.
// lastInTrack has that cut's index by the track's number.
func (p *planner) wagonsAheadOf(c *cut, lastInTrack map[int]int) wagonsAhead {
	previous, found := lastInTrack[c.Track]
	if !found || c.trackFull {
		return wagonsAhead{
			wagons: slices.Repeat([]train.Vehicle{p.yard.Wagon}, standingWagons),
			tail:   []Point{{Position: c.wagonsStandAt}},
		}
	}
	tail := slices.Clone(p.result.Cuts[previous].Path)
	for k := range tail {
		tail[k].Position -= p.cuts[previous].length
	}
	return wagonsAhead{wagons: p.cuts[previous].body.Consist.Vehicles, tail: tail}
}

// rollIntoTrack records the path of cut i until it stops or couples. The cut leaves the train at the given time.
func (p *planner) rollIntoTrack(ctx context.Context, i int, time float64, ahead wagonsAhead) error {
	c, rolled := p.cuts[i], &p.result.Cuts[i]
	runs := c.runs(rolled.Speed)
	rolled.Aim = c.aim
	if c.trackFull {
		p.addFinding(Finding{Kind: TrackFull, Cut: i})
	}
	if worst := runs[worstRoller]; !c.reachesTrack(worst) {
		p.addFinding(Finding{Kind: MayNotReach, Cut: i, Position: worst.end, Amount: c.inTrackAt - worst.end})
	}

	run := runs[listedRoller]
	contact, touches := c.firstContact(run, time, ahead)
	for _, point := range run.points {
		if !touches || point.Position < contact.Position {
			point.Time += time
			rolled.Path = append(rolled.Path, point)
		}
	}
	if touches {
		return p.couple(ctx, i, contact, ahead)
	}
	gap := ahead.tail[len(ahead.tail)-1].Position - run.end
	p.addFinding(Finding{Kind: StopsShort, Cut: i, Position: run.end, Amount: gap})
	return nil
}

// firstContact finds where a run that starts at a time touches the wagons ahead. It looks only within the track.
// A touch before that is a catch-up, which checkPair reports.
func (c *cut) firstContact(run *freeRun, time float64, ahead wagonsAhead) (contact Point, touches bool) {
	touchesAt := func(x float64) bool { return x >= c.track.From && x >= ahead.tailAt(time+run.at(x).Time).Position }
	for _, point := range run.points {
		if touchesAt(point.Position) {
			contact = run.at(firstTrue(point.Position-stepLength, point.Position, touchesAt))
			contact.Time += time
			return contact, true
		}
	}
	return Point{}, false
}

// brakeForGentleCoupling moves the aim of cut i nearer to the crest, if the cut would otherwise strike the wagons ahead
// hard. That happens when a fast cut meets a slow one that is still rolling. The aim is left alone if cut i would then
// take the room of later cuts, or get in their way.
func (p *planner) brakeForGentleCoupling(
	ctx context.Context, i int, time float64, speeds []float64, ahead wagonsAhead,
) error {
	const aimStep = 10.0 // m; a judgement, not a measured value
	c := p.cuts[i]
	usual := c.aim
	couplesGently := func() bool {
		contact, touches := c.firstContact(c.runs(speeds[i])[listedRoller], time, ahead)
		return !touches || contact.Speed-ahead.tailAt(contact.Time).Speed <= p.yard.Humping.MaxCouplingSpeed
	}
	if couplesGently() {
		return nil
	}
	nearest := p.nearestAim(i)
	for aim := usual - aimStep; aim >= nearest; aim -= aimStep {
		if err := ctx.Err(); err != nil {
			return err
		}
		c.aimAt(aim)
		if !couplesGently() {
			continue
		}
		if p.hasConflict(i, speeds) {
			break
		}
		p.addFinding(Finding{Kind: HeldBack, Cut: i, Position: aim, Amount: usual - aim})
		return nil
	}
	c.aimAt(usual)
	return nil
}

// nearestAim is the position nearest to the crest at which cut i may stop, and still leave room behind it
// for the later cuts for its track.
func (p *planner) nearestAim(i int) float64 {
	c := p.cuts[i]
	nearest := c.inTrackAt
	for _, later := range p.cuts[i+1:] {
		if later.Track != c.Track {
			continue
		}
		if later.trackFull {
			break // the track is taken to be cleared for this cut
		}
		nearest += later.length
	}
	return nearest
}

// hasConflict reports whether any pair that cut i belongs to is unsafe.
func (p *planner) hasConflict(i int, speeds []float64) bool {
	return slices.ContainsFunc(p.pairs, func(cuts pair) bool {
		return (cuts.ahead == i || cuts.behind == i) && !p.isSafe(cuts, eachAt(speeds))
	})
}

// couple ends the free run of cut i, and works out the impact. From there the cut moves with the wagons that it met.
func (p *planner) couple(ctx context.Context, i int, contact Point, ahead wagonsAhead) error {
	const tolerance = 0.005 // m/s, so that a cut that is aimed at the limit does not count as over it
	rolled := &p.result.Cuts[i]
	rolled.Path = append(rolled.Path, contact)
	for _, point := range ahead.tail {
		if point.Time > contact.Time && point.Position > contact.Position {
			rolled.Path = append(rolled.Path, point)
		}
	}
	struck := ahead.tailAt(contact.Time)
	closingSpeed := max(contact.Speed-struck.Speed, 0)
	force, err := replay.CouplingForceContext(ctx, ahead.wagons, p.cuts[i].body.Consist.Vehicles, closingSpeed)
	if err != nil {
		return err
	}
	rolled.CouplingSpeed = closingSpeed
	rolled.CouplingForce = force
	if closingSpeed > p.yard.Humping.MaxCouplingSpeed+tolerance {
		p.addFinding(Finding{
			Kind:     HardCoupling,
			Cut:      i,
			Moving:   struck.Speed > 0,
			Position: contact.Position,
			Amount:   closingSpeed,
		})
	}
	return nil
}
