package replay

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/drawbar-rail/drawbar/internal/interrupt"
	"github.com/drawbar-rail/drawbar/replay/internal/chain"
	"github.com/drawbar-rail/drawbar/replay/internal/clean"
	"github.com/drawbar-rail/drawbar/train"
)

// Replay estimates a trip's motion, and drives the train model along it.
func Replay(trip *train.Trip, route *train.Route, consist *train.Consist, options Options) (*Result, error) {
	return ReplayContext(context.Background(), trip, route, consist, options)
}

// ReplayContext is [Replay], but stops with the context's error when that ends.
func ReplayContext(
	ctx context.Context, trip *train.Trip, route *train.Route, consist *train.Consist, options Options,
) (*Result, error) {
	t, err := estimate(ctx, trip, route, consist)
	if err != nil {
		return nil, err
	}
	err = t.replay(ctx, options)
	return interrupt.Outcome(ctx, t.Result, err)
}

// estimated is a trip whose motion is known, and whose forces are still to be found.
type estimated struct {
	*Result
	estimator *estimator
	scripts   []*script
}

// prepare cleans a trip, and reads its controls.
func prepare(ctx context.Context, trip *train.Trip, route *train.Route, consist *train.Consist) (*estimated, error) {
	if err := errors.Join(route.Validate(), consist.Validate()); err != nil {
		return nil, err
	}
	log, err := clean.Trip(ctx, &trip.Samples, route)
	if err != nil {
		return nil, err
	}
	survey, err := surveyOf(ctx, trip, log)
	if err != nil {
		return nil, err
	}
	if err := checkSize(log); err != nil {
		return nil, err
	}
	r := &Result{
		Start: survey.Start, Duration: survey.Duration, Warnings: survey.Warnings,
		Quality: Quality{Samples: trip.Len(), Dropped: log.Dropped.Total(), Interval: log.Interval},
	}
	if r.Start.IsZero() && slices.ContainsFunc(route.Restrictions, train.Restriction.Dated) {
		r.warn("the trip has no date, so the route's dated restrictions were not applied; give --start")
	}
	r.Body = train.NewBody(consist, train.NewTrack(route.During(r.Start, seconds(r.Duration)), log.Direction))
	e := &estimator{body: r.Body, log: log, aspects: aspects{}}
	if e.controls, err = r.recordedControls(ctx, log); err != nil {
		return nil, err
	}
	if e.brakes, err = brakeLogOf(ctx, &log.Samples, &consist.AirBrake); err != nil {
		return nil, err
	}
	if log.Has(train.BrakePipe) && !e.brakes.hasPipe() {
		r.warn("the brake pipe is never charged in this log, so its column was set aside; check its unit")
	}
	return &estimated{Result: r, estimator: e}, nil
}

func estimate(ctx context.Context, trip *train.Trip, route *train.Route, consist *train.Consist) (*estimated, error) {
	t, err := prepare(ctx, trip, route, consist)
	if err != nil {
		return nil, err
	}
	e := t.estimator
	if t.scripts, err = e.scripts(ctx); err != nil {
		return nil, err
	}
	if e.controls != nil {
		contradicted, err := t.controlsContradicted(ctx, t.scripts)
		if contradicted {
			e.controls = nil
			t.scripts, err = e.scripts(ctx)
		}
		if err != nil {
			return nil, err
		}
	}
	for _, s := range t.scripts {
		if err := e.complete(ctx, s); err != nil {
			return nil, err
		}
		t.Runs = append(t.Runs, s.points)
	}
	return t, nil
}

// replay completes the result.
func (t *estimated) replay(ctx context.Context, options Options) error {
	e := t.estimator
	c, err := chain.New(t.Body.Consist, t.Body.Track, options.LongestStep)
	if err != nil {
		return err
	}
	from, to := math.Inf(1), math.Inf(-1)
	for _, run := range t.Runs {
		from, to = min(from, run[0].Along), max(to, run[len(run)-1].Along)
	}
	g := newGauge(c, t.Body, from, to, options)
	f := &follower{record: e.record, chain: c}
	f.placed = func(s stretch, fresh bool) {
		if g.firstCue(s); fresh {
			g.forget()
		}
	}
	f.watch = func(time float64, commands *beat) {
		g.read(time, commands)
		g.offerCue(time)
	}
	for i, s := range t.scripts {
		if err := f.follow(ctx, s, i == 0); err != nil {
			return err
		}
	}
	t.Quality.ControlsRecorded, t.Quality.BrakeRecorded, t.Quality.Correction = e.controls != nil, e.brakes.hasPipe(), f.correction()
	if t.Logbook, err = e.logbook(ctx); err != nil {
		return err
	}
	spells := g.spells()
	if err := e.addRanges(ctx, spells, options); err != nil {
		return err
	}
	if err := g.report(ctx, t.Result, spells); err != nil {
		return err
	}
	t.warnOfEstimate()
	t.warnOfBrakes()
	return t.warnOfWeight(ctx)
}

func (r *Result) recordedControls(ctx context.Context, log *clean.Log) (*controls, error) {
	if spare := spareRemotes(&log.Samples, len(r.Body.Consist.Groups())); len(spare) > 0 {
		r.warn("ignored %s: the train has no such group of locomotives", strings.Join(spare, ", "))
	}
	c, err := controlsOf(ctx, &log.Samples, r.Body.Consist)
	if c == nil {
		return nil, err
	}
	if mended := c.mendSpikes(); mended > 0 {
		r.warn("ignored %s that jumped and came straight back", count(mended, "notch reading"))
	}
	r.warnOfRange(c)
	return c, ctx.Err()
}

// controlsContradicted reports whether the recorded controls cannot be those that moved this train:
// a dead channel, say, or another locomotive's scale of notches.
func (r *Result) controlsContradicted(ctx context.Context, scripts []*script) (bool, error) {
	const factor = 1.6
	var recorded, needed, resisted float64
	for _, s := range scripts {
		for k := 1; k < len(s.points); k++ {
			if err := interrupt.Poll(ctx, k); err != nil {
				return false, err
			}
			p := &s.points[k]
			recorded += p.Work.Traction
			distance := p.Along - s.points[k-1].Along
			needed += max(r.Body.NetWork(s.points[k-1].State, p.State)+p.Work.DynamicBrake+s.logged.force(k-1)*distance, 0)
			resisted += r.Body.Resistance.At(p.Speed) * distance
		}
	}
	// On a trip that is nearly all downhill both are small, and their ratio means nothing.
	if max(recorded, needed) <= factor*min(recorded, needed)+resisted/2 {
		return false, nil
	}
	r.warn("the recorded controls give %.0f kWh at the wheels where the motion needs %.0f kWh, so they were set aside; "+
		"check the notch column, and the train's mass and locomotives", recorded/train.KWh, needed/train.KWh)
	return true, nil
}

func count(n int, noun string) string {
	if n == 1 {
		return "1 " + noun
	}
	return fmt.Sprintf("%d %ss", n, noun)
}
