package pages

import "math"

// multiples lists the whole multiples of a step from low to high, for the ticks of an axis.
// It gives none where the figures are not finite, or would be far too many to draw.
//
// The loop counts in integers. Adding a step to a float, or one to its count, changes nothing once that is large enough.
func multiples(step, low, high float64) []float64 {
	const (
		mostTicks = 1000
		rounding  = 1e-9 // of a step, so that an end which is a multiple gets its tick
	)
	first := math.Ceil(low/step - rounding)
	count := math.Floor(high/step+rounding) - first + 1
	if !(count > 0 && count <= mostTicks) || math.IsInf(step, 0) {
		return nil
	}
	ticks := make([]float64, int(count))
	for k := range ticks {
		ticks[k] = (first + float64(k)) * step
	}
	return ticks
}
