package diagnose

// The possible causes of a finding, each with a rough measure of the coupler force that it could have made.
// The measures serve only to rank the causes. A finding here is an impact, or a force over a limit.

import (
	"math"
	"slices"
	"sort"

	"github.com/drawbar-rail/drawbar/replay/internal/detect"
	"github.com/drawbar-rail/drawbar/replay/internal/estimate"
	"github.com/drawbar-rail/drawbar/replay/internal/model/chain"
	"github.com/drawbar-rail/drawbar/replay/internal/simulate"
	"github.com/drawbar-rail/drawbar/train"
)

// candidate is a possible cause.
type candidate struct {
	cause detect.Cause
	force float64 // N
}

// How long before a finding a move of the controls can be its cause, and the thresholds that decide which cause is
// named. The figures are judgements, not measured values.
const (
	controllerLookBack = 20.0 // s
	airBrakeLookBack   = 40.0 // s

	startingSpeed   = 1                  // m/s below which a rise of power is a start
	lowSpeed        = 30 * train.KMH     // below which a release is one at low speed
	noticeableBrake = 0.1                // share of full service
	noticeableCrest = 1 * train.Permille // of change in the gradient under the train
)

// The weights in the candidates' forces. They are judgements, not measured values.
const (
	// unusualMoveShare scales down a move that usually makes the opposite force.
	// For example, a brake application usually makes buff, so it counts for only this share toward a finding in draft.
	unusualMoveShare = 0.5
	// An emergency application counts as emergencyWeight full service applications.
	// A release at low speed counts lowSpeedReleaseWeight times as much as an ordinary release.
	emergencyWeight       = 4
	lowSpeedReleaseWeight = 2
	// remotesOutOfStep and steadyEffort can give the same force as controllerMove.
	// These weights break the tie in their favour.
	outOfStepWeight    = 1.01
	steadyEffortWeight = 1.02
)

// greatestRise gives the largest gain of a value over the points, and the points where it starts and ends.
func greatestRise(
	points []estimate.Point, value func(*estimate.Point) float64,
) (rise float64, from, to *estimate.Point) {
	from, to = &points[0], &points[0]
	lowestPoint, lowest := from, math.Inf(1)
	for i := range points {
		point := &points[i]
		now := value(point)
		if now <= lowest {
			lowestPoint, lowest = point, now
		} else if now-lowest > rise {
			rise, from, to = now-lowest, lowestPoint, point
		}
	}
	return rise, from, to
}

// effort is what the locomotives give in a notch at the finding's speed, in N.
func (h *history) effort(notch float64) float64 { return h.body.Consist.Effort(notch, h.Speed) }

// controllerMove is the greatest recent rise of the lead's effort for a finding in draft, or its fall for one in buff.
func (h *history) controllerMove() candidate {
	points := h.since(controllerLookBack)
	// If the notch was not recorded and the air brake was on, the dynamic brake's share of the braking is a guess.
	// It is then not named as a cause.
	braked := func(p estimate.Point) bool { return p.Brake > noticeableBrake }
	ignoreDynamicBrake := h.notchInferred && slices.ContainsFunc(points, braked)
	notchOf := func(p *estimate.Point) float64 {
		if ignoreDynamicBrake {
			return max(p.Notch, 0)
		}
		return p.Notch
	}
	effortAt := func(p *estimate.Point) float64 { return h.effort(notchOf(p)) }
	rise, beforeRise, afterRise := greatestRise(points, effortAt)
	fall, beforeFall, afterFall := greatestRise(points, func(p *estimate.Point) float64 { return -effortAt(p) })

	// A rise of effort usually makes draft, and a fall makes buff. The opposite move counts only in a train with a
	// remote locomotive, which pushes the wagons ahead of it when the lead pulls them.
	opposite := 0.0
	if len(h.body.Consist.Groups()) > 1 {
		opposite = unusualMoveShare
	}
	if h.Draft {
		fall *= opposite
	} else {
		rise *= opposite
	}
	if rise > fall {
		return candidate{cause: causeOfRise(beforeRise, afterRise), force: rise}
	}
	return candidate{cause: h.causeOfFall(beforeFall, notchOf(afterFall)), force: fall}
}

// causeOfRise names a rise of effort between two points.
func causeOfRise(before, after *estimate.Point) detect.Cause {
	switch {
	case after.Notch <= chain.IdleBand:
		return DynamicBrakeOff
	case before.Speed < startingSpeed:
		return HardStart
	}
	return PowerTooFast
}

// causeOfFall names a fall of effort from a point to a notch.
func (h *history) causeOfFall(before *estimate.Point, notchAfter float64) detect.Cause {
	braking := notchAfter <= -chain.IdleBand
	switch {
	case braking && h.brakedSoonAfterPower():
		return DynamicBrakeTooSoon
	case braking:
		return DynamicBrakeTooFast
	case h.sag(before.Along) < -noticeableCrest || h.sag(h.Along) < -noticeableCrest:
		return ThrottleOffOverCrest
	}
	return ThrottleOff
}

// brakedSoonAfterPower reports whether the dynamic brake followed power without the pause that handling rules ask.
func (h *history) brakedSoonAfterPower() bool {
	poweredAt := math.Inf(-1)
	for _, point := range h.since(controllerLookBack + simulate.IdlePause) {
		if point.Notch >= chain.IdleBand {
			poweredAt = point.Time
		} else if point.Notch <= -chain.IdleBand && point.Time-poweredAt <= simulate.IdlePause {
			return true
		}
	}
	return false
}

// remotesOutOfStep is the greatest recent growth in the difference between the lead's effort and a remote group's.
func (h *history) remotesOutOfStep() candidate {
	difference := func(p *estimate.Point) float64 {
		if p.Notch == p.RemoteNotch {
			return 0
		}
		return math.Abs(h.effort(p.Notch) - h.effort(p.RemoteNotch))
	}
	rise, _, _ := greatestRise(h.since(controllerLookBack), difference)
	return candidate{cause: RemoteOutOfStep, force: outOfStepWeight * rise}
}

// unevenBraking is the coupler force when a change in the air brake has reached the front of the train and not the
// rear. The change is a share of full service. If it falls off evenly along the train, the greatest coupler force is an
// eighth of the braking force that the whole change gives.
// usual says that the finding is on the side, draft or buff, that such a change usually loads.
func (h *history) unevenBraking(change float64, usual bool) float64 {
	if !usual {
		change *= unusualMoveShare
	}
	return change * h.body.BrakeForce / 8
}

// brakeApplication is a recent emergency application, or else the greatest recent rise of the air brake.
func (h *history) brakeApplication() candidate {
	points := h.since(airBrakeLookBack)
	if slices.ContainsFunc(points, func(p estimate.Point) bool { return p.Emergency }) {
		return candidate{cause: EmergencyBrake, force: h.unevenBraking(emergencyWeight, true)}
	}
	rise, _, _ := greatestRise(points, func(p *estimate.Point) float64 { return p.Brake })
	return candidate{cause: AirBrakeApplied, force: h.unevenBraking(rise, !h.Draft)}
}

// brakeRelease is the greatest recent fall of the air brake.
func (h *history) brakeRelease() candidate {
	fall, _, after := greatestRise(h.since(airBrakeLookBack), func(p *estimate.Point) float64 { return -p.Brake })
	if after.Speed < lowSpeed {
		return candidate{cause: ReleaseAtLowSpeed, force: h.unevenBraking(lowSpeedReleaseWeight*fall, h.Draft)}
	}
	return candidate{cause: Release, force: h.unevenBraking(fall, h.Draft)}
}

// locomotiveBrake is the greatest recent rise of the locomotives' own brake. It can only make buff.
func (h *history) locomotiveBrake() candidate {
	if h.Draft {
		return candidate{cause: LocomotiveBrake}
	}
	fullForce := 0.0
	for i := range h.body.Consist.Vehicles {
		if vehicle := &h.body.Consist.Vehicles[i]; vehicle.Powered() {
			fullForce += vehicle.BrakeForce
		}
	}
	// The train's brake fills the locomotives' cylinders too, so only the pressure beyond that counts here.
	beyondTrain := func(p *estimate.Point) float64 { return max(p.LocomotiveBrake-p.Brake, 0) }
	rise, _, _ := greatestRise(h.since(controllerLookBack), beyondTrain)
	return candidate{cause: LocomotiveBrake, force: rise * fullForce}
}

// sag is the slope under the front half of the train less that under the rear half, with the head at a distance.
// It is positive in a sag, and negative over a crest.
func (h *history) sag(along float64) float64 {
	const shortestHalf = 1 // m, for a train of point masses
	half := max(h.body.Consist.Length()/2, shortestHalf)
	height := h.body.Track.Height
	return (height(along) - 2*height(along-half) + height(along-2*half)) / half
}

// gradientChange is the force in mid-train from a sag or a crest, m·g·sag/4. It is taken at the finding's peak or when
// the slack began to close, whichever gives more.
func (h *history) gradientChange() candidate {
	cause, sign := Sag, 1.0
	if h.Draft {
		cause, sign = Crest, -1
	}
	change := max(sign*h.sag(h.Along), sign*h.sag(h.since(0)[0].Along))
	return candidate{cause: cause, force: change * h.body.Consist.Mass() * train.Gravity / 4}
}

// steadyEffort is the locomotives' effort at the peak. It is a candidate only for a force that is no impact.
func (h *history) steadyEffort() candidate {
	if h.Kind != detect.OverLimit {
		return candidate{}
	}
	effort := h.effort(h.points[len(h.points)-1].Notch)
	if effort > 0 {
		return candidate{cause: HighPower, force: steadyEffortWeight * effort}
	}
	return candidate{cause: HighDynamicBrake, force: -steadyEffortWeight * effort}
}

// rebounds has a candidate for each greater impact in the opposite direction that came just before the finding: a
// run-in before a finding in draft, or a run-out before one in buff.
func (h *history) rebounds(earlier []detect.Finding) (candidates []candidate) {
	recent := sort.Search(len(earlier), func(i int) bool { return h.began-earlier[i].Time < reboundTime })
	for _, other := range earlier[recent:] {
		if other.Draft != h.Draft && other.Kind != detect.OverLimit && other.Force > h.Force {
			candidates = append(candidates, candidate{cause: Rebound, force: other.Force})
		}
	}
	return candidates
}
