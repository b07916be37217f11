package triplog

import (
	"math"
	"slices"

	"github.com/drawbar-rail/drawbar/train"
)

// split cuts a train's rows, which are in order of time, where it turns back, and after a long stop if asked to.
func split(s *train.Samples, rows []int, splitAfter float64) [][]int {
	cuts := reversals(s, rows)
	if splitAfter > 0 {
		cuts = append(cuts, longStops(s, rows, splitAfter)...)
	}
	slices.Sort(cuts)
	return cutAt(rows, cuts)
}

// cutAt starts a new part at each of some rising indices.
func cutAt(rows, cuts []int) (parts [][]int) {
	first := 0
	for _, cut := range append(cuts, len(rows)) {
		if cut > first {
			parts, first = append(parts, rows[first:cut]), cut
		}
	}
	return parts
}

// shunting is how far a train may run back within one trip, in metres.
const shunting = 500.0

// reversals finds where a train runs back by more than shunting would take it, or starts over after a gap.
// Only moves that its speed could have made count, so that bad rows turn nothing.
func reversals(s *train.Samples, rows []int) (cuts []int) {
	const (
		startsOver   = 2000.0       // m
		gap, fastest = 300.0, 110.0 // s, m/s
	)
	direction, travelled, farthest, turn, before := 0.0, 0.0, 0.0, 0, -1
	sound := false // whether the row before could be reached from its own predecessor
	for k, row := range rows {
		clash := func(other int) bool {
			return other >= 0 && other < len(rows) && s.Time[rows[other]] == s.Time[row] && math.Abs(s.Position[rows[other]]-s.Position[row]) > fastest
		}
		if math.IsNaN(s.Time[row]+s.Position[row]) || clash(k-1) || clash(k+1) {
			continue
		}
		if before < 0 {
			before = row
			continue
		}
		dt, moved := s.Time[row]-s.Time[before], s.Position[row]-s.Position[before]
		speed := 1.5*max(math.Abs(s.Speed[row]), math.Abs(s.Speed[before])) + 2
		if math.IsNaN(speed) {
			speed = fastest
		}
		before = row
		if dt >= gap && sound && direction*moved < -startsOver && k+1 < len(rows) && math.Abs(s.Position[rows[k+1]]-s.Position[row]) < startsOver {
			cuts, direction, travelled, farthest = append(cuts, k), 0, 0, 0
			continue
		}
		if sound = math.Abs(moved) <= speed*min(dt, gap)+20; !sound {
			continue
		}
		travelled += moved
		if direction == 0 && math.Abs(travelled) > shunting {
			direction = math.Copysign(1, travelled)
		}
		switch back := direction * (farthest - travelled); {
		case back <= 0 && (back < 0 || dt < gap || direction == 0):
			farthest, turn = travelled, k
		case back > shunting:
			cuts, direction = append(cuts, layover(s, rows, turn)), -direction
			farthest, turn = travelled, k
		}
	}
	return cuts
}

// layover gives the index at which the trip after a turn starts: after the longest gap in the rows there, or else after the turn.
func layover(s *train.Samples, rows []int, turn int) int {
	const near = 20.0            // m
	cut, longest := turn+1, 60.0 // s
	for _, way := range []int{-1, 1} {
		for k := turn + way; k >= 0 && k < len(rows) && !(math.Abs(s.Position[rows[k-way]]-s.Position[rows[turn]]) > near); k += way {
			if gap := math.Abs(s.Time[rows[k]] - s.Time[rows[k-way]]); gap > longest {
				cut, longest = max(k, k-way), gap
			}
		}
	}
	return cut
}

// longStops finds the last row before the train moves on from each stop or gap of some length.
func longStops(s *train.Samples, rows []int, length float64) (cuts []int) {
	const standstill, wander = 0.3, 10.0 // m/s, m
	since := -1                          // the row since which the train has stood
	for k := 1; k < len(rows); k++ {
		a, b := rows[k-1], rows[k]
		if since < 0 {
			since = a
		}
		still := math.Abs(s.Speed[b]) < standstill || math.IsNaN(s.Speed[b]) && math.Abs(s.Position[b]-s.Position[since]) < wander
		switch {
		case s.Time[b]-s.Time[a] >= length:
			cuts, since = append(cuts, k), -1
		case !still && s.Time[a]-s.Time[since] >= length:
			cuts, since = append(cuts, k-1), -1
		case !still:
			since = -1
		}
	}
	return cuts
}
