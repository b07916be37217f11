// Package rounded rounds figures for results, so that a result shows no more digits than it can support.
package rounded

import "math"

// The units in which results are given, each expressed in SI units.
const (
	kilowattHour     = 3.6e6   // J
	kilonewton       = 1e3     // N
	kilometrePerHour = 1 / 3.6 // m/s
)

// To rounds x to a number of decimals. With decimals of -1 it rounds to tens, with -2 to hundreds, and so on.
// It never returns −0, which would be printed with its sign.
func To(x float64, decimals int) float64 {
	scale := math.Pow10(decimals)
	nearest := math.Round(x*scale) / scale
	if nearest == 0 {
		return 0
	}
	return nearest
}

// KWh converts joules to kWh, with three decimals.
func KWh(energy float64) float64 { return To(energy/kilowattHour, 3) }

// KN converts newtons to kN, with one decimal.
func KN(force float64) float64 { return To(force/kilonewton, 1) }

// KMH converts m/s to km/h, with two decimals.
func KMH(speed float64) float64 { return To(speed/kilometrePerHour, 2) }
