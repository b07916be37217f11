package replay

import (
	"context"
	"math"
	"sort"

	"github.com/drawbar-rail/drawbar/replay/internal/air"
	"github.com/drawbar-rail/drawbar/replay/internal/chain"
	"github.com/drawbar-rail/drawbar/train"
)

// The fit of the motion sees the train as one body. So it takes a controller that is thrown back for one moved slowly,
// and cannot tell the dynamic brake from the air brake. The log knows better: when the locomotives alone hold back,
// they drop through the slack, and their speed dips below the train's. So wherever it dips, or braking follows straight on
// from power, the accounts are tried on the chain, and the one that explains the logged speeds is kept.

// The stretch around a dip that is looked at, in seconds.
const beforeDip, afterDip = 16.0, 20.0

// throw is a move of the controller between two notches, centred on a time.
type throw struct{ from, to, time, lasts float64 }

func (t throw) notch(time float64) float64 {
	return t.from + (t.to-t.from)*min(max((time-t.time)/t.lasts+0.5, 0), 1)
}

func (t throw) command(_ int, time float64) chain.Command { return chain.Command{Notch: t.notch(time)} }

// trial is the steps around one dip.
type trial struct {
	stretch
	estimator *estimator
	chain     *chain.Chain
}

// findThrows rewrites the commands wherever the log bears out another account than the fit's.
func (e *estimator) findThrows(ctx context.Context, s *script) error {
	var c *chain.Chain
	for _, part := range s.stretches() {
		free := part.start()
		for row := sort.SearchFloat64s(e.log.Time, free); row+2 < e.log.Len() && e.log.Time[row] < part.end()-afterDip; row++ {
			if err := ctx.Err(); err != nil {
				return err
			}
			if e.log.Time[row] < free+beforeDip {
				continue
			}
			time, suspected := e.suspectedThrow(part, row)
			t := trial{stretch{s, part.stepAt(time-beforeDip) - 1, part.stepAt(time + afterDip)}, e, c}
			if !suspected || !t.effortFalls() {
				continue
			}
			if c == nil {
				var err error
				if c, err = chain.New(e.body.Consist, e.body.Track, 0); err != nil {
					return err
				}
			}
			t.chain, free = c, time-beforeDip/2
			replaced, err := t.decide(ctx, time, part)
			if err != nil {
				return err
			}
			if replaced {
				free = t.end()
			}
		}
	}
	return nil
}

// suspectedThrow gives the time of the dip at a row. Where the fit brakes straight after power, the dip may come some seconds later, or never.
func (e *estimator) suspectedThrow(s stretch, row int) (time float64, suspected bool) {
	const soon = 8.0 // s
	time = e.log.Time[row]
	if e.dips(s, row) {
		return time, true
	}
	k := max(s.stepAt(time), 2)
	if s.commands[k].Notch > -1 {
		return time, false
	}
	lowest, _ := e.body.Consist.Notches()
	if eased := float64(lowest) * (s.points[k].Time - s.points[k-1].Time) / buildUp; s.commands[k].Notch > min(s.commands[k-1].Notch, 0)+1.5*eased {
		return time, false
	}
	for ; row < e.log.Len() && e.log.Time[row] < time+soon; row++ {
		if e.dips(s, row) {
			return e.log.Time[row], true
		}
	}
	return time + soon/4, true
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

// decide reports whether it has replaced the fit's account. A throw must explain the log far better than that;
// the air brake need only do as well as either, since the driver has the benefit of the doubt.
func (t *trial) decide(ctx context.Context, dip float64, whole stretch) (bool, error) {
	const better, significant = 0.5, 12 // share of the fit's misfit; variances gained
	byAir := t.eased(whole, t.from+1, t.commands[t.from+1].Notch)
	fitted, err := t.run(ctx, func(step int, _ float64) chain.Command { return t.commands[step] }, nil)
	if err != nil {
		return false, err
	}
	eased, err := t.run(ctx, func(step int, _ float64) chain.Command { return byAir[step-t.from-1] }, nil)
	if err != nil {
		return false, err
	}
	best, thrown, err := t.bestThrow(ctx, dip)
	if err != nil {
		return false, err
	}
	switch noise := t.estimator.log.SpeedNoise; {
	case eased < fitted && eased <= thrown:
		copy(t.commands[t.from+1:], byAir)
	case thrown < better*fitted && fitted-thrown > significant*noise*noise:
		return true, t.adopt(ctx, best, whole)
	default:
		return false, nil
	}
	return true, nil
}

// eased infers the commands again from a step on, after a notch, with the dynamic brake building up slowly whatever went before.
// They run past the trial's end, until they meet the fit's.
func (t *trial) eased(whole stretch, from int, notch float64) (commands []chain.Command) {
	brake := newInferredBrake(t.estimator.body.Consist)
	brake.notch, brake.highest = notch, math.Inf(1) // no notch then counts as power
	for k := from; k <= whole.to; k++ {
		p := t.points[k]
		c := t.estimator.byMotion(&p, t.points[k-1].State, brake, t.logged.force(k-1))
		if c.Air, c.AirSurplus = t.commands[k].Air, t.commands[k].AirSurplus; k > t.to && c.Notch == t.commands[k].Notch {
			break
		}
		commands = append(commands, c)
	}
	return commands
}

// bestThrow searches for the throw's time and depth, then how long it took, and gives its misfit.
func (t *trial) bestThrow(ctx context.Context, dip float64) (best throw, least float64, err error) {
	lowest, _ := t.estimator.body.Consist.Notches()
	from := t.commands[t.from+1].Notch
	least = math.Inf(1)
	try := func(candidate throw) {
		if err != nil || candidate.to >= from {
			return
		}
		var misfit float64
		misfit, err = t.run(ctx, candidate.command, nil)
		if err == nil && misfit < least {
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
	return best, least, err
}

// run lets the chain run free, and gives the squares by which its head misses the logged speeds, less any steady offset.
// It tells centre, if not nil, the train's speed at the end of each step.
func (t *trial) run(
	ctx context.Context, command func(step int, time float64) chain.Command, centre func(step int, speed float64),
) (misfit float64, err error) {
	log, start := t.estimator.log, t.points[t.from]
	t.chain.Air.Settle(air.Application{})
	t.chain.PlaceMoving(start.Along, start.Speed, command(t.from+1, start.Time))
	row, sum, n := sort.SearchFloat64s(log.Time, start.Time+chain.Beat/2), 0.0, 0.0
	var commands beat
	for time := start.Time; time < t.end()-chain.Beat/2; time += chain.Beat {
		step := t.stepAt(time + chain.Beat/2)
		for tick := range commands {
			commands[tick] = command(step, time+(float64(tick)+0.5)*chain.Tick)
		}
		if err := t.chain.Run(ctx, &commands); err != nil {
			return 0, err
		}
		for ; row < log.Len() && log.Time[row] <= time+1.5*chain.Beat; row++ {
			miss := t.chain.HeadSpeed() - log.Speed[row]
			misfit, sum, n = misfit+miss*miss, sum+miss, n+1
		}
		if centre != nil {
			centre(step, t.chain.Speed())
		}
	}
	return misfit - sum*sum/max(n, 1), nil
}

// adopt puts a throw into the script. The chain is then held to its own speed, which the fit had wrong,
// and afterwards handed back to the fit with the dynamic brake already on.
func (t *trial) adopt(ctx context.Context, best throw, whole stretch) error {
	if t.ahead == nil {
		t.ahead = make([]float64, len(t.points))
	}
	keepLead := func(step int, speed float64) { t.ahead[step] = speed - t.points[step].Speed }
	if _, err := t.run(ctx, best.command, keepLead); err != nil {
		return err
	}
	for k := t.from + 1; k <= t.to; k++ {
		c := &t.commands[k]
		c.Notch, c.Brake, c.Correction = best.notch((t.points[k-1].Time+t.points[k].Time)/2), 0, 0
	}
	copy(t.commands[t.to+1:], t.eased(whole, t.to+1, best.to))
	return nil
}
