// Package rounded takes SI quantities to the units and the decimals in which results are given.
package rounded

import (
	"math"

	"github.com/drawbar-rail/drawbar/train"
)

// To rounds to some decimals, or with a negative number to tens, hundreds and so on. It never gives −0.
func To(x float64, decimals int) float64 {
	scale := math.Pow10(decimals)
	if nearest := math.Round(x*scale) / scale; nearest != 0 {
		return nearest
	}
	return 0
}

// KWh converts joules.
func KWh(energy float64) float64 { return To(energy/train.KWh, 3) }

// KN converts newtons.
func KN(force float64) float64 { return To(force/train.Kilonewton, 1) }

// KMH converts metres a second.
func KMH(speed float64) float64 { return To(speed/train.KMH, 2) }
