package detect

// Joining the impacts of one wave into one finding, and tracing where the wave began.
// A wave is the slack closing along the train, one joint after another. A joint is a coupler with its two draft gears.

import (
	"math"
	"slices"
	"sort"

	"github.com/drawbar-rail/drawbar/replay/internal/model/chain"
)

// What makes impacts one wave. The figures are judgements, not measured values.
const (
	// waveSeparation is the time, in s, within which impacts of one kind are one wave, or its reflection.
	waveSeparation = 12.0
	// longestTimePerJoint is the most time, in s, that a wave takes from one joint to the next.
	longestTimePerJoint = 2.0
)

// Detection is a finding of force as it builds up, before package diagnose has set its Low, High and Cause.
type Detection struct {
	Finding
	// first and last are the times of its earliest and latest forces, in s.
	first, last float64
	// front and rear are the first and the last joint that felt them.
	front, rear int
	// restart is a saved state from before it began, or nil if the detector keeps none.
	restart *restartPoint
}

// addToDetection adds a force on a joint to the last detection of a list.
// It starts a new detection if the last one ended too long ago.
func (s *side) addToDetection(list *[]Detection, kind Kind, joint int, time float64) *Detection {
	if n := len(*list); n == 0 || time-(*list)[n-1].last > waveSeparation {
		finding := Finding{Kind: kind, Draft: s.sign > 0}
		*list = append(*list, Detection{Finding: finding, first: time, front: joint, rear: joint})
	}
	detection := &(*list)[len(*list)-1]
	detection.last = time
	detection.front = min(detection.front, joint)
	detection.rear = max(detection.rear, joint)
	return detection
}

// traceWave follows a wave back from a joint, toward the head and toward the tail, for as long as each joint closed
// a little before the one after it. The way that leads further is where the wave came from.
func (d *Detector) traceWave(s *side, joint int, time float64) Wave {
	closedAt := func(j int) float64 { return time - float64(d.cycle-s.LastUnloaded[j])*chain.Cycle }
	originToward := func(way int) int {
		origin := joint
		for ; origin+way >= 0 && origin+way < d.joints; origin += way {
			if lead := closedAt(origin) - closedAt(origin+way); lead < 0 || lead > longestTimePerJoint {
				break
			}
		}
		// A joint that is still slack counts as closing in this very cycle, so the loop above may have run through such
		// joints. If the origin closed no earlier than the starting joint, the wave did not come from there.
		for origin != joint && closedAt(origin) >= closedAt(joint) {
			origin -= way
		}
		return origin
	}
	const head, tail = -1, 1
	origin := originToward(head)
	if behind := originToward(tail); behind-joint > joint-origin {
		origin = behind
	}
	wave := Wave{From: origin + 1, To: joint + 1, Start: closedAt(origin)}
	if taken := closedAt(joint) - wave.Start; taken > 0 {
		wave.Speed = math.Abs(d.chain.VehicleAlong(origin)-d.chain.VehicleAlong(joint)) / taken
	}
	return wave
}

// merged gives copies of the side's detections, with their durations and the ends of their waves filled in.
// A brief force over a limit (an excess) that comes with a wave is merged into that wave,
// so that one impact gives one finding.
func (s *side) merged() []Detection {
	detections := slices.Clone(s.waves)
	for i := range detections {
		wave := &detections[i]
		wave.Wave.To = wave.furthestCoupler()
		wave.Duration = wave.last - min(wave.first, wave.Wave.Start)
	}
	for _, excess := range s.excesses {
		excess.Duration = excess.last - excess.first + chain.Cycle
		// Find the first wave that the excess does not outlast by more than waveSeparation. The excess stands alone if
		// there is none, or if it began more than impactWindow before that wave.
		i := sort.Search(len(s.waves), func(i int) bool { return excess.last <= s.waves[i].last+waveSeparation })
		if i == len(s.waves) || excess.first < s.waves[i].first-impactWindow {
			detections = append(detections, excess)
		} else if excess.Exposure.Share() > detections[i].Exposure.Share() {
			detections[i].Exposure = excess.Exposure
		}
	}
	for i := range detections {
		detections[i].Low = detections[i].Force
		detections[i].High = detections[i].Force
	}
	return detections
}

// furthestCoupler gives the last coupler that took an impact, in the direction that the wave ran.
// If the wave began at the coupler of its peak, its direction is taken to be the one in which it spread further.
func (d *Detection) furthestCoupler() int {
	front, rear := d.front+1, d.rear+1
	if d.Wave.From > d.Coupler || d.Wave.From == d.Coupler && d.Coupler-front > rear-d.Coupler {
		return front
	}
	return rear
}
