package replay

import (
	"errors"
	"fmt"
	"slices"

	"github.com/drawbar-rail/drawbar/replay/internal/chain"
	"github.com/drawbar-rail/drawbar/replay/internal/clean"
	"github.com/drawbar-rail/drawbar/train"
)

// Replay estimates a trip's motion, and drives the train model along it.
func Replay(trip *train.Trip, route *train.Route, consist *train.Consist, options Options) (*Result, error) {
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
	e := &estimator{body: r.Body, log: log, controls: r.recordedControls(log)}
	scripts, err := e.scripts()
	if err == nil && e.controls != nil && r.controlsContradicted(scripts) {
		e.controls = nil
		scripts, err = e.scripts()
	}
	if err != nil {
		return nil, err
	}

	c := chain.New(consist, r.Body.Track, options.LongestStep)
	from, to := scripts[0].points[0].Along, scripts[0].points[0].Along
	for _, s := range scripts {
		r.Runs = append(r.Runs, s.points)
		from, to = min(from, s.points[0].Along), max(to, s.points[len(s.points)-1].Along)
	}
	f := &follower{chain: c, gauge: newGauge(c, len(consist.Vehicles)-1, from, to, options), controls: e.controls}
	for i, s := range scripts {
		f.follow(s, i == 0)
	}
	f.gauge.report(r)
	r.Quality.ControlsRecorded, r.Quality.Correction = e.controls != nil, f.correction()
	r.warnOfEstimate()
	return r, nil
}

func (r *Result) recordedControls(log *clean.Log) *controls {
	const longestHeld = 2.5 // s
	c := controlsOf(&log.Samples, r.Body.Consist, longestHeld)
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
func (r *Result) controlsContradicted(scripts []script) bool {
	const factor = 1.6
	var recorded, needed, resisted float64
	for _, s := range scripts {
		for k := 1; k < len(s.points); k++ {
			p := &s.points[k]
			recorded += p.Work.Traction
			needed += max(r.Body.NetWork(s.points[k-1].State, p.State)+p.Work.DynamicBrake, 0)
			resisted += r.Body.Resistance.At(p.Speed) * (p.Along - s.points[k-1].Along)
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
