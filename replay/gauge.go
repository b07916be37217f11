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
	// cues are the latest moments at which a replay could be taken up again, from the oldest.
	cues []*cue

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
	floor       []float32
	lowestFloor float32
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
		s.openAt, s.lowestFloor = make([]float64, len(g.steady)), float32(math.Inf(1))
		for j := range g.steady {
			s.floor = append(s.floor, float32(s.limit(j, sharpest).Force))
			s.lowestFloor = min(s.lowestFloor, s.floor[j])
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
	draft, buff := g.forceMap.cellAt(g.chain.Along, len(highest))
	mostDraft, mostBuff := raisePeaks(highest, lowest, draft, buff, g.draft.openAt, g.buff.openAt, time)
	if mostBuff >= min(g.threshold, g.buff.lowestFloor) {
		g.inspect(&g.buff, lowest, true, time, command)
	}
	if mostDraft >= min(g.threshold, g.draft.lowestFloor) {
		g.inspect(&g.draft, highest, !g.easingAway, time, command)
	}
	g.chain.ResetExtremes()
}

// raisePeaks lifts the peaks to a beat's extremes, notes which joints were open, and gives the beat's greatest draft and buff.
// It runs for every joint in every beat, so it compares bits, which needs no branch: positive floats order as their bits do.
func raisePeaks(highest, lowest, draft, buff []float32, draftOpen, buffOpen []float64, time float64) (mostDraft, mostBuff float32) {
	n := len(highest)
	lowest, draft, buff, draftOpen, buffOpen = lowest[:n], draft[:n], buff[:n], draftOpen[:n], buffOpen[:n]
	bits := func(x float32) int32 { return int32(math.Float32bits(x)) }
	float := func(x int32) float32 { return math.Float32frombits(uint32(x)) }
	var allDraft, allBuff int32
	for j := range highest {
		high, low := bits(highest[j]), bits(lowest[j])^math.MinInt32
		draft[j], buff[j] = float(max(high, bits(draft[j]))), float(max(low, bits(buff[j])))
		allDraft, allBuff = max(allDraft, high), max(allBuff, low)
		if highest[j] >= 0 {
			buffOpen[j] = time
		}
		if lowest[j] <= 0 {
			draftOpen[j] = time
		}
	}
	return float(allDraft), float(allBuff)
}

// inspect looks through one side's extremes for impacts, if they count, and for forces over a limit.
func (g *gauge) inspect(s *side, extremes []float32, impacts bool, time float64, command *chain.Command) {
	sign, floor, openAt := float32(s.sign), s.floor[:len(extremes)], s.openAt[:len(extremes)]
	for j, extreme := range extremes {
		force := sign * extreme
		if force >= g.threshold && time-openAt[j] <= impactWindow && impacts {
			g.weigh(s, j, float64(force), time, command)
		}
		if force > floor[j] {
			g.checkLimit(s, j, float64(force), time)
		}
	}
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
		wave.Wave = g.trace(s, joint)
		g.peak(wave, joint, force, time, wave.Wave.Start)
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
		g.peak(excess, joint, force, time, time)
	}
}

func exposureOf(c *chain.Chain, limitOf func(int, float64) train.ForceLimit, joint int, force float64) Exposure {
	curvature := c.Curvature(joint)
	limit := limitOf(joint, curvature)
	return Exposure{Force: force, Limit: limit, Along: c.Place(limit.Vehicle), Curvature: curvature}
}

func (g *gauge) peak(s *spell, joint int, force, time, began float64) {
	s.Force, s.Coupler, s.cue = force, joint+1, g.cueBefore(min(began, time-beforePeak)-settling)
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
