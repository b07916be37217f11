package train

// Drive is a locomotive's traction or its dynamic brake. Forces are at the wheels, and are positive for both.
// A drive is given either by a curve for each notch, or by its greatest force and power.
type Drive struct {
	// Notches holds force against speed for each notch, from notch 1.
	Notches []Table
	// Without Notches, notch n gives the share n/NotchCount of MaxForce, in newtons, and of MaxPower, in watts.
	MaxForce, MaxPower float64
	NotchCount         int
	// Efficiency is, for traction, the work at the wheels divided by the energy drawn from the supply or the fuel.
	// For a dynamic brake it is the share of the work that returns to the supply.
	Efficiency float64
	// Lag is the time constant, in seconds, with which the effort follows the controller.
	Lag float64
	// Ceiling, if given, limits the force of every notch against speed, as adhesion does.
	Ceiling Table

	// The fields below are for traction only, and may be left out.

	// Positions names the positions of the driver's controller: one name for each notch, from notch 1.
	Positions []string
	// Source is electric or diesel. If it is empty, [Drive.Burns] tells the two apart by the efficiency.
	Source Source
	// Voltage is the supply voltage at which the curves of force and current hold.
	Voltage float64
	// Currents holds one motor's current, in amperes, against speed for each notch.
	Currents []Table
	Heating  *Heating
	// Fuel is the heat of the fuel that a diesel burns, against its power at the wheels, both in watts.
	// Set it with [Drive.SetFuel].
	Fuel Table
}

// TopNotch is the highest notch, or zero for a nil Drive.
func (d *Drive) TopNotch() int {
	switch {
	case d == nil:
		return 0
	case len(d.Notches) > 0:
		return len(d.Notches)
	}
	return d.NotchCount
}

// Force is the steady effort at a notch and a speed. The notch may lie between two. A nil Drive gives no force.
func (d *Drive) Force(notch, speed float64) float64 {
	if d == nil || notch <= 0 {
		return 0
	}
	notch = min(notch, float64(d.TopNotch()))
	var force float64
	if len(d.Notches) == 0 {
		full := d.MaxForce
		if full*speed > d.MaxPower {
			full = d.MaxPower / speed
		}
		force = full * notch / float64(d.NotchCount)
	} else {
		force = atNotch(d.Notches, notch, speed)
	}
	if len(d.Ceiling) > 0 {
		return min(force, d.Ceiling.At(speed))
	}
	return force
}

// atNotch interpolates between curves against speed, of which there is one for each notch from notch 1.
// The notch runs from zero, where the value is zero, to the number of curves.
func atNotch(curves []Table, notch, speed float64) float64 {
	below := int(notch)
	share := notch - float64(below)
	value := 0.0
	if below > 0 {
		value = curves[below-1].At(speed)
	}
	if share > 0 {
		value += share * (curves[below].At(speed) - value)
	}
	return value
}

// greatestForce is the most that any notch gives at a speed. The top notch is not the strongest at every speed.
func (d *Drive) greatestForce(speed float64) float64 {
	if d == nil {
		return 0
	}
	force := d.Force(float64(d.TopNotch()), speed)
	for _, curve := range d.Notches {
		force = max(force, curve.At(speed))
	}
	if len(d.Ceiling) > 0 {
		force = min(force, d.Ceiling.At(speed))
	}
	return force
}
