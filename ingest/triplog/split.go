package triplog

import (
	"cmp"
	"math"
	"slices"

	"github.com/drawbar-rail/drawbar/train"
)

// byTrain groups rows by train number. Rows of several trains or locomotives that are mixed by time are sorted out.
func (r *reading) byTrain(s *train.Samples) [][]int {
	groups := [][]int{make([]int, s.Len())}
	for i := range groups[0] {
		groups[0][i] = i
	}
	if l := r.labels[trainTerm]; l != nil {
		groups = l.group(groups[0], true)
	}
	if l := r.labels[locomotiveTerm]; l != nil {
		var finer [][]int
		for _, group := range groups {
			// A locomotive may be changed on the way, but only a train number says that the train stays the same.
			finer = append(finer, l.group(group, r.labels[trainTerm] == nil)...)
		}
		groups = finer
	}
	return groups
}

// group collects the rows of each label where labels alternate. Otherwise it cuts at each change, if asked to.
func (l *labels) group(rows []int, cut bool) [][]int {
	var runs [][]int
	distinct, first := map[int32]bool{}, 0
	for i, row := range rows {
		distinct[l.codes[row]] = true
		if i+1 == len(rows) || l.codes[rows[i+1]] != l.codes[row] && l.codes[row] != 0 {
			runs, first = append(runs, rows[first:i+1]), i+1
		}
	}
	if len(runs) <= 10 || len(rows) > 20*len(runs) || len(runs) < 3*len(distinct) {
		if cut {
			return runs
		}
		return [][]int{rows}
	}
	var groups [][]int
	place := map[int32]int{}
	for _, run := range runs {
		code := l.codes[run[len(run)-1]]
		if _, seen := place[code]; !seen {
			place[code], groups = len(groups), append(groups, nil)
		}
		groups[place[code]] = append(groups[place[code]], run...)
	}
	return groups
}

// split cuts a train's rows, in order of time, where it turns back, and after a long stop if asked to.
func split(s *train.Samples, rows []int, onRoute bool, splitAfter float64) [][]int {
	// cmp.Compare puts rows with no time first, where they do no harm.
	slices.SortStableFunc(rows, func(a, b int) int { return cmp.Compare(s.Time[a], s.Time[b]) })
	var cuts []int
	if onRoute {
		cuts = reversals(s, rows)
	}
	if splitAfter > 0 {
		cuts = append(cuts, longStops(s, rows, splitAfter)...)
		slices.Sort(cuts)
	}
	var parts [][]int
	first := 0
	for _, cut := range append(cuts, len(rows)) {
		if cut > first {
			parts, first = append(parts, rows[first:cut]), cut
		}
	}
	return parts
}

// reversals finds where a train runs back by more than shunting would take it, or starts over after a gap.
// Only moves that its speed could have made count, so that bad rows turn nothing.
func reversals(s *train.Samples, rows []int) (cuts []int) {
	const (
		shunting, startsOver = 500.0, 2000.0 // m
		gap, fastest         = 300.0, 110.0  // s, m/s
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
			cuts, direction = append(cuts, turn+1), -direction
			farthest, turn = travelled, k
		}
	}
	return cuts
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
