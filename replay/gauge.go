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

// gauge watches a chain's couplers for impacts, and for forces over their limits.
type gauge struct {
	chain       *chain.Chain
	threshold   float32
	forceMap    ForceMap
	buff, draft side
	// cue, if not nil, is where a replay could be taken up to see the present beat again.
	cue *cue

	// easingAway holds from rest until the controller leaves its first notch. No start can be gentler,
	// so the slack that runs out then is no finding.
	easingAway bool

	steady     []float64
	steadyTime float64
}

// side follows the forces in one direction.
type side struct {
	kind  Kind
	sign  float64
	limit func(coupler int, curvature float64) train.ForceLimit
	// floor is each joint's limit in the route's sharpest curve, below which no look-up is needed.
	floor []float32
	// openAt is when each joint last carried no force in this direction.
	openAt          []float64
	waves, excesses []spell
}

func newGauge(c *chain.Chain, body *train.Body, from, to float64, options Options) *gauge {
	consist, sharpest := body.Consist, body.Track.Route.SharpestCurvature()
	g := &gauge{
		chain: c, threshold: float32(cmp.Or(options.ImpactThreshold, DefaultImpactThreshold)),
		forceMap: newForceMap(from, to), steady: make([]float64, len(consist.Vehicles)-1), steadyTime: math.NaN(), easingAway: true,
		buff: side{kind: RunIn, sign: -1, limit: consist.BuffLimit}, draft: side{kind: RunOut, sign: 1, limit: consist.DraftLimit},
	}
	for _, s := range []*side{&g.buff, &g.draft} {
		s.openAt = make([]float64, len(g.steady))
		for j := range g.steady {
			s.floor = append(s.floor, float32(s.limit(j, sharpest).Force))
		}
	}
	g.forget()
	return g
}

// forget is for when the chain has been placed anew, and no slack has closed.
func (g *gauge) forget() {
	for j := range g.steady {
		g.buff.openAt[j], g.draft.openAt[j] = math.Inf(-1), math.Inf(-1)
	}
}

// read takes in the beat that ended at a time.
func (g *gauge) read(time float64, commands *beat) {
	const walkingPace = 2.0 // m/s
	command, speed := &commands[0], g.chain.HeadSpeed()
	g.easingAway = (g.easingAway || speed <= 0.05) && speed < walkingPace && command.Notch <= 1 &&
		!slices.ContainsFunc(command.Remotes, func(notch float64) bool { return notch > 1 })
	highest, lowest := g.chain.Extremes()
	n := len(highest)
	draft, buff := g.forceMap.cellAt(g.chain.Along, n)
	lowest, draft, buff = lowest[:n], draft[:n], buff[:n]
	buffOpen, draftOpen, buffFloor, draftFloor := g.buff.openAt[:n], g.draft.openAt[:n], g.buff.floor[:n], g.draft.floor[:n]
	for j, high := range highest {
		low := -lowest[j]
		if high > draft[j] {
			draft[j] = high
		}
		if low > buff[j] {
			buff[j] = low
		}
		if high >= 0 {
			buffOpen[j] = time
		}
		if low >= 0 {
			draftOpen[j] = time
		}
		if low >= g.threshold && time-buffOpen[j] <= impactWindow {
			g.weigh(&g.buff, j, float64(low), time, command)
		}
		if high >= g.threshold && time-draftOpen[j] <= impactWindow && !g.easingAway {
			g.weigh(&g.draft, j, float64(high), time, command)
		}
		if low > buffFloor[j] {
			g.checkLimit(&g.buff, j, float64(low), time)
		}
		if high > draftFloor[j] {
			g.checkLimit(&g.draft, j, float64(high), time)
		}
	}
	g.chain.ResetExtremes()
}

// weigh adds a force that came soon after the slack closed to its wave, if it is an impact.
func (g *gauge) weigh(s *side, joint int, force, time float64, command *chain.Command) {
	if g.steadyTime != time {
		g.chain.SteadyForces(*command, g.steady)
		g.steadyTime = time
	}
	if force-s.sign*g.steady[joint] < dynamicShare*force {
		return
	}
	wave := spellAt(&s.waves, s, s.kind, joint, time)
	if exposure := exposureOf(g.chain, s.limit, joint, force); exposure.Share() > wave.Exposure.Share() {
		wave.Exposure = exposure
	}
	if force > wave.Force {
		g.peak(wave, joint, force, time)
		wave.Wave = g.trace(s, joint)
	}
}

// checkLimit adds a force to its spell over the limit, if it is over.
func (g *gauge) checkLimit(s *side, joint int, force, time float64) {
	exposure := exposureOf(g.chain, s.limit, joint, force)
	if exposure.Share() <= 1 {
		return
	}
	if excess := spellAt(&s.excesses, s, OverLimit, joint, time); exposure.Share() > excess.Exposure.Share() {
		excess.Exposure = exposure
		g.peak(excess, joint, force, time)
	}
}

func exposureOf(c *chain.Chain, limitOf func(int, float64) train.ForceLimit, joint int, force float64) Exposure {
	curvature := c.Curvature(joint)
	limit := limitOf(joint, curvature)
	return Exposure{Force: force, Limit: limit, Along: c.Place(limit.Vehicle), Curvature: curvature}
}

func (g *gauge) peak(s *spell, joint int, force, time float64) {
	s.Force, s.Coupler, s.cue = force, joint+1, g.cue
	s.State = train.State{Time: time - chain.Beat/2, Along: g.chain.Along, Speed: max(g.chain.Speed(), 0)}
}

// spells gives every wave, and every spell over a limit that is no part of a wave, by time.
func (g *gauge) spells() []spell {
	spells := slices.Concat(g.buff.merged(), g.draft.merged())
	slices.SortStableFunc(spells, func(a, b spell) int { return cmp.Compare(a.Time, b.Time) })
	return spells
}

// report completes a result whose runs are in place.
func (g *gauge) report(r *Result, spells []spell) {
	r.Quality.Step = g.chain.Step
	r.ForceMap, r.Couplers = g.forceMap, g.forceMap.peaks(len(g.steady))
	r.Findings = nil
	for i := range spells {
		r.Findings = append(r.Findings, spells[i].Finding)
		r.explain(&r.Findings[i], r.Findings[:i])
	}
	r.Findings = append(r.Findings, overspeeds(r.Body, r.Runs)...)
	slices.SortStableFunc(r.Findings, func(a, b Finding) int { return cmp.Compare(a.Time, b.Time) })
}
