package hump

// This file is a second simulation of humping, against which the planner is checked. It shares none of the planner's
// equations of motion: it steps in time, works out the forces wagon by wagon, and pushes each cut with the
// accelerating train until the cut runs away by itself. It takes only the retarders' settings from the planner.

import (
	"math"
	"slices"
	"testing"

	. "github.com/drawbar-rail/drawbar/internal/testkit/fixture"
	"github.com/drawbar-rail/drawbar/train"
)

const tick = 0.02 // s

// steppedCut is a cut in the time-stepped simulation.
type steppedCut struct {
	train.Cut
	way                 *train.Track
	length, head, speed float64
	// free says that the cut has left the train, and done that it has reached its track or stopped.
	free, done bool
	// retarding is the deceleration that the planner set for each of the retarders.
	retarding []float64
	retarders []retarder
}

func (s *steppedCut) tail() float64 { return s.head - s.length }

// acceleration is what the cut would have if it rolled by itself.
func (s *steppedCut) acceleration(yard *train.Yard) float64 {
	n, rolling := len(s.Wagons), yard.Rolling
	behindHead := make([]float64, n+1)
	for k := range behindHead {
		behindHead[k] = float64(k) * yard.Wagon.Length
	}
	slope, curvature := make([]float32, n), make([]float32, n)
	s.way.UnderVehicles(slope, curvature).Move(s.head, behindHead)

	airSpeed := s.speed + rolling.Headwind
	density := 353 / rolling.Temperature // kg/m³, of dry air at sea level
	force := -density / 2 * (rolling.LeadingDrag + rolling.TrailingDrag*float64(n-1)) * airSpeed * math.Abs(airSpeed)
	mass := 0.0
	for k, wagon := range s.Wagons {
		inCurve := yard.Pusher.CurveResistance * float64(curvature[k])
		force -= wagon.Mass * (train.Gravity*(float64(slope[k])+wagon.Resistance) + inCurve)
		mass += wagon.Mass
	}
	for _, points := range yard.Switches {
		if s.occupies(yard, &points) {
			distance := points.CircuitTo - points.CircuitFrom + s.length - 2*rolling.Overhang
			force -= mass * train.Gravity * rolling.SwitchLoss * s.speed * s.speed / distance
		}
	}
	acceleration := force / mass / yard.Wagon.RotatingMassFactor
	for k, brake := range s.retarders {
		if s.head > brake.from && s.head < brake.to {
			acceleration -= s.retarding[k]
		}
	}
	return acceleration
}

// occupies reports whether any of the cut's axles is on a switch's track circuit.
func (s *steppedCut) occupies(yard *train.Yard, points *train.Switch) bool {
	overhang := yard.Rolling.Overhang
	return s.head-overhang > points.CircuitFrom && s.tail()+overhang < points.CircuitTo && points.Leads(s.Track)
}

// step moves the cut on by a tick, in which the train's speed goes from one value to another.
// The cut can leave the train only once the cut ahead of it has.
func (s *steppedCut) step(yard *train.Yard, trainSpeed, nextTrainSpeed float64, aheadIsFree bool) {
	if !s.free {
		s.speed = trainSpeed
		s.free = aheadIsFree && s.head > 0 && s.speed+s.acceleration(yard)*tick > nextTrainSpeed
	}
	next := nextTrainSpeed
	if s.free {
		next = s.speed + s.acceleration(yard)*tick
	}
	s.head += (s.speed + next) / 2 * tick
	s.speed = next
}

// touches reports whether the cut has run into another cut on the way that the two share.
func (s *steppedCut) touches(yard *train.Yard, ahead *steppedCut) bool {
	if ahead.done || s.head <= ahead.tail()+0.01 {
		return false
	}
	parting := yard.Parting(ahead.Track, s.Track)
	return parting == nil || ahead.tail() < parting.Fouling
}

// switchUse is the last cut on a switch: the track that it was for, and when it was last there.
type switchUse struct {
	track int
	time  float64
}

// useSwitches records the switches that the cut is on, and reports whether each had time to be thrown for it.
func (s *steppedCut) useSwitches(yard *train.Yard, lastUse map[string]switchUse, time float64) (inTime bool) {
	inTime = true
	for k := range yard.Switches {
		points := &yard.Switches[k]
		if !s.occupies(yard, points) {
			continue
		}
		last, used := lastUse[points.Name]
		thrown := used && points.Left.Has(last.track) != points.Left.Has(s.Track)
		if thrown && time-last.time < yard.Humping.ThrowTime {
			inTime = false
		}
		lastUse[points.Name] = switchUse{track: s.Track, time: time}
	}
	return inTime
}

// steppedCuts lines the cuts up behind the crest, with the retarders set as they are in a result.
func steppedCuts(t *testing.T, yard *train.Yard, listed []train.Cut, result *Result) (cuts []*steppedCut) {
	head := result.Cuts[0].Path[0].Position
	for i, c := range Must(prepareCuts(t.Context(), yard, listed))(t) {
		c.aimAt(result.Cuts[i].Aim)
		roller := c.rollers[listedRoller]
		_, taken := roller.roll(result.Cuts[i].Speed)
		s := &steppedCut{Cut: listed[i], way: c.body.Track, length: c.length, head: head, retarders: roller.retarders}
		for k, brake := range s.retarders {
			s.retarding = append(s.retarding, taken[k]/(brake.to-brake.from))
		}
		cuts = append(cuts, s)
		head -= c.length
	}
	return cuts
}

// pushingSpeed gives the train's speed against time, as a result plans it.
func pushingSpeed(result *Result) func(time float64) float64 {
	var path wagonsAhead // used only for its interpolation
	for _, c := range result.Cuts {
		path.tail = append(path.tail, Point{Time: c.Path[0].Time, Speed: c.Speed})
	}
	const longAfter = 1e6 // s; the last speed holds until then
	path.tail = append(path.tail, Point{Time: longAfter, Speed: result.Cuts[len(result.Cuts)-1].Speed})
	return func(time float64) float64 { return path.tailAt(time).Speed }
}

// timeAt is when a planned path reaches a position.
func timeAt(path []Point, position float64) float64 {
	next := path[slices.IndexFunc(path, func(p Point) bool { return p.Position >= position })]
	return next.Time - (next.Position-position)/next.Speed
}

// steppedConflicts humps a train at a result's speeds, and counts the cuts that touch another or find a switch not yet
// thrown. timeError is the most by which any cut's arrival at its track differs from the result's, in seconds.
func steppedConflicts(
	t *testing.T, yard *train.Yard, listed []train.Cut, result *Result,
) (conflicts int, timeError float64) {
	cuts, trainSpeed := steppedCuts(t, yard, listed, result), pushingSpeed(result)
	lastUse, inConflict := map[string]switchUse{}, map[int]bool{}
	trackStart := yard.Tracks[0].From
	for time := 0.0; slices.ContainsFunc(cuts, func(s *steppedCut) bool { return !s.done }); time += tick {
		speed, nextSpeed := trainSpeed(time), trainSpeed(time+tick)
		for i, s := range cuts {
			if s.done {
				continue
			}
			s.step(yard, speed, nextSpeed, i == 0 || cuts[i-1].free)
			if !s.free {
				continue
			}
			s.done = s.tail() > trackStart || s.speed <= 0
			if s.head >= trackStart && s.head-s.speed*tick < trackStart {
				timeError = max(timeError, math.Abs(time+tick-timeAt(result.Cuts[i].Path, trackStart)))
			}
			inTime := s.useSwitches(yard, lastUse, time)
			touched := func(ahead *steppedCut) bool { return s.touches(yard, ahead) }
			if !inTime || slices.ContainsFunc(cuts[:i], touched) {
				inConflict[i] = true
			}
		}
	}
	return len(inConflict), timeError
}
