package autodrive

import "github.com/drawbar-rail/drawbar/train"

// ControlLaw is how the automatic driver moves the controller. It aims at the notch
//
//	demand = TimeGain·(seconds behind the schedule) + SpeedGain·(m/s below the schedule's speed)
type ControlLaw struct {
	// TimeGain is in notches per second, and SpeedGain in notches per m/s.
	TimeGain, SpeedGain float64
	// DeadBand is how many notches the demand must be from the notch in use before that is changed, by one.
	DeadBand float64
	// LeastNotch is the lowest notch that is economical to run in. The controller passes through the notches between it
	// and idle without staying.
	LeastNotch int
}

// Schedule is the times that the automatic driver keeps to. The run is cut into stretches called control sections,
// and the schedule has the place and the time of each end of a section.
type Schedule struct {
	Along []float64 // m along the track
	Time  []float64 // s from the start
}

// point is the place and time at which control section i ends. Sections count from 1, so point 0 is the run's start.
func (s *Schedule) point(i int) train.State { return train.State{Time: s.Time[i], Along: s.Along[i]} }

// controller is the automatic driver's state.
type controller struct {
	notch     int
	changes   int     // of notch, so far
	changedAt float64 // s
	// braking, in m/s², holds back a train that gains on its schedule even at idle.
	braking float64
}

// How the controller is moved, and how an early train is braked. All are judgements, not measured values.
const (
	minTimeInNotch     = 4.0   // s
	minTimeBelowLeast  = 1.0   // s in a notch between idle and LeastNotch
	earlinessTolerated = 8.0   // s by which a train may be early before it is braked
	brakingPerSecond   = 0.004 // m/s² for each second that the train is earlier than earlinessTolerated
	maxBraking         = 0.15  // m/s²
)

// decide sets the notch and the braking, from the train's state now.
// from and to are the scheduled places and times at the two ends of the present control section.
func (c *controller) decide(law *ControlLaw, topNotch int, from, to, now train.State) {
	scheduledSpeed := (to.Along - from.Along) / (to.Time - from.Time)
	late := now.Time - from.Time - (now.Along-from.Along)/scheduledSpeed
	demand := law.TimeGain*late + law.SpeedGain*(scheduledSpeed-now.Speed)

	notch := float64(c.notch)
	// Between idle and LeastNotch, the controller moves toward whichever of the two is nearer to the demand.
	halfway := float64(law.LeastNotch) / 2
	belowLeast := c.notch > 0 && c.notch < law.LeastNotch
	tooSoon := now.Time < c.changedAt+minTimeBelowLeast || !belowLeast && now.Time < c.changedAt+minTimeInNotch
	step := 0
	switch {
	case tooSoon: // the controller stays where it is
	case belowLeast && demand > halfway:
		step = 1
	case belowLeast:
		step = -1
	case c.notch == 0 && demand > max(halfway, 0.5)+law.DeadBand: // 0.5 is halfway to notch 1
		step = 1
	case c.notch > 0 && c.notch == law.LeastNotch && demand < halfway-law.DeadBand:
		step = -1
	case c.notch > 0 && c.notch < topNotch && demand > notch+law.DeadBand:
		step = 1
	case c.notch > law.LeastNotch && demand < notch-law.DeadBand:
		step = -1
	}
	if step != 0 {
		c.notch += step
		c.changes++
		c.changedAt = now.Time
	}

	// Only a train at idle is braked. One at under half of the scheduled speed is not, however early it is.
	c.braking = 0
	if c.notch == 0 && now.Speed > scheduledSpeed/2 {
		early := -demand / law.TimeGain // s
		c.braking = min(max(early-earlinessTolerated, 0)*brakingPerSecond, maxBraking)
	}
}
