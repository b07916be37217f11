package replay

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/drawbar-rail/drawbar/internal/lists"
	"github.com/drawbar-rail/drawbar/replay/internal/chain"
	"github.com/drawbar-rail/drawbar/train"
)

// variation is a plausible state of the train, as factors on what its file says.
type variation struct{ slack, gear, lag, load float64 }

// variations pair every high and low of one factor with those of each other, and add two nearer the file.
// The spans are assumed: slack from new to worn, gears from tired to stiff, and a ramp of effort that no log shows.
var variations = []variation{
	{0.5, 1.2, 1.4, 0.95}, {0.5, 0.8, 0.7, 1.05}, {2, 1.2, 0.7, 0.95}, {2, 0.8, 1.4, 1.05},
	{0.7, 1.2, 0.7, 1.05}, {1.4, 0.8, 1.4, 0.95},
}

func (v variation) of(consist *train.Consist) *train.Consist {
	varied := *consist
	couplers := map[*train.Coupler]*train.Coupler{}
	stiffened := func(curve train.Table) train.Table {
		return lists.Map(curve, func(p train.Point) train.Point { return train.Point{X: p.X, Y: v.gear * p.Y} })
	}
	slowed := func(d *train.Drive) *train.Drive {
		if d == nil {
			return nil
		}
		slow := *d
		slow.Lag *= v.lag
		return &slow
	}
	varied.Vehicles = lists.Map(consist.Vehicles, func(vehicle train.Vehicle) train.Vehicle {
		if c := vehicle.Coupler; couplers[c] == nil {
			couplers[c] = &train.Coupler{
				Slack: v.slack * c.Slack, Locked: c.Locked, Loading: stiffened(c.Loading), Unloading: stiffened(c.Unloading),
				DraftLoading: stiffened(c.DraftLoading), DraftUnloading: stiffened(c.DraftUnloading),
			}
		}
		vehicle.Coupler, vehicle.Traction, vehicle.DynamicBrake = couplers[vehicle.Coupler], slowed(vehicle.Traction), slowed(vehicle.DynamicBrake)
		if !vehicle.Powered() {
			vehicle.Mass *= v.load
		}
		return vehicle
	})
	return &varied
}

// cue is a moment from which a replay can be taken up again.
type cue struct {
	stretch
	time       float64
	state      chain.Moment
	easingAway bool
	// taken says that a spell has held it, so that its memory may not be used again.
	taken bool
}

// A window runs from settling before the slack began to close, or before beforePeak if that is earlier, to afterPeak.
// In another state of the train the peak may come anywhere between those two. All are in seconds.
const (
	settling, beforePeak, afterPeak = 6.0, 8.0, 8.0
	cueInterval, cuesKept           = 4.0, 10
)

// firstCue starts the cues of a stretch.
func (g *gauge) firstCue(s stretch) {
	g.cues = g.cues[:0]
	g.addCue(s, s.start())
}

// offerCue keeps the present moment if it is time for another.
func (g *gauge) offerCue(time float64) {
	if last := g.cues[len(g.cues)-1]; time >= last.time+cueInterval-1e-6 && time < last.end() {
		g.addCue(last.stretch, time)
	}
}

func (g *gauge) addCue(s stretch, time float64) {
	var c *cue
	if len(g.cues) == cuesKept {
		c, g.cues = g.cues[0], slices.Delete(g.cues, 0, 1)
	}
	if c == nil || c.taken {
		c = &cue{}
	}
	c.stretch, c.time, c.easingAway = s, time, g.easingAway
	g.chain.Keep(&c.state)
	g.cues = append(g.cues, c)
}

// cueBefore gives the latest cue up to a time, failing that the oldest, and nil where none are kept.
func (g *gauge) cueBefore(time float64) (found *cue) {
	for _, c := range g.cues {
		if found == nil || c.time <= time {
			found = c
		}
	}
	if found != nil {
		found.taken = true
	}
	return found
}

// addRanges replays a short window around each finding under every variation.
// On a trip with very many, the lesser take the median spread of the rest.
func (e *estimator) addRanges(ctx context.Context, spells []spell, options Options) error {
	const mostWindows = 40
	if len(spells) == 0 {
		return nil
	}
	byForce := make([]*spell, len(spells))
	for i := range spells {
		byForce[i] = &spells[i]
	}
	slices.SortStableFunc(byForce, func(a, b *spell) int { return cmp.Compare(b.Force, a.Force) })
	replayed := byForce[:min(len(byForce), mostWindows)]
	for _, v := range variations {
		c, err := chain.New(v.of(e.body.Consist), e.body.Track, options.LongestStep)
		if err != nil {
			return err
		}
		g := newGauge(c, e.body, 0, 0, options)
		for _, s := range replayed {
			force, err := e.forceAgain(ctx, g, s)
			if err != nil {
				return err
			}
			s.Low, s.High = min(s.Low, force), max(s.High, force)
		}
	}
	median := func(of func(*spell) float64) float64 { return lists.Median(lists.Map(replayed, of)) }
	low, high := median(func(s *spell) float64 { return s.Low / s.Force }), median(func(s *spell) float64 { return s.High / s.Force })
	for _, s := range byForce[len(replayed):] {
		s.Low, s.High = low*s.Force, high*s.Force
	}
	margin := e.margin()
	for _, s := range byForce {
		s.Low, s.High = s.Low/margin, s.High*margin
	}
	return nil
}

// margin widens a range for what the variations leave out: how the handles moved between samples, or at all.
func (e *estimator) margin() float64 {
	margin := 1.03
	if e.controls == nil {
		margin *= 1.25
	}
	if e.log.Interval > longestHeld {
		margin *= 1.25
	}
	return margin
}

// forceAgain gives a finding's force on the gauge's own chain. Where an impact is none there, or a lesser one,
// its coupler's force still counts, up to the finding's own.
func (e *estimator) forceAgain(ctx context.Context, g *gauge, s *spell) (force float64, err error) {
	side := &g.buff
	if s.Draft {
		side = &g.draft
	}
	g.forget()
	g.chain.Resume(&s.cue.state)
	g.easingAway, g.threshold = s.cue.easingAway, float32(math.Inf(1))
	side.waves, g.buff.excesses, g.draft.excesses = nil, nil, nil
	impact := 0.0
	f := &follower{record: e.record, chain: g.chain, watch: func(time float64, commands *beat) {
		if highest, lowest := g.chain.Extremes(); time >= s.Time-beforePeak {
			force = max(force, side.sign*float64(highest[s.Coupler-1]), side.sign*float64(lowest[s.Coupler-1]))
			if s.Kind != OverLimit {
				force = min(force, s.Force)
				g.threshold = float32(max(force, impact, s.Force/4)) // no lesser impact could matter
			}
		}
		if g.read(time, commands); len(side.waves) > 0 {
			impact = max(impact, side.waves[len(side.waves)-1].Force)
		}
	}}
	if err := f.drive(ctx, s.cue.stretch, s.cue.time, s.Time+afterPeak); err != nil {
		return 0, err
	}
	force = max(force, impact)
	if !chain.PossibleForce(force) {
		return 0, chain.Diverged(e.body.Track, s.Along)
	}
	return force, nil
}
