package replay

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/drawbar-rail/drawbar/internal/interrupt"
	"github.com/drawbar-rail/drawbar/replay/internal/chain"
	"github.com/drawbar-rail/drawbar/replay/internal/kernel"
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
	chain     *chain.Chain
	threshold float32
	forceMap  ForceMap
	// beat counts those read. The sides' peaks belong to a cell of the map, or with −1 to none yet.
	beat        float32
	cell        int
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
	// Its floor is each joint's limit in the route's sharpest curve, below which no look-up is needed.
	*kernel.Side
	waves, excesses []spell
}

func newGauge(c *chain.Chain, body *train.Body, from, to float64, options Options) *gauge {
	consist, sharpest := body.Consist, body.Track.Route.SharpestCurvature()
	g := &gauge{
		chain: c, threshold: float32(cmp.Or(options.ImpactThreshold, DefaultImpactThreshold)),
		forceMap: newForceMap(from, to), steady: make([]float64, len(consist.Vehicles)-1), steadyTime: math.NaN(), easingAway: true, cell: -1,
		buff: side{kind: RunIn, sign: -1, limit: consist.BuffLimit}, draft: side{kind: RunOut, sign: 1, limit: consist.DraftLimit},
	}
	g.draft.Side, g.buff.Side = c.Sides()
	for _, s := range []*side{&g.buff, &g.draft} {
		for j := range g.steady {
			s.Floor[j], s.Peak[j] = float32(s.limit(j, sharpest).Force), 0
		}
	}
	g.forget()
	return g
}

// forget is for when the chain has been placed anew, and no slack has closed.
func (g *gauge) forget() {
	for j := range g.steady {
		g.buff.Open[j], g.draft.Open[j] = float32(math.Inf(-1)), float32(math.Inf(-1))
	}
}

// read takes in the beat that ended at a time.
func (g *gauge) read(time float64, commands *beat) {
	const walkingPace = 2.0 // m/s
	command, speed := &commands[0], g.chain.HeadSpeed()
	g.easingAway = (g.easingAway || speed <= 0.05) && speed < walkingPace && command.Notch <= 1 &&
		!slices.ContainsFunc(command.Remotes, func(notch float64) bool { return notch > 1 })
	if cell := g.forceMap.cellAt(g.chain.Along); cell != g.cell {
		g.mapPeaks()
		g.cell = cell
	}
	g.beat++
	draft, buff := g.chain.Watch(g.beat, g.beat-impactBeats, g.threshold)
	highest, lowest := g.chain.Extremes()
	if buff {
		g.inspect(&g.buff, lowest, true, time, command)
	}
	if draft {
		g.inspect(&g.draft, highest, !g.easingAway, time, command)
	}
	g.chain.ResetExtremes()
}

const impactBeats = impactWindow / chain.Beat

// mapPeaks moves the sides' peaks into their cell.
func (g *gauge) mapPeaks() {
	if draft, buff := g.draft.Peak[:len(g.steady)], g.buff.Peak[:len(g.steady)]; g.cell >= 0 {
		g.forceMap.raise(g.cell, draft, buff)
		clear(draft)
		clear(buff)
	}
}

// peaks brings the map up to date, and gives each coupler's greatest forces.
func (g *gauge) peaks() []CouplerPeaks {
	g.mapPeaks()
	return g.forceMap.peaks(len(g.steady))
}

// inspect looks through one side's extremes for impacts, if they count, and for forces over a limit.
func (g *gauge) inspect(s *side, extremes []float32, impacts bool, time float64, command *chain.Command) {
	sign, floor, openAt := float32(s.sign), s.Floor[:len(extremes)], s.Open[:len(extremes)]
	for j, extreme := range extremes {
		force := sign * extreme
		if force >= g.threshold && openAt[j] >= g.beat-impactBeats && impacts {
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
		g.chain.SteadyForces(command, g.steady)
		g.steadyTime = time
	}
	if force-s.sign*g.steady[joint] < dynamicShare*force {
		return
	}
	wave := spellAt(&s.waves, s, s.kind, joint, time)
	if force > wave.Exposure.Share()*float64(s.Floor[joint]) {
		if exposure := exposureOf(g.chain, s.limit, joint, force); exposure.Share() > wave.Exposure.Share() {
			wave.Exposure = exposure
		}
	}
	if force > wave.Force {
		wave.Wave = g.trace(s, joint, time)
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
func (g *gauge) report(ctx context.Context, r *Result, spells []spell) error {
	r.Quality.Step = g.chain.Step
	r.Couplers, r.ForceMap = g.peaks(), g.forceMap
	if err := r.checkFigures(); err != nil {
		return err
	}
	r.Findings = nil
	for i := range spells {
		if err := ctx.Err(); err != nil {
			return err
		}
		r.Findings = append(r.Findings, spells[i].Finding)
		r.explain(&r.Findings[i], r.Findings[:i])
	}
	tooFast, err := overspeeds(ctx, r.Body, r.Runs)
	if err != nil {
		return err
	}
	r.Findings = append(r.Findings, tooFast...)
	return interrupt.SortStableFunc(ctx, r.Findings, func(a, b Finding) int { return cmp.Compare(a.Time, b.Time) })
}
