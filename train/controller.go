package train

import (
	"math"
	"slices"
)

// controller is an electric locomotive as its data sheet gives it.
type controller struct {
	// envelope is the limit of adhesion and current, which holds until a position's own curve falls below it.
	envelope   []reading
	positions  []position
	steadyRise Table
}

type position struct {
	name  string
	curve []reading
}

// reading has the force of the whole unit, and the current of one motor.
type reading struct{ kmh, kgf, amperes float64 }

// drive puts three assumed steps of the starting resistors, R1 to R3, before the running positions.
func (c controller) drive(voltage, minutes, limit float64) *Drive {
	d := &Drive{Efficiency: 0.85, Lag: libraryLag, Source: Electric, Voltage: voltage}
	add := func(name string, curve []reading, share float64) {
		var force, current Table
		for _, r := range curve {
			force = append(force, Point{r.kmh * KMH, math.Round(r.kgf * kgf * share)})
			// A series motor's force goes with about the 1.5th power of its current.
			current = append(current, Point{r.kmh * KMH, math.Round(r.amperes * math.Pow(share, 1/1.5))})
		}
		d.Positions, d.Notches, d.Currents = append(d.Positions, name), append(d.Notches, force), append(d.Currents, current)
	}
	for i, name := range []string{"R1", "R2", "R3"} {
		add(name, c.whole(c.positions[0].curve), float64(i+1)/4)
	}
	for _, p := range c.positions {
		add(p.name, c.whole(p.curve), 1)
	}
	if c.steadyRise != nil {
		d.Heating = &Heating{Steady: c.steadyRise, TimeConstant: minutes * 60, Limit: limit}
	}
	return d
}

// whole extends a position's curve over all speeds: down along the envelope, and up with force as 1/v² and current as 1/v.
func (c controller) whole(curve []reading) (whole []reading) {
	var envelope Table
	for _, r := range c.envelope {
		envelope = append(envelope, Point{r.kmh, r.kgf})
	}
	curve = slices.DeleteFunc(slices.Clone(curve), func(r reading) bool { return r.kgf > envelope.At(r.kmh) })
	for _, r := range c.envelope {
		if r.kmh < curve[0].kmh {
			whole = append(whole, r)
		}
	}
	whole = append(whole, curve...)
	for last := curve[len(curve)-1]; last.kmh < 120; whole = append(whole, last) {
		const step = 1.25
		last = reading{last.kmh * step, last.kgf / (step * step), last.amperes / step}
	}
	return whole
}

// notchedDiesel shares an envelope's force and power out by notch. Rates are litres an hour, from idling up.
func notchedDiesel(envelope Table, shares, rates []float64) *Drive {
	d := &Drive{Lag: libraryLag}
	for _, share := range shares {
		curve := slices.Clone(envelope)
		for i := range curve {
			curve[i].Y = math.Round(curve[i].Y * share)
		}
		d.Notches = append(d.Notches, curve)
	}
	for i := range rates {
		rates[i] *= DieselEnergy / 3600
	}
	d.SetFuelByNotch(rates)
	return d
}

// sd40 has the engine power and fuel of each notch after Al Krug. Its starting force and 82 % transmission are assumed.
func sd40() *Drive {
	const gallon, wheelPower, starting = 3.785, 0.82 * 3000 * 745.7, 450 * Kilonewton
	envelope := Table{{0, starting}}
	for speed := wheelPower / starting; speed < 130*KMH; speed *= 1.08 {
		envelope = append(envelope, Point{speed, wheelPower / speed})
	}
	shares, rates := []float64{200, 390, 710, 1085, 1420, 1830, 2375, 3000}, []float64{5.5, 7.4, 24.9, 41.4, 57.2, 79, 108.5, 145.8, 167.7}
	for i := range shares {
		shares[i] /= 3000
	}
	for i := range rates {
		rates[i] *= gallon
	}
	return notchedDiesel(envelope, shares, rates)
}

// fifteenNotches is the 2TE116's controller. Only the top curve has a source: the steps are taken as even,
// and the fuel, from 0.5 kg/min idling to 15.7 at full power, is unverified.
func fifteenNotches(top Table) *Drive {
	const notches, idle, full = 15, 0.5 * 60 / 0.84, 15.7 * 60 / 0.84
	shares, rates := []float64{}, []float64{idle}
	for n := 1.0; n <= notches; n++ {
		shares, rates = append(shares, n/notches), append(rates, idle+(full-idle)*n/notches)
	}
	return notchedDiesel(top, shares, rates)
}

// addControllers adds the types that have their real controller positions.
func addControllers(library map[string]Stock) {
	electric := func(s Stock, auxiliaryKW float64) Stock {
		s.AuxiliaryPower = auxiliaryKW * Kilowatt
		return s
	}
	library["vl8"] = electric(locomotive(184, 28, 8, ptrLocomotive, vl8Controller().drive(3000, 44, 120), nil), 99)
	library["vl10-positions"] = electric(locomotive(184, 33, 8, ptrLocomotive, vl10Controller().drive(3000, 20, 130), library["vl10"].DynamicBrake), 124.8)
	library["vl80"] = electric(locomotive(190, 33, 8, ptrLocomotive, vl80Controller().drive(25000, 23, 120), nil), 330)
	library["ed4"] = electric(locomotive(629, 215, 40, ptrMultipleUnit, ed4Controller().drive(3000, 0, 0), nil), 66)
	library["2te116-positions"] = locomotive(276, 36.3, 12, ptrLocomotive, fifteenNotches(library["2te116"].Traction.Notches[libraryNotches-1]), nil)
	library["sd40"] = locomotive(167, 20, 6, modifiedDavis, sd40(), byRating(0, 267, 2500))
	library["vl10"].Traction.Voltage = 3000
}
