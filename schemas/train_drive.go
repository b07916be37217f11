package schemas

// This file converts a locomotive's traction and dynamic brake, with its motors and its use of fuel. The model calls
// either of the two a drive. An entry is a section of the train file, and is nil if the file leaves it out.

import (
	"cmp"
	"errors"
	"fmt"

	"github.com/drawbar-rail/drawbar/internal/lists"
	"github.com/drawbar-rail/drawbar/train"
)

// over returns new traction with the entry's keys laid over base, which may be nil. A nil entry returns base itself.
func (e *tractionEntry) over(base *train.Drive) (*train.Drive, error) {
	if e == nil {
		return base, nil
	}
	drive := copyOrDefault(base, defaultEfficiency)
	if err := e.setForces(drive); err != nil {
		return nil, err
	}
	setIfGiven(&drive.Efficiency, e.Efficiency, inSI)
	drive.Source = cmp.Or(train.Source(e.Source), drive.Source)
	e.setMotors(drive)
	return drive, e.setFuel(drive)
}

// over is like [tractionEntry.over], for the dynamic brake.
func (e *dynamicEntry) over(base *train.Drive) (*train.Drive, error) {
	if e == nil {
		return base, nil
	}
	drive := copyOrDefault(base, defaultRegeneration)
	if err := e.setForces(drive); err != nil {
		return nil, err
	}
	// A dynamic brake's Efficiency is its regeneration: the share of its work that returns to the supply.
	setIfGiven(&drive.Efficiency, e.Regeneration, inSI)
	if e.FadeKMH != nil {
		drive.FadeBelow(*e.FadeKMH * train.KMH)
	}
	return drive, nil
}

// copyOrDefault copies a drive, since other vehicles may share the original. For nil it returns a drive with the
// defaults and the given efficiency.
func copyOrDefault(base *train.Drive, efficiency float64) *train.Drive {
	drive := valueOr(base, train.Drive{NotchCount: defaultNotches, Efficiency: efficiency, Lag: defaultLag})
	return &drive
}

// givesMaxima reports whether the entry describes the drive by its greatest force and power, which the notches divide
// into equal steps. The other way is to give a curve of force against speed for each notch.
func (e *driveEntry) givesMaxima() bool {
	return e.MaxForceKN != nil || e.MaxPowerKW != nil || e.NotchCount != nil
}

// setForces writes into a drive its forces, and the lag with which they follow the controller. Maxima in the entry
// replace any curves that the drive had, and curves in the entry replace its maxima.
func (e *driveEntry) setForces(d *train.Drive) error {
	switch {
	case e.givesMaxima() && e.Notches != nil:
		return errors.New("give either notches or the two maxima, not both")
	case e.givesMaxima():
		d.Notches = nil
		d.NotchCount = valueOr(e.NotchCount, cmp.Or(d.NotchCount, defaultNotches))
		setIfGiven(&d.MaxForce, e.MaxForceKN, train.Kilonewton)
		setIfGiven(&d.MaxPower, e.MaxPowerKW, train.Kilowatt)
	case e.Notches != nil:
		d.MaxForce, d.MaxPower, d.NotchCount = 0, 0, 0
		d.Notches = curvesBySpeed(e.Notches, train.Kilonewton)
	}
	setIfGiven(&d.Lag, e.LagS, inSI)
	return nil
}

// curvesBySpeed converts curves against km/h, one for each notch, to SI.
func curvesBySpeed(curves [][][2]float64, yUnit float64) []train.Table {
	return lists.Map(curves, func(curve [][2]float64) train.Table { return tableOf(curve, train.KMH, yUnit) })
}

// setMotors writes into a drive the names of the controller's notches, and the motors' voltage, current and heating.
func (e *tractionEntry) setMotors(d *train.Drive) {
	if e.Notches != nil || e.givesMaxima() {
		d.Positions, d.Currents = nil, nil // they belonged to the curves that were replaced
	}
	if e.Positions != nil {
		d.Positions = e.Positions
	}
	if e.MotorCurrent != nil {
		d.Currents = curvesBySpeed(e.MotorCurrent, inSI)
	}
	if d.Currents == nil {
		d.Heating = nil // heating is worked out from the current
	}
	setIfGiven(&d.Voltage, e.VoltageV, inSI)
	if given := e.Heating; given != nil {
		heating := valueOr(d.Heating, train.Heating{}) // a copy, since other vehicles may share the original
		if given.SteadyRise != nil {
			heating.Steady = tableOf(given.SteadyRise, inSI, inSI)
		}
		setIfGiven(&heating.TimeConstant, given.TimeConstant, minute)
		setIfGiven(&heating.Limit, given.LimitK, inSI)
		d.Heating = &heating
	}
}

// Every diesel's efficiency lies between these. If a table of fuel implies an efficiency outside them, its units are
// wrong.
const (
	leastDieselEfficiency = 0.05
	mostDieselEfficiency  = 0.6
)

// setFuel writes a diesel's rates of fuel use into a drive that already has its forces. The drive's efficiency is
// worked out from those rates.
func (e *tractionEntry) setFuel(d *train.Drive) error {
	const litrePerHour = train.DieselEnergy / hour // W, the power in a flow of one litre of fuel an hour
	byNotch, byPower := e.FuelByNotch != nil, e.FuelByPower != nil
	if !byNotch && !byPower {
		if e.Efficiency != nil || d.Source == train.Electric {
			d.Fuel = nil // a table of fuel inherited from the vehicle's type would contradict these keys
		}
		return nil
	}
	switch {
	case e.Efficiency != nil || byNotch && byPower || e.Source == string(train.Electric):
		return errors.New("give only one of efficiency, fuel_l_per_h and fuel_curve, and fuel only for a diesel")
	case byPower:
		d.SetFuel(tableOf(e.FuelByPower, train.Kilowatt, litrePerHour))
	case len(e.FuelByNotch) != d.TopNotch()+1:
		return fmt.Errorf("fuel_l_per_h: give %d rates, for idling and then each notch", d.TopNotch()+1)
	default:
		d.SetFuelByNotch(lists.Map(e.FuelByNotch, func(rate float64) float64 { return rate * litrePerHour }))
	}
	plausible := d.Efficiency > leastDieselEfficiency && d.Efficiency < mostDieselEfficiency
	if !plausible {
		return fmt.Errorf("its fuel and power mean an efficiency of %.3g, which no diesel has; "+
			"check that they are in l/h and kW", d.Efficiency)
	}
	return nil
}
