package replay

import (
	"math"
	"sort"

	"github.com/drawbar-rail/drawbar/replay/internal/chain"
	"github.com/drawbar-rail/drawbar/train"
)

// The fit of the motion sees the train as one body, so it takes a controller that is thrown back for one moved slowly.
// The log knows better: the locomotives drop back through the slack, and their speed dips below the train's.
// Where it does, some throws are tried on the chain, and one is kept only if it explains the logged speeds far better than the fit.

// The stretch around a dip that is looked at, in seconds.
const beforeDip, afterDip = 16.0, 20.0

// throw is a move of the controller between two notches, centred on a time.
type throw struct{ from, to, time, lasts float64 }

func (t throw) notch(time float64) float64 {
	return t.from + (t.to-t.from)*min(max((time-t.time)/t.lasts+0.5, 0), 1)
}

// trial is the steps around one dip.
type trial struct {
	stretch
	estimator *estimator
	chain     *chain.Chain
}

// findThrows rewrites the commands around each throw that the log bears out.
func (e *estimator) findThrows(s *script) {
	var c *chain.Chain
	for _, part := range s.stretches() {
		free := part.start()
		for row := sort.SearchFloat64s(e.log.Time, free); row+2 < e.log.Len() && e.log.Time[row] < part.end()-afterDip; row++ {
			time := e.log.Time[row]
			if time < free+beforeDip || !e.dips(part, row) {
				continue
			}
			t := trial{stretch{s, part.stepAt(time-beforeDip) - 1, part.stepAt(time + afterDip)}, e, c}
			if !t.effortFalls() {
				continue
			}
			if c == nil {
				c = chain.New(e.body.Consist, e.body.Track, 0)
			}
			t.chain, free = c, time-beforeDip/2
			if best, found := t.best(time); found {
				t.adopt(best, part)
				free = t.end()
			}
		}
	}
}

// dips reports whether the logged speed lies clearly below the fitted one for some seconds from a row.
func (e *estimator) dips(s stretch, row int) bool {
	const lasting, least = 2.5, 0.5 * train.KMH // s
	sum, n := 0.0, 0.0
	for i := row; i < e.log.Len() && e.log.Time[i] < e.log.Time[row]+lasting; i++ {
		k := s.stepAt(e.log.Time[i])
		a, b := &s.points[k-1], &s.points[k]
		sum += e.log.Speed[i] - a.Speed - (b.Speed-a.Speed)*(e.log.Time[i]-a.Time)/(b.Time-a.Time)
		n++
	}
	return !e.log.SpeedDerived && sum/n < -max(least, 2*e.log.SpeedNoise)
}

// effortFalls reports whether the fit loses enough effort here for a throw to matter, with no recorded brake to account for it.
func (t *trial) effortFalls() bool {
	const least, moving = 100 * train.Kilonewton, 2.0 // m/s
	for k := t.from + 1; k <= t.to; k++ {
		if t.logged.force(k-1) > 0 || t.points[k].Speed < moving {
			return false
		}
	}
	needed := func(k int) float64 { return t.estimator.needed(t.points[k-1].State, t.points[k].State) }
	return needed(t.from+1)-needed(t.to) >= least
}

// best searches for the throw's time, then its depth, then how long it took.
func (t *trial) best(dip float64) (best throw, found bool) {
	const better, significant = 0.5, 12 // share of the fit's misfit; variances gained
	lowest, _ := t.estimator.body.Consist.Notches()
	from, least := t.commands[t.from+1].Notch, math.Inf(1)
	try := func(candidate throw) {
		if candidate.to >= from {
			return
		}
		if misfit := t.run(func(_ int, time float64) chain.Command { return chain.Command{Notch: candidate.notch(time)} }, nil); misfit < least {
			best, least = candidate, misfit
		}
	}
	for _, depth := range []float64{0, 0.5, 1} {
		for _, earlier := range []float64{-1, 2, 5} {
			try(throw{from, depth * float64(lowest), dip - earlier, 1})
		}
	}
	for _, by := range []float64{1, 0.5} {
		for _, sign := range []float64{-1, 1} {
			try(throw{from, best.to, best.time + sign*by, best.lasts})
			try(throw{from, max(best.to-sign*by*float64(lowest)/4, float64(lowest)), best.time, best.lasts})
		}
	}
	for _, lasts := range []float64{4, 8} {
		try(throw{from, best.to, best.time, lasts})
	}
	fitted := t.run(func(step int, _ float64) chain.Command { return t.commands[step] }, nil)
	noise := t.estimator.log.SpeedNoise
	return best, least < better*fitted && fitted-least > significant*noise*noise
}

// run lets the chain run free, and gives the squares by which its head misses the logged speeds, less any steady offset.
// It tells centre, if not nil, the train's speed at the end of each step.
func (t *trial) run(command func(step int, time float64) chain.Command, centre func(step int, speed float64)) (misfit float64) {
	log, start := t.estimator.log, t.points[t.from]
	t.chain.PlaceMoving(start.Along, start.Speed, command(t.from+1, start.Time))
	row, sum, n := sort.SearchFloat64s(log.Time, start.Time+chain.Beat/2), 0.0, 0.0
	var commands beat
	for time := start.Time; time < t.end()-chain.Beat/2; time += chain.Beat {
		step := t.stepAt(time + chain.Beat/2)
		for tick := range commands {
			commands[tick] = command(step, time+(float64(tick)+0.5)*chain.Tick)
		}
		t.chain.Run(&commands)
		for ; row < log.Len() && log.Time[row] <= time+1.5*chain.Beat; row++ {
			miss := t.chain.HeadSpeed() - log.Speed[row]
			misfit, sum, n = misfit+miss*miss, sum+miss, n+1
		}
		if centre != nil {
			centre(step, t.chain.Speed())
		}
	}
	return misfit - sum*sum/max(n, 1)
}

// adopt puts a throw into the script. The chain is then held to its own speed, which the fit had wrong,
// and afterwards handed back to the fit with the dynamic brake already on.
func (t *trial) adopt(best throw, whole stretch) {
	if t.ahead == nil {
		t.ahead = make([]float64, len(t.points))
	}
	t.run(func(_ int, time float64) chain.Command { return chain.Command{Notch: best.notch(time)} },
		func(step int, speed float64) { t.ahead[step] = speed - t.points[step].Speed })
	for k := t.from + 1; k <= t.to; k++ {
		t.commands[k] = chain.Command{Notch: best.notch((t.points[k-1].Time + t.points[k].Time) / 2), Air: t.commands[k].Air}
	}
	brake := newInferredBrake(t.estimator.body.Consist)
	brake.notch = best.to
	for k := t.to + 1; k <= whole.to && t.commands[k].Brake > 0 && t.logged.force(k-1) == 0; k++ {
		p, a := t.points[k], t.commands[k].Air
		t.commands[k] = t.estimator.byMotion(&p, t.points[k-1].State, brake, 0)
		t.commands[k].Air = a
	}
}
