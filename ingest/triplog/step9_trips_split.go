// This file cuts a journey (one train's rows between restarts of the clock) into trips, each of which runs in one
// direction. A cut is the index, in the journey's list of rows, at which a new trip starts.

package triplog

import (
	"math"
	"slices"

	"github.com/drawbar-rail/drawbar/train"
)

// maxShunting is how far a train may run back within one trip.
const maxShunting = 500.0 // m; a judgement, not a measured value

// splitJourney cuts rows, which are in order of time, where the train reverses.
// If splitAfter is not zero, it also cuts after each stop or gap of so many seconds.
func splitJourney(s *train.Samples, rows []int, splitAfter float64) (parts [][]int) {
	cuts := cutsAtReversals(s, rows)
	if splitAfter > 0 {
		cuts = append(cuts, cutsAtLongStops(s, rows, splitAfter)...)
	}
	slices.Sort(cuts)
	first := 0
	for _, cut := range append(cuts, len(rows)) {
		if cut > first {
			parts = append(parts, rows[first:cut])
			first = cut
		}
	}
	return parts
}

// cutsAtReversals finds where a train runs back further than shunting would take it, or reappears far back after a gap.
// Only moves that its speed could have made count, so that a wrong position causes no cut.
func cutsAtReversals(s *train.Samples, rows []int) (cuts []int) {
	// All are judgements, not measured values.
	const (
		minJumpBack   = 2000.0 // m; after a gap, this starts a new trip
		longGap       = 300.0  // s; the least time between two rows that counts as such a gap
		maxSpeed      = 110.0  // m/s; for rows with no speed
		speedFactor   = 1.5    // by which the train may run faster between two rows than in them
		speedError    = 2      // m/s
		positionError = 20     // m
	)
	var (
		direction float64 // 1 or −1, and 0 until the train has gone further than maxShunting
		travelled float64 // m; the sum of the plausible moves
		farthest  float64 // m; the extreme of travelled in the direction
		turn      int     // the index at which farthest was reached
		plausible bool    // whether the speed could have made the latest move
	)
	previous := -1
	for k, row := range rows {
		// Two rows with the same time cannot both be right if they lie further apart than a train runs in one second at
		// maxSpeed. That is why metres are compared with maxSpeed here.
		conflictsWith := func(other int) bool {
			return other >= 0 && other < len(rows) && s.Time[rows[other]] == s.Time[row] &&
				math.Abs(s.Position[rows[other]]-s.Position[row]) > maxSpeed
		}
		if math.IsNaN(s.Time[row]+s.Position[row]) || conflictsWith(k-1) || conflictsWith(k+1) {
			continue
		}
		if previous < 0 {
			previous = row
			continue
		}
		dt := s.Time[row] - s.Time[previous]
		moved := s.Position[row] - s.Position[previous]
		speed := speedFactor*max(math.Abs(s.Speed[row]), math.Abs(s.Speed[previous])) + speedError
		if math.IsNaN(speed) {
			speed = maxSpeed
		}
		previous = row

		// One wrong position must not pass for a jump back. So the move before the jump must have been plausible, and
		// the row after it must be near the new position.
		jumpsBack := dt >= longGap && plausible && direction*moved < -minJumpBack
		if jumpsBack && k+1 < len(rows) && math.Abs(s.Position[rows[k+1]]-s.Position[row]) < minJumpBack {
			cuts = append(cuts, k)
			direction, travelled, farthest = 0, 0, 0
			continue
		}
		plausible = math.Abs(moved) <= speed*min(dt, longGap)+positionError
		if !plausible {
			continue
		}
		travelled += moved
		if direction == 0 && math.Abs(travelled) > maxShunting {
			direction = math.Copysign(1, travelled)
		}
		back := direction * (farthest - travelled)
		switch {
		// The train has gone further, or stands at its farthest point. Once it has a direction, a long gap while it
		// stands there does not move the turn on, so that the cut can fall in that gap.
		case back < 0, back == 0 && (dt < longGap || direction == 0):
			farthest, turn = travelled, k
		case back > maxShunting:
			cuts = append(cuts, cutNearTurn(s, rows, turn))
			direction = -direction
			farthest, turn = travelled, k
		}
	}
	return cuts
}

// cutNearTurn chooses where the return trip starts: after the longest gap in the rows while the train stood at the
// turning point, or else right after the turn.
func cutNearTurn(s *train.Samples, rows []int, turn int) int {
	const (
		samePlace = 20.0 // m; a judgement, not a measured value
		minGap    = 60.0 // s; a judgement
	)
	cut, longest := turn+1, minGap
	for _, step := range []int{-1, 1} {
		for k := turn + step; k >= 0 && k < len(rows); k += step {
			inner := k - step // the neighbour on the side of the turn
			if math.Abs(s.Position[rows[inner]]-s.Position[rows[turn]]) > samePlace {
				break
			}
			if gap := math.Abs(s.Time[rows[k]] - s.Time[rows[inner]]); gap > longest {
				cut, longest = max(k, inner), gap
			}
		}
	}
	return cut
}

// cutsAtLongStops cuts after each gap of at least so many seconds, and at the last row of each stop that is as long.
func cutsAtLongStops(s *train.Samples, rows []int, seconds float64) (cuts []int) {
	const (
		standstill = 0.3  // m/s; a judgement, not a measured value
		maxWander  = 10.0 // m; of a standing train's position, for rows with no speed; a judgement
	)
	stopStart := -1 // the row since which the train has stood
	for k := 1; k < len(rows); k++ {
		previous, row := rows[k-1], rows[k]
		if stopStart < 0 {
			stopStart = previous
		}
		stopped := math.Abs(s.Speed[row]) < standstill ||
			math.IsNaN(s.Speed[row]) && math.Abs(s.Position[row]-s.Position[stopStart]) < maxWander
		switch {
		case s.Time[row]-s.Time[previous] >= seconds:
			cuts = append(cuts, k)
		case stopped:
			continue
		case s.Time[previous]-s.Time[stopStart] >= seconds:
			cuts = append(cuts, k-1)
		}
		stopStart = -1
	}
	return cuts
}
