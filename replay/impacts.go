package replay

import (
	"cmp"
	"math"
	"slices"

	"github.com/drawbar-rail/drawbar/replay/internal/chain"
	"github.com/drawbar-rail/drawbar/train"
)

// An impact is a force that follows the closing of a joint's slack within impactWindow, and of which at least
// dynamicShare is more than the joint would carry if the train moved as one body.
// Impacts of one kind with less than waveGap between them are one wave, or its echo.
const (
	impactWindow = 4.0 // s
	dynamicShare = 1.0 / 3
	waveGap      = 12.0 // s
)

// gauge watches a chain's couplers.
type gauge struct {
	chain     *chain.Chain
	threshold float32
	forceMap  ForceMap
	runIn     side
	runOut    side

	// easingAway holds from rest until the controller leaves its first notch. No start can be gentler,
	// so the slack that runs out then is no finding.
	easingAway bool

	steady     []float64
	steadyTime float64
}

// side follows the impacts in one direction: buff or draft.
type side struct {
	kind Kind
	sign float64
	// openAt is when each joint last carried no force in this direction.
	openAt     []float64
	waves      []Finding
	lastImpact float64
}

func newGauge(c *chain.Chain, couplers int, from, to float64, options Options) *gauge {
	g := &gauge{
		chain: c, threshold: float32(cmp.Or(options.ImpactThreshold, DefaultImpactThreshold)),
		forceMap: newForceMap(from, to), steady: make([]float64, couplers), steadyTime: math.NaN(), easingAway: true,
		runIn:  side{kind: RunIn, sign: -1, openAt: make([]float64, couplers), lastImpact: math.Inf(-1)},
		runOut: side{kind: RunOut, sign: 1, openAt: make([]float64, couplers), lastImpact: math.Inf(-1)},
	}
	g.forget()
	return g
}

// forget is for when the chain has been placed anew, and no slack has closed.
func (g *gauge) forget() {
	for j := range g.steady {
		g.runIn.openAt[j], g.runOut.openAt[j] = math.Inf(-1), math.Inf(-1)
	}
}

// read takes in the beat that ended at a time.
func (g *gauge) read(time float64, command chain.Command) {
	const walkingPace = 2.0 // m/s
	speed := g.chain.HeadSpeed()
	g.easingAway = (g.easingAway || speed <= 0.05) && speed < walkingPace && max(command.Notch, command.RemoteNotch) <= 1
	highest, lowest := g.chain.Extremes()
	draft, buff := g.forceMap.cellAt(g.chain.Along, len(highest))
	for j, high := range highest {
		low := lowest[j]
		if high > draft[j] {
			draft[j] = high
		}
		if -low > buff[j] {
			buff[j] = -low
		}
		if high >= 0 {
			g.runIn.openAt[j] = time
		}
		if low <= 0 {
			g.runOut.openAt[j] = time
		}
		if -low >= g.threshold && time-g.runIn.openAt[j] <= impactWindow {
			g.weigh(&g.runIn, j, float64(-low), time, command)
		}
		if high >= g.threshold && time-g.runOut.openAt[j] <= impactWindow && !g.easingAway {
			g.weigh(&g.runOut, j, float64(high), time, command)
		}
	}
	g.chain.ResetExtremes()
}

// weigh adds a force that came soon after the slack closed to its wave, if it is an impact.
func (g *gauge) weigh(s *side, joint int, force, time float64, command chain.Command) {
	if g.steadyTime != time {
		g.chain.SteadyForces(command, g.steady)
		g.steadyTime = time
	}
	if force-s.sign*g.steady[joint] < dynamicShare*force {
		return
	}
	if time-s.lastImpact > waveGap {
		s.waves = append(s.waves, Finding{Kind: s.kind})
	}
	s.lastImpact = time
	if wave := &s.waves[len(s.waves)-1]; force > wave.Force {
		wave.Force, wave.Coupler = force, joint+1
		wave.State = train.State{Time: time - chain.Beat/2, Along: g.chain.Along, Speed: max(g.chain.Speed(), 0)}
	}
}

// report completes a result whose runs are in place.
func (g *gauge) report(r *Result) {
	r.Quality.Step = g.chain.Step
	r.ForceMap, r.Couplers = g.forceMap, g.forceMap.peaks(len(g.steady))
	r.Findings = slices.Concat(g.runIn.waves, g.runOut.waves, overspeeds(r.Body, r.Runs))
	slices.SortStableFunc(r.Findings, func(a, b Finding) int { return cmp.Compare(a.Time, b.Time) })
}
