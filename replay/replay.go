package replay

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/drawbar-rail/drawbar/replay/internal/chain"
	"github.com/drawbar-rail/drawbar/replay/internal/clean"
	"github.com/drawbar-rail/drawbar/train"
)

// Replay estimates a trip's motion, and drives the train model along it.
func Replay(trip *train.Trip, route *train.Route, consist *train.Consist, options Options) (*Result, error) {
	t, err := estimate(trip, route, consist)
	if err != nil {
		return nil, err
	}
	t.replay(options)
	return t.Result, nil
}

// estimated is a trip whose motion is known, and whose forces are still to be found.
type estimated struct {
	*Result
	estimator *estimator
	scripts   []*script
}

// prepare cleans a trip, and reads its controls.
func prepare(trip *train.Trip, route *train.Route, consist *train.Consist) (*estimated, error) {
	if err := errors.Join(route.Validate(), consist.Validate()); err != nil {
		return nil, err
	}
	log, err := clean.Trip(&trip.Samples, route)
	if err != nil {
		return nil, err
	}
	survey := surveyOf(trip, log)
	r := &Result{
		Start: survey.Start, Duration: survey.Duration, Warnings: survey.Warnings,
		Quality: Quality{Samples: trip.Len(), Dropped: log.Dropped.Total(), Interval: log.Interval},
	}
	if r.Start.IsZero() && slices.ContainsFunc(route.Restrictions, train.Restriction.Dated) {
		r.warn("the trip has no date, so the route's dated restrictions were not applied; give --start")
	}
	r.Body = train.NewBody(consist, train.NewTrack(route.During(r.Start, seconds(r.Duration)), log.Direction))
	e := &estimator{body: r.Body, log: log, record: record{r.recordedControls(log), brakeLogOf(&log.Samples, &consist.AirBrake)}}
	if log.Has(train.BrakePipe) && !e.brakes.hasPipe() {
		r.warn("the brake pipe is never charged in this log, so its column was set aside; check its unit")
	}
	return &estimated{Result: r, estimator: e}, nil
}

func estimate(trip *train.Trip, route *train.Route, consist *train.Consist) (*estimated, error) {
	t, err := prepare(trip, route, consist)
	if err != nil {
		return nil, err
	}
	e := t.estimator
	t.scripts, err = e.scripts()
	if err == nil && e.controls != nil && t.controlsContradicted(t.scripts) {
		e.controls = nil
		t.scripts, err = e.scripts()
	}
	for _, s := range t.scripts {
		e.complete(s)
		t.Runs = append(t.Runs, s.points)
	}
	return t, err
}

// replay completes the result.
func (t *estimated) replay(options Options) {
	e, c := t.estimator, chain.New(t.Body.Consist, t.Body.Track, options.LongestStep)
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
		f.follow(s, i == 0)
	}
	t.Quality.ControlsRecorded, t.Quality.BrakeRecorded, t.Quality.Correction = e.controls != nil, e.brakes.hasPipe(), f.correction()
	t.Logbook = e.logbook()
	spells := g.spells()
	e.addRanges(spells, options)
	g.report(t.Result, spells)
	t.warnOfEstimate()
	t.warnOfBrakes()
	t.warnOfWeight()
}

func (r *Result) recordedControls(log *clean.Log) *controls {
	if spare := spareRemotes(&log.Samples, len(r.Body.Consist.Groups())); len(spare) > 0 {
		r.warn("ignored %s: the train has no such group of locomotives", strings.Join(spare, ", "))
	}
	c := controlsOf(&log.Samples, r.Body.Consist)
	if c == nil {
		return nil
	}
	if mended := c.mendSpikes(); mended > 0 {
		r.warn("ignored %s that jumped and came straight back", count(mended, "notch reading"))
	}
	r.warnOfRange(c)
	return c
}

// controlsContradicted reports whether the recorded controls cannot be those that moved this train:
// a dead channel, say, or another locomotive's scale of notches.
func (r *Result) controlsContradicted(scripts []*script) bool {
	const factor = 1.6
	var recorded, needed, resisted float64
	for _, s := range scripts {
		for k := 1; k < len(s.points); k++ {
			p := &s.points[k]
			recorded += p.Work.Traction
			distance := p.Along - s.points[k-1].Along
			needed += max(r.Body.NetWork(s.points[k-1].State, p.State)+p.Work.DynamicBrake+s.logged.force(k-1)*distance, 0)
			resisted += r.Body.Resistance.At(p.Speed) * distance
		}
	}
	// On a trip that is nearly all downhill both are small, and their ratio means nothing.
	if max(recorded, needed) <= factor*min(recorded, needed)+resisted/2 {
		return false
	}
	r.warn("the recorded controls give %.0f kWh at the wheels where the motion needs %.0f kWh, so they were set aside; "+
		"check the notch column, and the train's mass and locomotives", recorded/train.KWh, needed/train.KWh)
	return true
}

func count(n int, noun string) string {
	if n == 1 {
		return "1 " + noun
	}
	return fmt.Sprintf("%d %ss", n, noun)
}
