// Package spelling suggests what a misspelt name was meant to be.
package spelling

import (
	"slices"
	"strings"

	"github.com/agnivade/levenshtein"
)

const (
	// comparedBytes is how much of each name is compared, which bounds the work.
	comparedBytes = 64
	// prefixBonus is how many edits are taken off a name's distance for each byte of a shared beginning.
	prefixBonus = 2
)

// Nearest returns the known name that is fewest edits away, or "" if there are none to choose from.
// A shared beginning counts in a name's favour, so that "size" finds "size_mm" and not "side".
func Nearest(name string, known []string) string {
	name = normalised(name)
	best, leastCost := "", 0
	for _, candidate := range slices.Sorted(slices.Values(known)) { // sorted, so that a tie always has the same winner
		other := normalised(candidate)
		shared := 0
		for shared < min(len(name), len(other)) && name[shared] == other[shared] {
			shared++
		}
		cost := levenshtein.ComputeDistance(name, other) - prefixBonus*shared
		if best == "" || cost < leastCost {
			best, leastCost = candidate, cost
		}
	}
	return best
}

func normalised(name string) string { return strings.ToLower(name[:min(len(name), comparedBytes)]) }
