package schemas

// This file helps to lay a file's keys over values that are already there: those of a preset, a built-in type of
// vehicle, or a default. A key that is given replaces the value. A key that was left out is a nil pointer.

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/drawbar-rail/drawbar/internal/lists"
	"github.com/drawbar-rail/drawbar/train"
)

// Units of time, in seconds.
const (
	minute = 60
	hour   = 3600
	day    = 24 * hour
)

// inSI is the unit of a key that needs no conversion.
const inSI = 1

// valueOr returns the value of a key, or a default if the key was left out.
func valueOr[T any](given *T, otherwise T) T {
	if given == nil {
		return otherwise
	}
	return *given
}

// setIfGiven converts a key from its unit to SI, and stores it in target. If the key was left out it does nothing.
func setIfGiven(target, given *float64, unit float64) {
	if given != nil {
		*target = *given * unit
	}
}

// tableOf converts a list of [x, y] points from their units to SI.
func tableOf(points [][2]float64, xUnit, yUnit float64) train.Table {
	return lists.Map(points, func(p [2]float64) train.Point { return train.Point{X: p[0] * xUnit, Y: p[1] * yUnit} })
}

// lookUpPreset finds a name, in upper or lower case, among presets. The key and the noun are for the error,
// as in `coupler: unknown gear "mt-9"`.
func lookUpPreset[T any](key, noun, name string, presets map[string]T) (T, error) {
	preset, known := presets[strings.ToLower(name)]
	if !known {
		return preset, fmt.Errorf("%s: unknown %s %q; choose from: %s", key, noun, name, listOfNames(presets))
	}
	return preset, nil
}

// listOfNames writes a map's keys in alphabetical order, for a message.
func listOfNames[T any](byName map[string]T) string {
	return strings.Join(slices.Sorted(maps.Keys(byName)), ", ")
}
