package chain

import (
	"math"

	"github.com/drawbar-rail/drawbar/replay/internal/model/airbrake"
)

// Command is what acts on the train during one [Tick].
type Command struct {
	// Notch is that of the lead locomotives. It need not be a whole number.
	Notch float64
	// Remotes has the notch of each remote group. Groups beyond the end of the list take its last notch.
	// If it is empty, they all follow Notch.
	Remotes []float64
	Air     airbrake.Application
	// AirSurplus is the share by which the air brake is stronger than the train's file says. At −1 it does nothing.
	AirSurplus float64
	// Brake is further friction on all vehicles at once, as a share of their full brake forces.
	Brake float64
	// Correction is an acceleration given to every vehicle alike, so that it makes no coupler force, in m/s².
	Correction float64
}

// Commands has a command for each tick of one [Cycle]. The notches may change at every tick.
// All other fields are read from the first command alone.
type Commands = [TicksPerCycle]Command

// IdleBand is how far a notch may be from zero, either way, and still count as idle: it rounds to zero.
const IdleBand = 0.5

// NotchOf gives the notch for a group of locomotives. The lead is group 0.
func (c *Command) NotchOf(group int) float64 {
	if group == 0 || len(c.Remotes) == 0 {
		return c.Notch
	}
	return c.Remotes[min(group, len(c.Remotes))-1]
}

// OutOfIdle reports whether the controller is out of idle, which keeps the train's brake off the locomotives.
func (c *Command) OutOfIdle() bool { return math.Abs(c.Notch) >= IdleBand }
