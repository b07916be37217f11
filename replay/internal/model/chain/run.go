package chain

// One cycle of the model: refreshing the slow forces, and then taking the time steps.

import (
	"context"
	"math"
)

const (
	// cyclesPerLookUp is how often the slope and the curvature under the vehicles are looked up.
	cyclesPerLookUp = 2
	// cyclesPerLengthSum is how often the train's length is summed.
	// The length changes by a metre or so at most in that time.
	cyclesPerLengthSum = 6
	// cyclesPerCheck is how often every vehicle is checked for divergence. The head is checked in every cycle,
	// and a divergence soon reaches it.
	cyclesPerCheck = 128
	// stepsPerPoll is the most steps between two looks at the context. A very stiff gear needs thousands in a tick.
	stepsPerPoll = 500
)

// RunCycle advances the chain by one [Cycle].
// After an error, which is the context's or wraps [ErrDiverged], the chain's state is of no use.
func (c *Chain) RunCycle(ctx context.Context, commands *Commands) error {
	if err := ctx.Err(); err != nil {
		return err
	}
	if c.cycles%cyclesPerLengthSum == 0 {
		c.sumLengths()
	}
	if c.cycles%cyclesPerLookUp == 0 {
		// Look the track up where the train will be halfway to the next look-up.
		c.locateVehicles(c.Along + c.speedOf(0)*Cycle*cyclesPerLookUp/2)
	}
	c.cycles++
	c.Air.AdvanceToMidstep(commands[0].Air, Cycle)
	c.applyBrakes(&commands[0])
	c.applyTrack(&commands[0])

	start := c.Along
	for tick := range commands {
		speedBefore := c.speedOf(0)
		c.applyLocomotives(&commands[tick])
		steps := c.stepsPerTick
		for ; steps > stepsPerPoll; steps -= stepsPerPoll {
			c.lanes.Advance(stepsPerPoll)
			if err := ctx.Err(); err != nil {
				return err
			}
		}
		c.lanes.Advance(steps)
		c.Along += (speedBefore + c.speedOf(0)) / 2 * Tick
	}
	// The remainder is compared with 1 so that the first cycle gets the full check.
	if !PossibleSpeed(c.HeadSpeed()) || c.cycles%cyclesPerCheck == 1 && !c.possible() {
		return Diverged(c.track, start)
	}
	return nil
}

// sumLengths works out how far each vehicle is behind the head, with the joints as they are now stretched.
func (c *Chain) sumLengths() {
	last := len(c.lengths) - 1
	behindHead, stretch := c.behindHead[1:][:last], c.lanes.Stretch[:last]
	sum := 0.0
	for i, length := range c.lengths[:last] {
		length += float64(stretch[i])
		if length > 0 { // a vehicle of no length, with its joint in buff, would come out negative
			sum += length
		}
		behindHead[i] = sum
	}
	c.behindHead[last+1] = sum + c.lengths[last] // there is no joint behind the last vehicle
}

// locateVehicles finds the slope and the curvature under each vehicle, for a place of the head.
func (c *Chain) locateVehicles(head float64) {
	c.locatedAt = head
	c.underVehicles.Move(head, c.behindHead)
}

// applyBrakes gives the kernel each vehicle's friction brake force.
func (c *Chain) applyBrakes(command *Command) {
	if c.Braking == 0 && command.Brake == 0 && command.Air.Locomotive == 0 && !c.Air.Applied() {
		return
	}
	speed, gain := math.Abs(c.Speed()), 1+command.AirSurplus
	c.Braking = c.Air.Forces(&command.Air, command.OutOfIdle(), speed, gain, command.Brake, c.lanes.Braking[:])
}

// applyTrack refreshes the forces of gravity, resistance and the brakes.
// It saves the locomotives' resulting changes of speed in withoutEffort, so that each tick can add its effort to them.
func (c *Chain) applyTrack(command *Command) {
	lanes := c.lanes
	lanes.RefreshForces(float32(command.Correction))
	for i := range c.sets {
		set := &c.sets[i]
		for k := range set.withoutEffort {
			set.withoutEffort[k].driveGain = lanes.DriveGain[set.First+k]
			set.withoutEffort[k].frictionLoss = lanes.FrictionLoss[set.First+k]
		}
	}
}
