package simulate

// The controls as a simulated driver sets them, and the command that they give the coupler model.

import (
	"fmt"
	"math"
	"slices"

	"github.com/drawbar-rail/drawbar/replay/internal/model/airbrake"
	"github.com/drawbar-rail/drawbar/replay/internal/model/chain"
	"github.com/drawbar-rail/drawbar/train"
)

// Driver sets the controls from the time and the state of the leading vehicle. It is asked twenty times a second.
type Driver func(train.State) Handles

// Handles is how a driver has set the controls.
type Handles struct {
	// Notch is the lead's. Positive is traction, and negative is dynamic brake.
	Notch float64
	// Remotes has a notch for each remote group of [train.Consist.Groups].
	// Groups beyond the end of the list take its last notch. If it is empty, they all follow Notch.
	Remotes []float64
	// Brake is the reduction of the brake pipe as a share of full service, from 0 to 1.
	Brake     float64
	Emergency bool
	// LocomotiveBrake is the locomotives' own, from 0 to 1.
	LocomotiveBrake float64
	// BailOff keeps the train's brake off the locomotives.
	BailOff bool
	// Done ends the simulation as soon as the train is at rest.
	Done bool
}

// check refuses a handle that is NaN. Any other value is taken as the nearest position that the handle has.
func (h *Handles) check(time float64) error {
	if math.IsNaN(h.Notch) || math.IsNaN(h.Brake) || math.IsNaN(h.LocomotiveBrake) ||
		slices.ContainsFunc(h.Remotes, math.IsNaN) {
		return fmt.Errorf("at %.1f s the driver set a handle to NaN", time)
	}
	return nil
}

// pulling reports whether the driver has power on, and every brake off.
func (h *Handles) pulling() bool {
	return h.Notch > 0 && h.Brake == 0 && !h.Emergency && h.LocomotiveBrake == 0
}

// command turns the handles into a command for the coupler model. The locomotives' cylinder pressure lags behind its
// handle, so the caller supplies it, as a share of full service.
func (h *Handles) command(consist *train.Consist, locomotiveCylinder float64) chain.Command {
	return chain.Command{
		Notch:   h.Notch,
		Remotes: h.Remotes,
		Air: airbrake.Application{
			Reduction:  min(max(h.Brake, 0), 1) * consist.AirBrake.FullReduction,
			Emergency:  h.Emergency,
			Locomotive: locomotiveCylinder,
			BailOff:    h.BailOff,
		},
	}
}

// locomotiveBrakeTime is how long the locomotives' own brake takes from released to full, in s.
// The figure is a judgement, not a measured value.
const locomotiveBrakeTime = 4.0

// followHandle moves the locomotives' cylinder pressure toward their brake's handle for one tick.
func followHandle(cylinder, handle float64) float64 {
	const perTick = chain.Tick / locomotiveBrakeTime
	target := min(max(handle, 0), 1)
	return cylinder + min(max(target-cylinder, -perTick), perTick)
}

// HoldingCorrection is the acceleration, in m/s², that keeps a train from rolling back until it has the power to start.
// It stands in for the brake that any driver would hold the train with.
func HoldingCorrection(c *chain.Chain, body *train.Body) float64 {
	if c.Speed() > 0 {
		return 0
	}
	return max(body.TrackForce(c.Along, c.Along)-c.Traction(), 0) / body.Inertia
}

// HeadState is what a recorder on the leading vehicle of a chain sees at a time.
func HeadState(c *chain.Chain, time float64) train.State {
	return train.State{Time: time, Along: c.Along, Speed: max(c.HeadSpeed(), 0)}
}
