package train

import "math"

// Response is how far a vehicle's effort follows the controller in a given time.
type Response struct {
	lowest, highest float64
	// The shares of a difference that remain on each side: exp(−dt/lag).
	traction, brake float64
}

// Response works that out once, for many steps of dt.
func (v *Vehicle) Response(dt float64) Response {
	remaining := func(d *Drive) float64 {
		if d == nil || d.Lag == 0 {
			return 0
		}
		return math.Exp(-dt / d.Lag)
	}
	return Response{-float64(v.DynamicBrake.TopNotch()), float64(v.Traction.TopNotch()), remaining(v.Traction), remaining(v.DynamicBrake)}
}

// Follow returns the notch that the effort reaches, with the lag of the side that it is on.
func (r *Response) Follow(notch, asked float64) float64 {
	const settled = 1e-4
	if asked < r.lowest {
		asked = r.lowest
	} else if asked > r.highest {
		asked = r.highest
	}
	switch {
	case math.Abs(notch-asked) < settled:
		return asked
	case notch < 0 || notch == 0 && asked < 0:
		return asked + (notch-asked)*r.brake
	}
	return asked + (notch-asked)*r.traction
}

// Respond is [Response.Follow] for a single step.
func (v *Vehicle) Respond(notch, asked, dt float64) float64 {
	r := v.Response(dt)
	return r.Follow(notch, asked)
}
