package train

// Drive is a locomotive's traction or its dynamic brake. Forces are at the wheel, and positive for both.
type Drive struct {
	// Notches holds force against speed for each notch, from notch 1.
	Notches []Table
	// Without Notches, notch n of NotchCount gives that share of MaxForce and of MaxPower.
	MaxForce, MaxPower float64
	NotchCount         int
	// Efficiency is, for traction, wheel energy over source energy; for a dynamic brake, the share returned to the line.
	Efficiency float64
	// Lag is the time constant with which the effort follows the controller.
	Lag float64
	// Ceiling, if given, limits the force of every notch against speed, as adhesion does.
	Ceiling Table

	// The rest is for traction, and may be left out. Positions names the notches.
	Positions []string
	Source    Source
	// Voltage is that of the line at which the curves hold. Currents has one motor's, against speed, for each notch.
	Voltage  float64
	Currents []Table
	Heating  *Heating
	// Fuel is set by [Drive.SetFuel].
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

// Force is the effort at a speed and a notch, which may lie between two. A nil Drive gives none.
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
		force = between(d.Notches, notch, speed)
	}
	if len(d.Ceiling) > 0 {
		return min(force, d.Ceiling.At(speed))
	}
	return force
}

// between reads a family of curves at a notch from zero to their number.
func between(curves []Table, notch, speed float64) float64 {
	below := int(notch)
	share, value := notch-float64(below), 0.0
	if below > 0 {
		value = curves[below-1].At(speed)
	}
	if share > 0 {
		value += share * (curves[below].At(speed) - value)
	}
	return value
}

// greatest is the most that any notch gives at a speed.
func (d *Drive) greatest(speed float64) float64 {
	force := d.Force(float64(d.TopNotch()), speed)
	if d != nil {
		for _, notch := range d.Notches {
			force = max(force, notch.At(speed))
		}
		if len(d.Ceiling) > 0 {
			force = min(force, d.Ceiling.At(speed))
		}
	}
	return force
}

// Effort is the force of a vehicle at a notch: positive in traction, negative in dynamic brake.
func (v *Vehicle) Effort(notch, speed float64) float64 {
	if notch < 0 {
		return -v.DynamicBrake.Force(-notch, speed)
	}
	return v.Traction.Force(notch, speed)
}

func (d *Drive) check(f *faults, where string) {
	if d == nil {
		return
	}
	if len(d.Notches) == 0 {
		f.unless(d.MaxForce > 0 && d.MaxPower > 0 && d.NotchCount > 0,
			"%s: give both max_force_kn and max_power_kw, or notches", where)
	}
	d.checkMotors(f, where)
	for i, notch := range d.Notches {
		f.unless(len(notch) > 0 && notch.xRises(), "%s: notch %d: list its points by rising speed", where, i+1)
	}
}
