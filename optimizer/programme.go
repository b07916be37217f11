package optimizer

import "math"

// The least-energy run is this programme, in e at each node and the cost z of each section, with effort f:
//
//	minimise Σ length·z  subject to  Σ time of the sections = the running time, and the constraints below ≥ 0.
//
// With r the share of braking work that comes back as traction, the first three make z the source energy per metre.
// It is convex but for the fall of tractive effort with speed and the linear term of resistance, which are mild.
const (
	paysTraction    = iota // z − f
	earnsBraking           // z − r·f
	earnsNoMore            // z + r·dynamic brake
	tractionAtEntry        // traction(entry) − f
	tractionAtExit         // traction(exit) − f
	withinBrakes           // f + both brakes
	withinComfort          // acceleration + greatest deceleration
	belowLimit             // ceiling − e at the exit
	moving                 // e at the exit
	constraints
)

// costed is the number of constraints, from the first, in which z appears.
const costed = earnsNoMore + 1

// preferSlow is a drag far below any train's, in 1/m. Where a descent makes many runs free, it picks the steadiest.
const preferSlow = 1e-7

// constraint is an inequality's slopes by e at the section's two ends, and its variables in the search.
type constraint struct {
	byEntry, byExit      float64
	slack, price         float64
	slackStep, priceStep float64
	miss, perSlack       float64 // its value less its slack, and 1/slack
}

// stage is one section's part of the programme.
type stage struct {
	is             [constraints]constraint
	cost, costStep float64
	// costByEntry and costByExit say how z follows e once it is eliminated, and perCostWeight how it follows a pull of its own.
	costByEntry, costByExit, perCostWeight float64
	// The section's time, by e at its entry and its exit, and the three second derivatives.
	timeByEntry, timeByExit float64
	timeCurve               [3]float64
}

// linearise evaluates every constraint at the present run, and returns its running time.
func (s *search) linearise() (time float64) {
	c, body, last := s.course, s.course.body, len(s.stages)-1
	returned := body.Regeneration * body.Efficiency
	perInertia := 1 / body.Inertia
	v1, per1 := speedOf(s.run[0]), 0.0 // per = dv/de, and zero at the fixed ends
	pull1, pullSlope1 := body.MaxTraction(v1)
	for i := range s.stages {
		st, sec := &s.stages[i], &c.sections[i]
		e0, e1 := s.run[i], s.run[i+1]
		v0, per0, pull0, pullSlope0 := v1, per1, pull1, pullSlope1
		v1, per1 = speedOf(e1), 0
		if i < last {
			per1 = 1 / v1
		}
		pull1, pullSlope1 = body.MaxTraction(v1)
		dynamic, dynamicSlope := body.MaxDynamicBrake((v0 + v1) / 2)
		dynamic, dynamicSlope = dynamic*perInertia, dynamicSlope*perInertia/2

		perLength := 1 / sec.length
		f := (e1-e0)*perLength + sec.drag + c.b*(v0+v1)/2 + c.c*(e0+e1)
		f0, f1 := -perLength+c.b*per0/2+c.c, perLength+c.b*per1/2+c.c
		st.is[paysTraction].set(st.cost-f, -f0, -f1)
		st.is[earnsBraking].set(st.cost-returned*f, -returned*f0, -returned*f1)
		st.is[earnsNoMore].set(st.cost+returned*dynamic, returned*dynamicSlope*per0, returned*dynamicSlope*per1)
		st.is[tractionAtEntry].set(sec.boost*pull0-f, sec.boost*pullSlope0*per0-f0, -f1)
		st.is[tractionAtExit].set(sec.boost*pull1-f, -f0, sec.boost*pullSlope1*per1-f1)
		st.is[withinBrakes].set(f+sec.frictionBrake+dynamic, f0+dynamicSlope*per0, f1+dynamicSlope*per1)
		st.is[withinComfort].set((e1-e0)*perLength+sec.deceleration, -perLength, perLength)
		st.is[belowLimit].set(c.ceiling[i+1]-e1, 0, -1)
		st.is[moving].set(e1, 0, 1)
		if i == last {
			st.is[belowLimit].set(1, 0, 0)
			st.is[moving].set(1, 0, 0)
		}

		// time = 2·length/(v0 + v1)
		perSum := 1 / (v0 + v1)
		t := 2 * sec.length * perSum
		slope := t * perSum
		st.timeByEntry, st.timeByExit = -slope*per0, -slope*per1
		st.timeCurve = [3]float64{
			slope * per0 * per0 * (2*perSum + per0), 2 * slope * perSum * per0 * per1, slope * per1 * per1 * (2*perSum + per1),
		}
		time += t
	}
	return time
}

func (k *constraint) set(value, byEntry, byExit float64) {
	k.miss, k.perSlack, k.byEntry, k.byExit = value-k.slack, 1/k.slack, byEntry, byExit
}

// violation is the worst gap between a constraint on effort and its slack, in m/s².
func (s *search) violation() (worst float64) {
	for i := range s.stages {
		for j := range belowLimit {
			if k := &s.stages[i].is[j]; math.Abs(k.miss) > worst {
				worst = math.Abs(k.miss)
			}
		}
	}
	return worst
}
