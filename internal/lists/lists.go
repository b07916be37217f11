// Package lists holds what the slices package lacks.
package lists

import "slices"

// Map converts each item. It gives nil for none.
func Map[From, To any](items []From, convert func(From) To) []To {
	if len(items) == 0 {
		return nil
	}
	converted := make([]To, len(items))
	for i, item := range items {
		converted[i] = convert(item)
	}
	return converted
}

// Median gives the middle one of some values, or the greater of the two in the middle. There must be one at least.
func Median(values []float64) float64 { return slices.Sorted(slices.Values(values))[len(values)/2] }
