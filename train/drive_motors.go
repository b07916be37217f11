package train

// This file holds an electric locomotive's traction motors: their current, their heating and the line's voltage.

import (
	"math"
	"slices"
	"strconv"
)

// Heating is how a traction motor's windings warm. Their temperature rise above the air tends to a steady value,
// which depends on the current.
type Heating struct {
	// Steady is the steady rise, in kelvin, against the current, in amperes.
	Steady Table
	// TimeConstant is in seconds. Limit is the highest rise allowed, in kelvin.
	TimeConstant, Limit float64
}

// SteadyRise is the rise that a constant current would lead to.
// Beyond the ends of the table it is proportional to the square of the current.
func (h *Heating) SteadyRise(current float64) float64 {
	if first := h.Steady[0]; current < first.X {
		return first.Y * current * current / (first.X * first.X)
	}
	if last := h.Steady.last(); current > last.X {
		return last.Y * current * current / (last.X * last.X)
	}
	return h.Steady.At(current)
}

// After returns what a rise becomes after dt seconds at a current: steady + (rise − steady)·exp(−dt/TimeConstant).
func (h *Heating) After(rise, current, dt float64) float64 {
	steady := h.SteadyRise(current)
	return steady + (rise-steady)*math.Exp(-dt/h.TimeConstant)
}

// MotorCurrent is the current of one motor, in amperes, at a notch that may lie between two.
// It is zero for a drive with no Currents.
func (d *Drive) MotorCurrent(notch, speed float64) float64 {
	if d == nil || notch <= 0 || len(d.Currents) == 0 {
		return 0
	}
	return atNotch(d.Currents, min(notch, float64(len(d.Currents))), speed)
}

// PositionName is the controller's name for a notch, or else the notch's number.
func (d *Drive) PositionName(notch int) string {
	if d != nil && notch >= 1 && notch <= len(d.Positions) {
		return d.Positions[notch-1]
	}
	return strconv.Itoa(notch)
}

// AtVoltage returns a copy of the drive for a supply of another voltage.
// A series motor's force and current depend on speed over voltage, so every curve is stretched along the speed axis.
// A drive that has only MaxForce and MaxPower is taken to keep its current, so its power changes with the voltage.
func (d *Drive) AtVoltage(voltage float64) *Drive {
	ratio := voltage / d.Voltage
	adapted := *d
	adapted.Voltage = voltage
	adapted.MaxPower = d.MaxPower * ratio
	adapted.Notches = scaleSpeeds(d.Notches, ratio)
	adapted.Currents = scaleSpeeds(d.Currents, ratio)
	return &adapted
}

// scaleSpeeds copies curves against speed, with every speed multiplied by a ratio.
func scaleSpeeds(curves []Table, ratio float64) []Table {
	scaled := slices.Clone(curves)
	for i, curve := range curves {
		scaled[i] = slices.Clone(curve)
		for k := range curve {
			scaled[i][k].X *= ratio
		}
	}
	return scaled
}
