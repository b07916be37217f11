package train

// This file holds the library's diesel locomotives that have a rate of fuel for each notch.

import (
	"math"
	"slices"
)

// sd40Traction is the SD40's drive. The engine power and the fuel of each notch are Al Krug's figures.
func sd40Traction() *Drive {
	const (
		litresPerGallon = 3.785
		wattsPerHP      = 745.7
		fullHP          = 3000
		transmission    = 0.82             // the share of the engine's power that reaches the wheels; a judgement
		startingForce   = 450 * Kilonewton // a judgement, not a measured value
		wheelPower      = transmission * fullHP * wattsPerHP
		topSpeed        = 130 * KMH
		speedStep       = 1.08 // the ratio between successive speeds on the curve of constant power
	)
	top := Table{{X: 0, Y: startingForce}}
	for speed := wheelPower / startingForce; speed < topSpeed; speed *= speedStep {
		top = append(top, Point{X: speed, Y: wheelPower / speed})
	}
	var shares, litresPerHour []float64
	// The engine's power in notches 1 to 8.
	for _, hp := range []float64{200, 390, 710, 1085, 1420, 1830, 2375, fullHP} {
		shares = append(shares, hp/fullHP)
	}
	// The fuel at idling, and then in notches 1 to 8.
	for _, gallonsPerHour := range []float64{5.5, 7.4, 24.9, 41.4, 57.2, 79, 108.5, 145.8, 167.7} {
		litresPerHour = append(litresPerHour, gallonsPerHour*litresPerGallon)
	}
	return dieselByNotch(top, shares, litresPerHour)
}

// te116Positions is the 2TE116 with its 15 notches. Only the top notch's curve has a source.
// The steps between the notches are taken as even, and the rates of fuel have no checked source.
func te116Positions(top Table) *Drive {
	const (
		notches = 15
		idling  = 0.5 * 60 / dieselDensity  // l/h, from 0.5 kg a minute
		full    = 15.7 * 60 / dieselDensity // l/h, from 15.7 kg a minute
	)
	var shares []float64
	litresPerHour := []float64{idling}
	for n := 1.0; n <= notches; n++ {
		shares = append(shares, n/notches)
		litresPerHour = append(litresPerHour, idling+(full-idling)*n/notches)
	}
	return dieselByNotch(top, shares, litresPerHour)
}

// dieselByNotch gives each notch its share of the top notch's force. The rates of fuel start with that of idling.
func dieselByNotch(top Table, shares, litresPerHour []float64) *Drive {
	d := &Drive{Lag: builtInEffortLag}
	for _, share := range shares {
		curve := slices.Clone(top)
		for i := range curve {
			curve[i].Y = math.Round(curve[i].Y * share)
		}
		d.Notches = append(d.Notches, curve)
	}
	fuelPowers := make([]float64, len(litresPerHour))
	for i, rate := range litresPerHour {
		fuelPowers[i] = rate * (DieselEnergy / hour)
	}
	d.SetFuelByNotch(fuelPowers)
	return d
}
