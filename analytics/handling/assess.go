package handling

// This file measures a trip by every rule, and has what the rules' measurements share.

import (
	"math"

	"github.com/drawbar-rail/drawbar/replay"
	"github.com/drawbar-rail/drawbar/train"
)

// Episode is one occasion on which a rule applied, such as one pause before dynamic brake. Whether it breaks the rule
// depends on the depot's threshold. Occasions that no allowed threshold would count as a breach are left out.
type Episode struct {
	// TimeS counts from the trip's start.
	TimeS     float64 `json:"time_s"`
	PositionM float64 `json:"position_m"`
	// Size is in the unit of the rule's threshold.
	Size float64 `json:"size"`
}

// Assessment lists a trip's episodes by rule. A rule is absent if the log does not record enough to assess it. A rule
// that was assessed is present even if it has no episode.
type Assessment map[Rule][]Episode

// Assess measures a replayed trip by what was recorded, never by controls that were inferred from the motion.
// Where the log leaves doubt, the driver has the benefit of it.
func Assess(r *replay.Result) Assessment {
	t := &trip{Readings: r.Logbook, body: r.Body, findings: r.Findings, sampleInterval: r.Quality.Interval}
	assessment := Assessment{}
	for _, d := range definitions {
		if d.assessable(t) {
			assessment[d.rule] = d.measure(t)
		}
	}
	return assessment
}

const (
	// movingSpeed is the least speed at which the train counts as moving. The figure is a judgement, not a measured
	// value.
	movingSpeed = 2 * train.KMH
	// appliedReduction is the fall in brake pipe pressure at which the air brake is on: 5 psi, the smallest reduction
	// with which a driver starts to brake.
	appliedReduction = 34 * train.Kilopascal
	// releasedReduction is the fall within which the pipe counts as charged again. It is a judgement, and lies well
	// below appliedReduction, so that a wavering gauge does not split one application into several.
	releasedReduction = 15 * train.Kilopascal
	// longestNotchInterval is the longest time between samples that still tells the controller's moves apart. The value
	// is a judgement.
	longestNotchInterval = 2.5 // s
	// longestPipeInterval is the longest time between samples over which the pipe's pressure is taken not to have
	// changed. The value is a judgement.
	longestPipeInterval = 10.0 // s
)

// trip is what the rules measure: the log's cleaned samples in SI units, the train, and the replay's findings.
// In the Readings, Reduction is the fall in brake pipe pressure, and Drawn is the energy or fuel used so far.
type trip struct {
	replay.Readings
	body     *train.Body
	findings []replay.Finding
	// sampleInterval is the median time between samples, in s.
	sampleInterval float64
}

// showsNotchMoves reports whether the notch was recorded often enough to tell one move from the next.
func (t *trip) showsNotchMoves() bool {
	return t.Notch != nil && t.sampleInterval <= longestNotchInterval
}

// showsBrakePipe reports whether the brake pipe was recorded often enough to follow the air brake.
func (t *trip) showsBrakePipe() bool {
	return t.Reduction != nil && t.sampleInterval <= longestPipeInterval
}

func (t *trip) moving(sample int) bool { return t.Speed[sample] >= movingSpeed }

// episode rounds an episode's figures to the tenths in which they are stored.
func (t *trip) episode(time, along, size float64) Episode {
	tenths := func(x float64) float64 { return math.Round(10*x) / 10 }
	return Episode{TimeS: tenths(time), PositionM: tenths(t.body.Track.Position(along)), Size: tenths(size)}
}

func (t *trip) episodeAt(sample int, size float64) Episode {
	return t.episode(t.Time[sample], t.Along[sample], size)
}

// scaleToEight converts notches of a controller that has more than eight into those of one with eight,
// so that one threshold suits every locomotive.
func scaleToEight(notches float64, controllerNotches int) float64 {
	const usual = 8
	return notches * usual / float64(max(controllerNotches, usual))
}

// inEmergency reports whether the pipe is vented at a sample or soon after it. That is an emergency application, in
// which a driver is not expected to handle the train gently.
func (t *trip) inEmergency(sample int) bool {
	const (
		soon   = 5.0 // s; a judgement
		vented = 1.5 // times the reduction of a full service application; a judgement
	)
	for i := sample; i < len(t.Reduction) && t.Time[i] <= t.Time[sample]+soon; i++ {
		if t.Reduction[i] > vented*t.body.Consist.AirBrake.FullReduction {
			return true
		}
	}
	return false
}

// application is one use of the air brake.
type application struct {
	// first is the sample at which the brake comes on.
	first int
	// end is the sample at which the pipe is charged again, or the number of samples if it never is.
	end int
}

// applications lists the uses of the air brake, in order of time.
func (t *trip) applications() []application {
	var found []application
	for i := 0; i < len(t.Reduction); i++ {
		if t.Reduction[i] >= appliedReduction {
			first := i
			for i < len(t.Reduction) && t.Reduction[i] > releasedReduction {
				i++
			}
			found = append(found, application{first: first, end: i})
		}
	}
	return found
}
