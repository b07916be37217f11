// Package spelling suggests what a misspelt name was meant to be.
package spelling

import (
	"slices"
	"strings"

	"github.com/agnivade/levenshtein"
)

// Nearest returns the known name that is fewest edits away, or "" if there are none to choose from.
// A shared beginning counts in a name's favour, so that "mass" finds "mass_t" and not "axles".
func Nearest(name string, known []string) string {
	const longest = 64 // bytes compared, which bounds the work
	name = strings.ToLower(name[:min(len(name), longest)])
	best, least := "", 0
	for _, candidate := range slices.Sorted(slices.Values(known)) {
		lower, shared := strings.ToLower(candidate[:min(len(candidate), longest)]), 0
		for shared < min(len(name), len(lower)) && name[shared] == lower[shared] {
			shared++
		}
		if cost := levenshtein.ComputeDistance(name, lower) - 2*shared; best == "" || cost < least {
			best, least = candidate, cost
		}
	}
	return best
}
