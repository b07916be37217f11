package hump

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/drawbar-rail/drawbar/train"
)

// cut is a cut on the way to its track.
type cut struct {
	*train.Cut
	track train.ClassificationTrack
	body  *train.Body
	// resistance is the mean by weight, with the cold, and spread how far that may be out.
	length, mass, resistance, spread float64
	// inTrack is where the head is once the cut has reached its track.
	inTrack float64
	// standing is where the wagons stood before the first cut, and aim the nearest place at which this cut may meet any.
	standing, aim float64
	// findsFull says that the track has no room for the cut, and is taken to have been cleared.
	findsFull bool
	// rollers are the cut as listed, then as the best and the worst roller that it may be.
	rollers []*roller
	rolled  map[float64][]*run // by humping speed
}

// separation is where the head is when the cut, as listed, leaves the train.
func (c *cut) separation() float64 { return c.rollers[0].start }

// runs rolls each of the rollers from a humping speed. Times count from the separation as listed.
func (c *cut) runs(speed float64) []*run {
	if c.rolled[speed] == nil {
		for _, r := range c.rollers {
			energy, _ := r.brake(speed)
			c.rolled[speed] = append(c.rolled[speed], newRun(r.start, (r.start-c.separation())/speed, energy))
		}
	}
	return c.rolled[speed]
}

// aimAt moves the place at which the retarders leave the cut its coupling speed.
func (c *cut) aimAt(aim float64) {
	if aim == c.aim {
		return
	}
	c.aim = aim
	clear(c.rolled)
	for _, r := range c.rollers {
		for k := range r.retarders {
			if !r.retarders[k].spaces {
				r.retarders[k].aim = aim
			}
		}
	}
}

func (c *cut) reaches(r *run) bool { return r.end >= c.inTrack }

func (c *cut) mustReach(speed float64) error {
	r := c.runs(speed)[0]
	if c.reaches(r) {
		return nil
	}
	return fmt.Errorf("%s cannot reach track %d: humped at %.2f m/s with %.3g kgf/t, it stops %.0f m short even unbraked; "+
		"check its resistance and the wind, or take it down with the locomotive",
		c, c.Track, speed, c.resistance/train.Permille, math.Ceil(c.inTrack-r.end))
}

// cutsOf puts each cut on its way, and names those that cannot be humped.
func cutsOf(ctx context.Context, yard *train.Yard, listed []train.Cut) ([]*cut, error) {
	const mostFaults = 20
	var cuts []*cut
	var faults []error
	ways, lastOn := map[int]*train.Track{}, map[int]*cut{}
	for i := 0; i < len(listed) && len(faults) < mostFaults; i++ {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		c := &cut{Cut: &listed[i], rolled: map[float64][]*run{}}
		t := slices.IndexFunc(yard.Tracks, func(t train.ClassificationTrack) bool { return t.Number == c.Track })
		if t < 0 {
			faults = append(faults, fmt.Errorf("%s is for unknown track %d; the yard has tracks %s", c, c.Track, yard.TrackNumbers()))
			continue
		}
		if c.track = yard.Tracks[t]; ways[c.Track] == nil {
			ways[c.Track] = train.NewTrack(yard.Way(c.track), train.Rising)
		}
		c.weigh(yard, ways[c.Track])
		if err := c.prepare(yard, lastOn[c.Track]); err != nil {
			faults = append(faults, err)
			continue
		}
		cuts, lastOn[c.Track] = append(cuts, c), c
	}
	return cuts, errors.Join(faults...)
}

func (c *cut) weigh(yard *train.Yard, way *train.Track) {
	rolling := yard.Rolling
	cold := rolling.Cold * max(train.Freezing-rolling.Temperature, 0)
	consist := &train.Consist{CurveResistance: yard.Pusher.CurveResistance}
	for _, w := range c.Wagons {
		resistance, spread := w.Resistance, rolling.Spread
		if math.IsNaN(resistance) {
			resistance, spread = (rolling.Bad+rolling.Good)/2, (rolling.Bad-rolling.Good)/2
		}
		v := yard.Wagon
		v.Mass, v.Resistance = w.Mass, train.Resistance{A: (resistance + cold) * w.Mass * train.Gravity}
		if w.Length > 0 {
			v.Length = w.Length
		}
		consist.Vehicles = append(consist.Vehicles, v)
		c.spread += spread * w.Mass
	}
	c.body, c.length, c.mass = train.NewBody(consist, way), consist.Length(), consist.Mass()
	c.resistance, c.spread = c.body.Resistance.A/train.Gravity/c.mass, c.spread/c.mass
	c.inTrack = c.track.From + c.length + yard.Humping.MinGap
}

// prepare aims the cut behind the one before it on its track, if any, and finds how it rolls.
// That one is taken at the lowest humping speed, so that no cut's braking depends on another's speed.
func (c *cut) prepare(yard *train.Yard, before *cut) error {
	if !(c.track.End <= longestWay) {
		return fmt.Errorf("track %d ends %.4g km from the crest, and the limit is %g; give positions in metres",
			c.Track, c.track.End/train.Kilometre, longestWay/train.Kilometre)
	}
	if !(c.inTrack <= c.track.End) {
		return fmt.Errorf("%s is %.0f m long, and track %d holds %.0f m; split it", c, c.length, c.Track, c.track.End-c.track.From)
	}
	c.standing, c.aim = c.track.Standing, c.track.Standing
	if before != nil {
		c.standing, c.aim = before.standing, min(before.aim, before.runs(yard.Humping.MinSpeed)[0].end)-before.length
	}
	if c.findsFull = c.aim < c.inTrack; c.findsFull {
		c.standing, c.aim = c.track.End, c.track.End
	}
	for _, worse := range []float64{0, -1, 1} {
		resistance := max(c.resistance+worse*c.spread, 0)
		r := newRoller(yard, c, resistance, -worse*yard.Humping.ExitTolerance)
		if r == nil {
			return fmt.Errorf("%s cannot reach track %d: with up to %.3g kgf/t it does not roll away from the crest; check its resistance and the yard's gradients",
				c, c.Track, resistance/train.Permille)
		}
		c.rollers = append(c.rollers, r)
	}
	return c.mustReach(yard.Humping.MaxSpeed)
}
