package hump

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/drawbar-rail/drawbar/train"
)

// cut is one entry of the cut list on the way to its track: a wagon, or several coupled ones, that rolls by itself.
// "As listed" means with the rolling resistance that the list gives. Positions are those of the cut's head, in metres
// from the crest.
type cut struct {
	*train.Cut
	track        train.ClassificationTrack
	body         *train.Body
	length, mass float64
	// resistance is the wagons' mean rolling resistance, including what frost adds. spread is how far that figure may
	// be wrong, either way. Both are shares of the cut's weight.
	resistance, spread float64
	// inTrackAt is the position from which the whole cut is within its track.
	inTrackAt float64
	// wagonsStandAt is where the wagons in its track stood before this train was humped.
	wagonsStandAt float64
	// aim is the nearest position at which the cut may meet wagons. The retarders brake the cut so that it arrives
	// there at the coupling speed.
	aim float64
	// trackFull says that the track has no room for the cut, and is taken to have been cleared for it.
	trackFull bool
	// rollers has the cut three times: with its listed, its least and its greatest rolling resistance.
	rollers []*roller
	// runsBySpeed keeps the rollers' runs for each humping speed that has been tried.
	runsBySpeed map[float64][]*freeRun
}

// The indices of a cut's rollers, and of their runs.
const (
	listedRoller = iota // with the resistance in the cut list
	bestRoller          // with the least that it may have
	worstRoller         // with the most
)

// separation is the position at which the cut, as listed, leaves the train.
func (c *cut) separation() float64 { return c.rollers[listedRoller].start }

// runs rolls each of the cut's rollers from a humping speed. Times count from the moment when the cut,
// with its listed resistance, leaves the train.
func (c *cut) runs(speed float64) []*freeRun {
	if runs, found := c.runsBySpeed[speed]; found {
		return runs
	}
	var runs []*freeRun
	for _, r := range c.rollers {
		energy, _ := r.roll(speed)
		startTime := (r.start - c.separation()) / speed
		runs = append(runs, newFreeRun(r.start, startTime, energy))
	}
	c.runsBySpeed[speed] = runs
	return runs
}

// aimAt moves the cut's aim, and forgets the runs that were worked out for the old one.
func (c *cut) aimAt(aim float64) {
	if aim == c.aim {
		return
	}
	c.aim = aim
	clear(c.runsBySpeed)
	for _, r := range c.rollers {
		for k := range r.retarders {
			if !r.retarders[k].holdsExitSpeed {
				r.retarders[k].aim = aim
			}
		}
	}
}

// reachesTrack reports whether a run takes the whole cut into its track.
func (c *cut) reachesTrack(run *freeRun) bool { return run.end >= c.inTrackAt }

// checkReachesTrack gives an error if the cut, as listed and humped at a speed, stops before its track.
func (c *cut) checkReachesTrack(speed float64) error {
	run := c.runs(speed)[listedRoller]
	if c.reachesTrack(run) {
		return nil
	}
	return fmt.Errorf("%s cannot reach track %d: humped at %.2f m/s with %.3g kgf/t, it stops %.0f m short even "+
		"unbraked; check its resistance and the wind, or take it down with the locomotive",
		c, c.Track, speed, c.resistance/train.Permille, math.Ceil(c.inTrackAt-run.end))
}

// prepareCuts puts each listed cut on the way to its track. Its error names each cut that cannot be humped.
func prepareCuts(ctx context.Context, yard *train.Yard, listed []train.Cut) ([]*cut, error) {
	const maxErrors = 20 // more would not be read
	var cuts []*cut
	var errs []error
	ways := map[int]*train.Track{} // from the crest, by the track's number
	lastInTrack := map[int]*cut{}
	for i := 0; i < len(listed) && len(errs) < maxErrors; i++ {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		c := &cut{Cut: &listed[i], runsBySpeed: map[float64][]*freeRun{}}
		index := slices.IndexFunc(yard.Tracks, func(t train.ClassificationTrack) bool { return t.Number == c.Track })
		if index < 0 {
			errs = append(errs, fmt.Errorf("%s is for unknown track %d; the yard has tracks %s",
				c, c.Track, yard.TrackNumbers()))
			continue
		}
		c.track = yard.Tracks[index]
		if ways[c.Track] == nil {
			ways[c.Track] = train.NewTrack(yard.Way(c.track), train.Rising)
		}
		c.buildBody(yard, ways[c.Track])
		if err := c.prepare(yard, lastInTrack[c.Track]); err != nil {
			errs = append(errs, err)
			continue
		}
		cuts = append(cuts, c)
		lastInTrack[c.Track] = c
	}
	return cuts, errors.Join(errs...)
}

// buildBody makes the cut's wagons into one rigid body on its way, and works out its size and resistance.
func (c *cut) buildBody(yard *train.Yard, way *train.Track) {
	rolling := yard.Rolling
	cold := rolling.Cold * max(train.Freezing-rolling.Temperature, 0)
	consist := &train.Consist{CurveResistance: yard.Pusher.CurveResistance}
	spreadTimesMass := 0.0
	for _, wagon := range c.Wagons {
		resistance, spread := wagon.Resistance, rolling.Spread
		if math.IsNaN(resistance) {
			// An unmeasured wagon may be anything from the yard's good roller to its bad one.
			resistance = (rolling.Bad + rolling.Good) / 2
			spread = (rolling.Bad - rolling.Good) / 2
		}
		vehicle := yard.Wagon
		vehicle.Mass = wagon.Mass
		vehicle.Resistance = train.Resistance{A: (resistance + cold) * wagon.Mass * train.Gravity}
		if wagon.Length > 0 {
			vehicle.Length = wagon.Length
		}
		consist.Vehicles = append(consist.Vehicles, vehicle)
		spreadTimesMass += spread * wagon.Mass
	}
	c.body = train.NewBody(consist, way)
	c.length, c.mass = consist.Length(), consist.Mass()
	c.resistance = c.body.Resistance.A / train.Gravity / c.mass
	c.spread = spreadTimesMass / c.mass
	c.inTrackAt = c.track.From + c.length + yard.Humping.MinGap
}

// prepare sets the cut's aim and its rollers. previous is the last cut that went to the same track, or nil if there
// was none. The cut is aimed at that cut's tail.
func (c *cut) prepare(yard *train.Yard, previous *cut) error {
	// The comparisons are negated so that NaN fails them too.
	if !(c.track.End <= maxTrackEnd) {
		return fmt.Errorf("track %d ends %.4g km from the crest, and the limit is %g; give positions in metres",
			c.Track, c.track.End/train.Kilometre, maxTrackEnd/train.Kilometre)
	}
	if !(c.inTrackAt <= c.track.End) {
		return fmt.Errorf("%s is %.0f m long, and track %d holds %.0f m; split it",
			c, c.length, c.Track, c.track.End-c.track.From)
	}

	c.wagonsStandAt, c.aim = c.track.Standing, c.track.Standing
	if previous != nil {
		// The previous cut is taken at the lowest humping speed, so that no cut's braking depends on another's speed.
		previousEnd := previous.runs(yard.Humping.MinSpeed)[listedRoller].end
		c.wagonsStandAt = previous.wagonsStandAt
		c.aim = min(previous.aim, previousEnd) - previous.length
	}
	c.trackFull = c.aim < c.inTrackAt
	if c.trackFull {
		c.wagonsStandAt, c.aim = c.track.End, c.track.End
	}

	// The best roller also leaves the retarders faster than they aim for, and the worst slower.
	// worse is the multiple of the spread that is added to the resistance.
	for _, worse := range []float64{listedRoller: 0, bestRoller: -1, worstRoller: 1} {
		resistance := max(c.resistance+worse*c.spread, 0)
		exitError := -worse * yard.Humping.ExitTolerance
		r := newRoller(yard, c, resistance, exitError)
		if r == nil {
			return fmt.Errorf("%s cannot reach track %d: with up to %.3g kgf/t it does not roll away from the crest; "+
				"check its resistance and the yard's gradients", c, c.Track, resistance/train.Permille)
		}
		c.rollers = append(c.rollers, r)
	}
	return c.checkReachesTrack(yard.Humping.MaxSpeed)
}
