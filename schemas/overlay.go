package schemas

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/drawbar-rail/drawbar/internal/lists"
	"github.com/drawbar-rail/drawbar/train"
)

// A file's keys are laid over a preset, a library type or a default. A key that is left out is a nil pointer.

// preset looks a name up in a library, in any case.
func preset[T any](key, noun, name string, library map[string]T) (T, error) {
	found, known := library[strings.ToLower(name)]
	if !known {
		return found, fmt.Errorf("%s: unknown %s %q; choose from: %s", key, noun, name, strings.Join(slices.Sorted(maps.Keys(library)), ", "))
	}
	return found, nil
}

// points converts a curve to SI.
func points(pairs [][2]float64, xUnit, yUnit float64) train.Table {
	return lists.Map(pairs, func(p [2]float64) train.Point { return train.Point{X: p[0] * xUnit, Y: p[1] * yUnit} })
}

// forces converts points of some unit against kN.
func forces(pairs [][2]float64, unit float64) train.Table {
	return points(pairs, unit, train.Kilonewton)
}

// or gives the value of a key, if it is given.
func or[T any](given *T, otherwise T) T {
	if given == nil {
		return otherwise
	}
	return *given
}

// set converts a key to SI, if it is given.
func set(target, given *float64, unit float64) {
	if given != nil {
		*target = *given * unit
	}
}
