// Package lists holds what the slices package lacks.
package lists

// Map converts each item. It gives nil for none.
func Map[From, To any](items []From, convert func(From) To) []To {
	var converted []To
	for _, item := range items {
		converted = append(converted, convert(item))
	}
	return converted
}
