package replay

import (
	"cmp"
	"math"
	"slices"
	"sort"

	"github.com/drawbar-rail/drawbar/train"
)

// Cause is something that sets off a force, or makes it worse.
type Cause string

// The causes.
const (
	ThrottleOff          Cause = "throttle-off"
	ThrottleOffOverCrest Cause = "throttle-off-over-crest"
	DynamicBrakeTooSoon  Cause = "dynamic-brake-too-soon"
	DynamicBrakeTooFast  Cause = "dynamic-brake-too-fast"
	DynamicBrakeOff      Cause = "dynamic-brake-off"
	PowerTooFast         Cause = "power-too-fast"
	HardStart            Cause = "hard-start"
	RemoteOutOfStep      Cause = "remote-out-of-step"
	AirBrakeApplied      Cause = "air-brake-applied"
	EmergencyBrake       Cause = "emergency-brake"
	LocomotiveBrake      Cause = "locomotive-brake"
	Release              Cause = "release"
	ReleaseAtLowSpeed    Cause = "release-at-low-speed"
	Sag                  Cause = "sag"
	Crest                Cause = "crest"
	EmptiesAheadOfLoads  Cause = "empties-ahead-of-loads"
	HighPower            Cause = "high-power"
	HighDynamicBrake     Cause = "high-dynamic-brake"
	Rebound              Cause = "rebound"
	// SlackAction is where nothing in the controls or the profile stands out.
	SlackAction Cause = "slack-action"
)

// idlePause is the time in idle, in seconds, that handling rules ask between power and dynamic brake.
const idlePause = 10.0

// suspect is a possible cause, with a rough measure of the force that it could make.
type suspect struct {
	cause Cause
	force float64
}

// inquiry looks into the time before one finding.
type inquiry struct {
	*Finding
	body *train.Body
	// run goes up to the peak, and began is when the slack started to close.
	run   []Point
	began float64
	// inferred says that the controller was not recorded.
	inferred bool
}

// explain names the strongest suspect as the cause, and any other of a third its strength as a factor.
func (r *Result) explain(f *Finding, earlier []Finding) {
	const negligible, reboundTime = 20 * train.Kilonewton, 15.0
	q := inquiry{Finding: f, body: r.Body, began: f.Time, inferred: !r.Quality.ControlsRecorded}
	if f.Kind != OverLimit {
		q.began = f.Wave.Start
	}
	run := r.Runs[max(sort.Search(len(r.Runs), func(i int) bool { return r.Runs[i][0].Time > f.Time })-1, 0)]
	q.run = run[:max(sort.Search(len(run), func(i int) bool { return run[i].Time > f.Time }), 1)]

	suspects := []suspect{q.controller(), q.remotes(), q.application(), q.release(), q.locomotiveBrake(), q.profile(), q.steadyEffort()}
	recent := sort.Search(len(earlier), func(i int) bool { return q.began-earlier[i].Time < reboundTime })
	for _, other := range earlier[recent:] {
		if other.Draft != f.Draft && other.Kind != OverLimit && other.Force > f.Force {
			suspects = append(suspects, suspect{Rebound, other.Force})
		}
	}
	slices.SortStableFunc(suspects, func(a, b suspect) int { return cmp.Compare(b.force, a.force) })
	f.Cause = SlackAction
	if suspects[0].force > negligible {
		f.Cause = suspects[0].cause
		for _, s := range suspects[1:] {
			if s.force > max(suspects[0].force/3, negligible) && s.cause != f.Cause && !slices.Contains(f.Factors, s.cause) {
				f.Factors = append(f.Factors, s.cause)
			}
		}
	}
	if _, found := emptiesAheadOfLoads(r.Body.Consist); found && f.Cause == SlackAction && !f.Draft {
		f.Cause = EmptiesAheadOfLoads
	} else if found {
		f.Factors = append(f.Factors, EmptiesAheadOfLoads)
	}
}

// since gives the points from some seconds before the slack started to close.
func (q *inquiry) since(seconds float64) []Point {
	return q.run[max(sort.Search(len(q.run), func(i int) bool { return q.run[i].Time >= q.began-seconds })-1, 0):]
}

// greatestRise gives the largest gain of some value over the points, and where it starts and ends.
func greatestRise(points []Point, value func(*Point) float64) (rise float64, from, to *Point) {
	from, to = &points[0], &points[0]
	lowest, least := from, math.Inf(1)
	for i := range points {
		p := &points[i]
		if now := value(p); now <= least {
			lowest, least = p, now
		} else if now-least > rise {
			rise, from, to = now-least, lowest, p
		}
	}
	return rise, from, to
}

// lately is how far back a move of the controller can be to blame, in seconds. The air brake acts for twice as long.
const lately = 20.0

// notch is the lead's. Where both brakes are inferred together the dynamic brake's part is only assumed, and gets no blame.
func (q *inquiry) notch(p *Point) float64 {
	if q.inferred && slices.ContainsFunc(q.since(lately), func(p Point) bool { return p.Brake > 0.1 }) {
		return max(p.Notch, 0)
	}
	return p.Notch
}

func (q *inquiry) controller() suspect {
	change := func(sign float64) (float64, *Point, *Point) {
		return greatestRise(q.since(lately), func(p *Point) float64 { return sign * q.body.Consist.Effort(q.notch(p), q.Speed) })
	}
	rise, low, high := change(1)
	fall, before, after := change(-1)
	// A remote locomotive does to the wagons ahead of it the opposite of what the lead does.
	contrary := 0.0
	if len(q.body.Consist.Groups()) > 1 {
		contrary = 0.5
	}
	if q.Draft {
		fall *= contrary
	} else {
		rise *= contrary
	}
	switch {
	case rise > fall && high.Notch <= 0.5:
		return suspect{DynamicBrakeOff, rise}
	case rise > fall && low.Speed < 1:
		return suspect{HardStart, rise}
	case rise > fall:
		return suspect{PowerTooFast, rise}
	case q.notch(after) <= -0.5 && q.brakedSoonAfterPower():
		return suspect{DynamicBrakeTooSoon, fall}
	case q.notch(after) <= -0.5:
		return suspect{DynamicBrakeTooFast, fall}
	case q.bend(before.Along) < -noticeableBend || q.bend(q.Along) < -noticeableBend:
		return suspect{ThrottleOffOverCrest, fall}
	}
	return suspect{ThrottleOff, fall}
}

func (q *inquiry) brakedSoonAfterPower() bool {
	powered := math.Inf(-1)
	for _, p := range q.since(lately + idlePause) {
		if p.Notch >= 0.5 {
			powered = p.Time
		} else if p.Notch <= -0.5 && p.Time-powered <= idlePause {
			return true
		}
	}
	return false
}

func (q *inquiry) remotes() suspect {
	apart := func(p *Point) float64 {
		if p.Notch == p.RemoteNotch {
			return 0
		}
		return math.Abs(q.body.Consist.Effort(p.Notch, q.Speed) - q.body.Consist.Effort(p.RemoteNotch, q.Speed))
	}
	// It outweighs the move of the one controller that it comes from.
	rise, _, _ := greatestRise(q.since(lately), apart)
	return suspect{RemoteOutOfStep, 1.01 * rise}
}

// unevenly is the coupler force of a change in the air brake that has reached the front of the train and not the rear:
// an eighth of the change, if it falls off evenly. It is halved for a finding of the kind that it does not usually make.
func (q *inquiry) unevenly(share float64, usual bool) float64 {
	if !usual {
		share /= 2
	}
	return share * q.body.BrakeForce / 8
}

func (q *inquiry) application() suspect {
	points := q.since(2 * lately)
	if slices.ContainsFunc(points, func(p Point) bool { return p.Emergency }) {
		return suspect{EmergencyBrake, q.unevenly(4, true)}
	}
	rise, _, _ := greatestRise(points, func(p *Point) float64 { return p.Brake })
	return suspect{AirBrakeApplied, q.unevenly(rise, !q.Draft)}
}

func (q *inquiry) release() suspect {
	const lowSpeed = 30 * train.KMH
	fall, _, after := greatestRise(q.since(2*lately), func(p *Point) float64 { return -p.Brake })
	if after.Speed < lowSpeed {
		return suspect{ReleaseAtLowSpeed, q.unevenly(2*fall, q.Draft)}
	}
	return suspect{Release, q.unevenly(fall, q.Draft)}
}

func (q *inquiry) locomotiveBrake() suspect {
	force := 0.0
	for i := range q.body.Consist.Vehicles {
		if v := &q.body.Consist.Vehicles[i]; v.Powered() && !q.Draft {
			force += v.BrakeForce
		}
	}
	// A cylinder that rises with the train's brake is that brake's doing.
	rise, _, _ := greatestRise(q.since(lately), func(p *Point) float64 { return max(p.LocomotiveBrake-p.Brake, 0) })
	return suspect{LocomotiveBrake, rise * force}
}

const noticeableBend = 1 * train.Permille

// bend is the slope under the front half of the train less that under the rear half: positive in a sag.
func (q *inquiry) bend(along float64) float64 {
	half, height := max(q.body.Consist.Length()/2, 1), q.body.Track.Height
	return (height(along) - 2*height(along-half) + height(along-2*half)) / half
}

// profile is the force in mid-train from a bend, m·g·bend/4.
func (q *inquiry) profile() suspect {
	cause, sign := Sag, 1.0
	if q.Draft {
		cause, sign = Crest, -1
	}
	bend := max(sign*q.bend(q.Along), sign*q.bend(q.since(0)[0].Along))
	return suspect{cause, bend * q.body.Consist.Mass() * train.Gravity / 4}
}

// steadyEffort is a suspect only for a force that is no impact.
func (q *inquiry) steadyEffort() suspect {
	effort := q.body.Consist.Effort(q.run[len(q.run)-1].Notch, q.Speed)
	switch {
	case q.Kind != OverLimit:
		return suspect{}
	case effort > 0:
		return suspect{HighPower, 1.02 * effort} // it outweighs the move that led to it
	}
	return suspect{HighDynamicBrake, -1.02 * effort}
}
