package diagnose

// The causes that a finding of force can have, and the choice among them. A finding of force is an impact, or a force
// over a limit. A candidate is a possible cause, with a rough measure of the force that it could have made.

import (
	"cmp"
	"slices"
	"sort"

	"github.com/drawbar-rail/drawbar/replay/internal/detect"
	"github.com/drawbar-rail/drawbar/replay/internal/estimate"
	"github.com/drawbar-rail/drawbar/train"
)

// The causes. Package replay publishes them, and says what each means. Their texts are stored with results.
const (
	ThrottleOff          detect.Cause = "throttle-off"
	ThrottleOffOverCrest detect.Cause = "throttle-off-over-crest"
	DynamicBrakeTooSoon  detect.Cause = "dynamic-brake-too-soon"
	DynamicBrakeTooFast  detect.Cause = "dynamic-brake-too-fast"
	DynamicBrakeOff      detect.Cause = "dynamic-brake-off"
	PowerTooFast         detect.Cause = "power-too-fast"
	HardStart            detect.Cause = "hard-start"
	RemoteOutOfStep      detect.Cause = "remote-out-of-step"
	AirBrakeApplied      detect.Cause = "air-brake-applied"
	EmergencyBrake       detect.Cause = "emergency-brake"
	LocomotiveBrake      detect.Cause = "locomotive-brake"
	Release              detect.Cause = "release"
	ReleaseAtLowSpeed    detect.Cause = "release-at-low-speed"
	Sag                  detect.Cause = "sag"
	Crest                detect.Cause = "crest"
	EmptiesAheadOfLoads  detect.Cause = "empties-ahead-of-loads"
	HighPower            detect.Cause = "high-power"
	HighDynamicBrake     detect.Cause = "high-dynamic-brake"
	Rebound              detect.Cause = "rebound"
	SlackAction          detect.Cause = "slack-action"
)

// Which candidates a finding reports, or names. The figures are judgements, not measured values.
const (
	negligibleForce = 20 * train.Kilonewton // a candidate up to this force is not named
	factorRatio     = 3                     // a weaker one is named too if it is within this ratio of the strongest
	reboundTime     = 15.0                  // s within which a run-in can set off a run-out, or the reverse
)

// Motion is the trip that findings belong to.
type Motion struct {
	Body *train.Body
	Runs [][]estimate.Point
	// NotchInferred says that the controller was not recorded.
	NotchInferred bool
}

// AddCause sets a finding's Cause to the strongest candidate, and its Factors to the others that come near it.
// If no candidate is strong enough, the cause is SlackAction. Empty wagons ahead of loaded ones are always named: as
// the cause of a force in buff that has no other, and otherwise as a factor.
// earlier has the trip's findings of force before this one, by time.
func AddCause(finding *detect.Finding, earlier []detect.Finding, motion Motion) {
	h := historyOf(finding, motion)
	candidates := []candidate{
		h.controllerMove(),
		h.remotesOutOfStep(),
		h.brakeApplication(),
		h.brakeRelease(),
		h.locomotiveBrake(),
		h.gradientChange(),
		h.steadyEffort(),
	}
	candidates = append(candidates, h.rebounds(earlier)...)
	slices.SortStableFunc(candidates, func(a, b candidate) int { return cmp.Compare(b.force, a.force) })

	finding.Cause = SlackAction
	if strongest := candidates[0]; strongest.force > negligibleForce {
		finding.Cause = strongest.cause
		for _, other := range candidates[1:] {
			named := other.cause == finding.Cause || slices.Contains(finding.Factors, other.cause)
			if !named && other.force > max(strongest.force/factorRatio, negligibleForce) {
				finding.Factors = append(finding.Factors, other.cause)
			}
		}
	}

	if _, _, found := FindEmptyAheadOfLoads(motion.Body.Consist); !found {
		return
	}
	if finding.Cause == SlackAction && !finding.Draft {
		finding.Cause = EmptiesAheadOfLoads
	} else {
		finding.Factors = append(finding.Factors, EmptiesAheadOfLoads)
	}
}

// history is the time before one finding.
type history struct {
	*detect.Finding
	body *train.Body
	// points are those of the finding's run, up to its peak. There is at least one.
	points []estimate.Point
	// began is when the slack started to close, or the time of the peak for a force that is no impact.
	began         float64
	notchInferred bool
}

func historyOf(finding *detect.Finding, motion Motion) *history {
	runs := motion.Runs
	nextRun := sort.Search(len(runs), func(i int) bool { return runs[i][0].Time > finding.Time })
	run := runs[max(nextRun-1, 0)]
	nextPoint := sort.Search(len(run), func(i int) bool { return run[i].Time > finding.Time })
	h := &history{
		Finding:       finding,
		body:          motion.Body,
		points:        run[:max(nextPoint, 1)],
		began:         finding.Time,
		notchInferred: motion.NotchInferred,
	}
	if finding.Kind != detect.OverLimit {
		h.began = finding.Wave.Start
	}
	return h
}

// since gives the points from a number of seconds before the slack started to close, up to the peak.
func (h *history) since(seconds float64) []estimate.Point {
	first := sort.Search(len(h.points), func(i int) bool { return h.points[i].Time >= h.began-seconds })
	return h.points[max(first-1, 0):]
}
