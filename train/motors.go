package train

import (
	"math"
	"slices"
	"strconv"
)

// Heating is how a traction motor's windings warm: their rise over the air tends to Steady(current) with a time constant.
type Heating struct {
	// Steady is kelvin against amperes. Beyond its ends it goes with the square of the current.
	Steady              Table
	TimeConstant, Limit float64
}

// SteadyRise is where the rise would settle at a current.
func (h *Heating) SteadyRise(current float64) float64 {
	if end := h.Steady[0]; current < end.X {
		return end.Y * current * current / (end.X * end.X)
	}
	if end := h.Steady[len(h.Steady)-1]; current > end.X {
		return end.Y * current * current / (end.X * end.X)
	}
	return h.Steady.At(current)
}

// After gives the rise after a time at a current: steady + (rise − steady)·exp(−dt/T).
func (h *Heating) After(rise, current, dt float64) float64 {
	steady := h.SteadyRise(current)
	return steady + (rise-steady)*math.Exp(-dt/h.TimeConstant)
}

// MotorCurrent is that of one motor at a notch, which may lie between two. It is zero where the drive has no table of it.
func (d *Drive) MotorCurrent(notch, speed float64) float64 {
	if d == nil || notch <= 0 || len(d.Currents) == 0 {
		return 0
	}
	return between(d.Currents, min(notch, float64(len(d.Currents))), speed)
}

// PositionName is what the controller calls a notch.
func (d *Drive) PositionName(notch int) string {
	if d != nil && notch >= 1 && notch <= len(d.Positions) {
		return d.Positions[notch-1]
	}
	return strconv.Itoa(notch)
}

// AtVoltage returns the drive on a line of another voltage. A series motor's force and current depend on speed over voltage,
// so every curve moves along the speed axis; a drive given by its maxima keeps its current, and so its power moves instead.
func (d *Drive) AtVoltage(voltage float64) *Drive {
	ratio, moved := voltage/d.Voltage, *d
	stretch := func(curves []Table) []Table {
		curves = slices.Clone(curves)
		for i, curve := range curves {
			curves[i] = slices.Clone(curve)
			for k := range curve {
				curves[i][k].X *= ratio
			}
		}
		return curves
	}
	moved.Voltage, moved.MaxPower, moved.Notches, moved.Currents = voltage, d.MaxPower*ratio, stretch(d.Notches), stretch(d.Currents)
	return &moved
}

// WithinCurrent returns the drive with its force held to what a motor current gives.
// A force that is allowed at one speed is allowed at any lower one, as on the starting resistors.
func (d *Drive) WithinCurrent(most float64) *Drive {
	const topSpeed, starting = 200, 10 // km/h; a start is too brief to matter
	held := *d
	held.Ceiling = make(Table, topSpeed+1)
	force := 0.0
	for kmh := topSpeed; kmh >= 0; kmh-- {
		speed, notch := float64(kmh)*KMH, float64(d.TopNotch())
		for kmh >= starting && notch > 0 && d.MotorCurrent(notch, speed) > most {
			notch -= 0.05
		}
		force = max(force, d.Force(notch, speed))
		held.Ceiling[kmh] = Point{speed, min(force, d.greatest(speed))}
	}
	return &held
}

// AdhesionFormulas returns, by name, the coefficient of adhesion against speed by the 1520 mm traction rules.
func AdhesionFormulas() map[string]func(speed float64) float64 {
	return map[string]func(float64) float64{
		"ptr-dc":     func(v float64) float64 { return 0.28 + 3/(50+20*v/KMH) - 0.0007*v/KMH },
		"ptr-ac":     func(v float64) float64 { return 0.28 + 4/(50+6*v/KMH) - 0.0006*v/KMH },
		"ptr-diesel": func(v float64) float64 { return 0.118 + 5/(27.5+v/KMH) },
	}
}

// WithinAdhesion returns the drive with its force held to what the rail gives under a mass on driven axles.
func (d *Drive) WithinAdhesion(coefficient func(speed float64) float64, mass float64) *Drive {
	held := *d
	held.Ceiling = nil
	for _, kmh := range []float64{0, 1, 2, 3.5, 5, 7.5, 10, 15, 20, 25, 30, 40, 50, 60, 80, 100, 120, 160, 200} {
		force := coefficient(kmh*KMH) * mass * Gravity
		if len(d.Ceiling) > 0 {
			force = min(force, d.Ceiling.At(kmh*KMH))
		}
		held.Ceiling = append(held.Ceiling, Point{kmh * KMH, force})
	}
	return &held
}

// FadeBelow makes a dynamic brake's greatest force fall evenly from a speed to none at rest.
func (d *Drive) FadeBelow(speed float64) {
	const beyond = 100 // times the speed, where the line is far above any force
	d.Ceiling = nil
	d.Ceiling = Table{{0, 0}, {beyond * speed, beyond * d.greatest(speed)}}
}

func (d *Drive) checkMotors(f *faults, where string) {
	f.unless(len(d.Positions) == 0 || len(d.Positions) == d.TopNotch(), "%s: give one name in positions for each of its %d notches", where, d.TopNotch())
	f.unless(len(d.Currents) == 0 || len(d.Currents) == d.TopNotch(), "%s: give one curve of motor current for each of its %d notches", where, d.TopNotch())
	for i, curve := range d.Currents {
		f.unless(len(curve) > 0 && curve.xRises(), "%s: motor current of notch %d: list its points by rising speed", where, i+1)
	}
	if h := d.Heating; h != nil {
		f.unless(len(d.Currents) > 0, "%s: heating needs motor_current_a", where)
		f.unless(len(h.Steady) > 1 && h.Steady[0].X >= 0 && h.Steady.xRises() && h.Steady.yNeverFalls() && h.TimeConstant > 0 && h.Limit > 0,
			"%s: heating: give two or more steady rises by rising current, a time constant and a limit", where)
	}
	f.unless(len(d.Fuel) == 0 || len(d.Fuel) > 1 && d.Fuel[0].X == 0 && d.Fuel[0].Y >= 0 && d.Fuel.xRises() && d.Fuel.yNeverFalls(),
		"%s: fuel: start from idling at no power, and let power and fuel rise from row to row", where)
}
