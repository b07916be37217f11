package replay

import (
	"time"

	"github.com/drawbar-rail/drawbar/train"
)

// Options are the settings of a replay or a simulation. The zero value gives the defaults.
type Options struct {
	// ImpactThreshold is the least force of an impact that is a finding. Zero means DefaultImpactThreshold.
	ImpactThreshold float64
	// LongestStep caps the solver's time step. Zero leaves it to the train's stiffness and its lightest vehicle.
	LongestStep float64
	// StartSpeed starts a simulation in motion, in equilibrium under the driver's first handles.
	StartSpeed float64
}

// DefaultImpactThreshold is in newtons.
const DefaultImpactThreshold = 250 * train.Kilonewton

// Result is what a replay or a simulation found. Times count from the trip's start.
type Result struct {
	Body *train.Body
	// Start is when the trip starts, or the zero time if its log has no timestamps.
	Start time.Time
	// Runs is the motion, from each start to the next stop.
	Runs [][]Point
	// Duration includes the stops.
	Duration float64
	Couplers []CouplerPeaks // from the head
	Findings []Finding      // by time
	ForceMap ForceMap
	Quality  Quality
	Warnings []string
	// Logbook is set by a replay.
	Logbook Readings
	// Log is set by a simulation: what a recorder on the lead locomotive would hold, a row a second, unrounded.
	Log *train.Trip
}

// Point is the train's state, with what happened in the step that ends there.
type Point struct {
	train.State
	Controls
	// Work is what was done in the step: by the recorded controls where there are any, else as the motion needs.
	Work train.Work
	// NeededTraction is the work that the motion needs in the model. It differs from Work.Traction by the correction.
	NeededTraction float64
	// Hole is the length in seconds of the hole in the log that the step lies in, or zero.
	Hole float64
	// Cautioned says that a signal showed a restrictive aspect.
	Cautioned bool
}

// Controls is how the handles stood in a step, as recorded or inferred.
type Controls struct {
	// RemoteNotch is that of the remote group that is furthest from the lead's Notch.
	Notch, RemoteNotch float64
	// Brake is the train's and LocomotiveBrake the locomotives' own, as shares of full service.
	Brake, LocomotiveBrake float64
	Emergency              bool
}

// CouplerPeaks is a coupler's greatest tension and compression, both positive.
type CouplerPeaks struct{ Draft, Buff float64 }

// Quality says how far a result can be trusted.
type Quality struct {
	// ControlsRecorded is false where effort and braking were inferred from the motion.
	ControlsRecorded bool
	// BrakeRecorded is false where the air brake was.
	BrakeRecorded    bool
	Samples, Dropped int
	// Interval is the median time between samples.
	Interval float64
	// BridgedDistance lies in holes, where the motion is estimated and the forces are not.
	BridgedDistance float64
	// Correction is the root mean square of the acceleration that kept the model on the recorded motion.
	Correction float64
	// Step is the time step that the solver took.
	Step float64
}

// Totals sums a result up.
type Totals struct {
	Distance, RunningTime, MaxSpeed float64
	Work                            train.Work
	// Energy is drawn from the source, net of regeneration, and with the fuel burnt at stops.
	Energy float64
	Peaks  CouplerPeaks
}

// Totals covers the whole trip.
func (r *Result) Totals() Totals {
	var t Totals
	for _, run := range r.Runs {
		first, last := run[0], run[len(run)-1]
		t.Distance += last.Along - first.Along
		t.RunningTime += last.Time - first.Time
		for i := range run {
			t.MaxSpeed = max(t.MaxSpeed, run[i].Speed)
			t.Work = t.Work.Plus(run[i].Work)
			t.Energy += r.Body.BeyondLine(run[i].Work, run[i].Time-run[max(i-1, 0)].Time)
		}
	}
	t.Energy += r.Body.SourceEnergy(t.Work, t.RunningTime) + r.Body.Idling(max(r.Duration-t.RunningTime, 0))
	for _, c := range r.Couplers {
		t.Peaks = CouplerPeaks{max(t.Peaks.Draft, c.Draft), max(t.Peaks.Buff, c.Buff)}
	}
	return t
}
