package estimate

// The locomotives' effort in each step of a run, worked out from the recorded notches.

import (
	"context"
	"math"

	"github.com/drawbar-rail/drawbar/internal/interrupt"
	"github.com/drawbar-rail/drawbar/replay/internal/estimate/channels"
	"github.com/drawbar-rail/drawbar/replay/internal/model/chain"
	"github.com/drawbar-rail/drawbar/train"
)

// recordedEffort is what the locomotives gave over each step of a run, going by the recorded notches, the remotes'
// delays and the drives' lags. Steps are counted from zero, as in package motion.
type recordedEffort struct{ sets []recordedSet }

// recordedSet is the notch that one set of locomotives reached in each step, after its delay and lag.
// A set is neighbouring locomotives that have the same drives and obey the same controller.
type recordedSet struct {
	chain.LocomotiveSet
	vehicle *train.Vehicle // the first of the set, which stands for all
	notch   []float64      // the mean over each step
}

// longestSubstep is in s. To follow the lag of a drive or a brake, each step is cut into substeps no longer than this,
// and the recorded control is read once in each.
const longestSubstep = 0.5

// newRecordedEffort covers a number of steps of dt seconds from a start.
func newRecordedEffort(
	ctx context.Context, notches *channels.Notches, consist *train.Consist, start, dt float64, steps int,
) (*recordedEffort, error) {
	effort := &recordedEffort{}
	for _, locomotives := range chain.LocomotiveSets(consist) {
		set := recordedSet{
			LocomotiveSet: locomotives,
			vehicle:       &consist.Vehicles[locomotives.First],
			notch:         make([]float64, steps),
		}
		if err := set.follow(ctx, notches, start, dt); err != nil {
			return nil, err
		}
		effort.sets = append(effort.sets, set)
	}
	return effort, nil
}

// follow runs the set's lag through the steps, and takes each step's mean from the middles of its substeps.
func (s *recordedSet) follow(ctx context.Context, notches *channels.Notches, start, dt float64) error {
	askedAt := func(time float64) float64 { return notches.OfGroup(s.Group, time-s.vehicle.RemoteDelay) }
	substeps := math.Ceil(dt / longestSubstep)
	substep := dt / substeps
	halfSubstep := s.vehicle.Response(substep / 2)
	// An infinite time lets the lag die away, so the set starts settled at the first notch asked for.
	notch := s.vehicle.Respond(0, askedAt(start), math.Inf(1))
	for step := range s.notch {
		if err := interrupt.Poll(ctx, step); err != nil {
			return err
		}
		for middle := 0.5; middle < substeps; middle++ {
			asked := askedAt(start + float64(step)*dt + middle*substep)
			notch = halfSubstep.Follow(notch, asked)
			s.notch[step] += notch / substeps
			notch = halfSubstep.Follow(notch, asked)
		}
	}
	return nil
}

// split gives the traction and the dynamic braking of a step, both positive, in N.
// There may be both at once, since a remote locomotive can pull while the lead brakes.
func (e *recordedEffort) split(step int, speed float64) (traction, dynamicBrake float64) {
	for i := range e.sets {
		set := &e.sets[i]
		effort := float64(set.Count) * set.vehicle.Effort(set.notch[step], speed)
		traction += max(effort, 0)
		dynamicBrake += max(-effort, 0)
	}
	return traction, dynamicBrake
}

// net gives a step's traction less its dynamic braking, in N.
func (e *recordedEffort) net(step int, speed float64) float64 {
	traction, dynamicBrake := e.split(step, speed)
	return traction - dynamicBrake
}
