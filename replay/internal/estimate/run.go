package estimate

// What is estimated of one run between two stops.

import (
	"math"

	"github.com/drawbar-rail/drawbar/replay/internal/model/chain"
	"github.com/drawbar-rail/drawbar/train"
)

// Run is the motion from a start to the next stop, in even steps of time.
// Step k, counted from 1, ends at Points[k], and has index k in each of the other lists too.
type Run struct {
	Points []Point
	// Commands would make the coupler model follow the points.
	Commands []chain.Command
	// NotchRecorded marks the steps whose notches the log shows.
	// There a replay reads them straight from the log, and not from Commands.
	NotchRecorded []bool
	// SpeedOffsets, if not nil, is how much to add to each point's speed to get that of the centre of mass, in m/s.
	// It is zero except around a sudden move of the controller, where the fitted speed is wrong.
	SpeedOffsets []float64

	airBraking *airBraking
}

// Point is the train's state, with what happened in the step that ends there.
type Point struct {
	train.State
	Controls
	// Work is what was done in the step: by the recorded controls where there are any, else as the motion needs.
	Work train.Work
	// NeededTraction is the work of traction that the motion needs in the model, in J.
	// It differs from Work.Traction by the work of the correction force, which keeps the model on the motion.
	NeededTraction float64
	// Hole is the length of the gap in the log that the step lies in, in s, or zero.
	Hole float64
	// Cautioned says that a signal showed a restrictive aspect.
	Cautioned bool
}

// InGap reports whether the step that ends at a point lies in a gap of the log.
func InGap(p *Point) bool { return p.Hole > 0 }

// Controls is how the controls stood in a step, as recorded or inferred.
type Controls struct {
	// Notch is the lead locomotive's. RemoteNotch is that of the remote group whose notch differs most from it.
	Notch, RemoteNotch float64
	// Brake is the train's and LocomotiveBrake the locomotives' own, as shares of full service.
	Brake, LocomotiveBrake float64
	Emergency              bool
}

// A recorded fall of the brake pipe is put down to a faulty sensor if the motion shows no more than a fifth of the
// braking that it should give. faultyPipeAirSurplus is that fifth, as a [chain.Command.AirSurplus].
// The figure is a judgement, not a measured value.
const faultyPipeAirSurplus = -0.8

// ControlsOf gives the controls that a result shows for a command of the coupler model.
func ControlsOf(command *chain.Command, consist *train.Consist) Controls {
	controls := Controls{
		Notch:           command.Notch,
		RemoteNotch:     command.Notch,
		Brake:           command.Brake,
		LocomotiveBrake: command.Air.Locomotive,
	}
	for _, notch := range command.Remotes {
		if math.Abs(notch-command.Notch) > math.Abs(controls.RemoteNotch-command.Notch) {
			controls.RemoteNotch = notch
		}
	}
	if command.AirSurplus > faultyPipeAirSurplus {
		controls.Brake = min(max(command.Brake, command.Air.Reduction/consist.AirBrake.FullReduction), 1)
		controls.Emergency = command.Air.Emergency
	}
	return controls
}

// stepLength is the time between two points, in s.
func (r *Run) stepLength() float64 { return r.Points[1].Time - r.Points[0].Time }

// Section is a part of a run that has no gap in it.
type Section struct {
	*Run
	From, To int // indices of its first and last points
}

// Sections splits the run at the gaps in its log.
// It leaves the gaps out, since nothing says how the train was handled in them.
func (r *Run) Sections() (sections []Section) {
	last := len(r.Points) - 1
	for from, to := 0, 0; from < last; from = max(to, from+1) {
		to = from
		for to < last && !InGap(&r.Points[to+1]) {
			to++
		}
		if to > from {
			sections = append(sections, Section{Run: r, From: from, To: to})
		}
	}
	return sections
}

// Start is the time of the section's first point.
func (s Section) Start() float64 { return s.Points[s.From].Time }

// End is the time of the section's last point.
func (s Section) End() float64 { return s.Points[s.To].Time }

// StepAt gives the step of the section that holds a time, or the nearest.
func (s Section) StepAt(time float64) int {
	step := int((time-s.Points[0].Time)/s.stepLength()) + 1
	return min(max(step, s.From+1), s.To)
}
