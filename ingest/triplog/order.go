package triplog

import (
	"cmp"
	"slices"

	"github.com/drawbar-rail/drawbar/ingest/internal/heading"
)

// putInOrder moves the rows so that those of each train lie together, oldest first. It returns the rows of each.
// Within a train that is mostly in order nothing moves, since only the order of the file shows where its clock jumped.
func (r *reading) putInOrder(t *timeline) (trains [][]int) {
	rows := everyRow(r.rows)
	rises, falls := trend(t.seconds)
	if falls > rises {
		slices.Reverse(rows)
	}
	if trains = r.byTrain(rows); len(trains) == 1 && falls == 0 {
		return trains
	}
	shuffled := false
	for _, rows := range trains {
		if rises, falls := trend(pick(t.seconds, rows)); falls > 10+rises/100 {
			sortByTime(t.seconds, rows)
			shuffled = true
		}
	}
	if shuffled {
		r.warn("the rows are not in order of time, so they were sorted")
	} else if falls > rises {
		r.warn("the newest row comes first, so the rows were reversed")
	}
	if rows = slices.Concat(trains...); slices.IsSorted(rows) {
		return trains
	}
	t.seconds = pick(t.seconds, rows)
	for _, c := range r.numbers {
		c.Reorder(rows)
	}
	for _, l := range r.labels {
		l.codes = pick(l.codes, rows)
	}
	rows = everyRow(r.rows)
	for i := range trains {
		trains[i], rows = rows[:len(trains[i])], rows[len(trains[i]):]
	}
	return trains
}

// sortByTime puts rows with no time first, where they do no harm.
func sortByTime(seconds []float64, rows []int) {
	byTime := func(a, b int) int { return cmp.Compare(seconds[a], seconds[b]) }
	if !slices.IsSortedFunc(rows, byTime) {
		slices.SortFunc(rows, func(a, b int) int { return cmp.Or(byTime(a, b), a-b) })
	}
}

// byTrain groups rows by train number, trip and locomotive.
func (r *reading) byTrain(rows []int) [][]int {
	groups := [][]int{rows}
	for _, term := range []*heading.Term{trainTerm, tripTerm, locomotiveTerm} {
		l := r.labels[term]
		if l == nil {
			continue
		}
		var finer [][]int
		for _, group := range groups {
			// A locomotive may be changed on the way, but only a train number says that the train stays the same.
			finer = append(finer, l.group(group, term != locomotiveTerm || r.labels[trainTerm] == nil)...)
		}
		groups = finer
	}
	return groups
}

// restarts cuts rows without dates where their times count from the beginning again.
func restarts(seconds []float64, rows []int) (parts [][]int) {
	const lasting = 3 // rows
	first := 0
	for k := 1; k+lasting < len(rows); k++ {
		start, before := seconds[rows[first]], seconds[rows[k-1]]
		if k-first > lasting && seconds[rows[k]] <= start+(before-start)/10 && before > start && seconds[rows[k+lasting]] < seconds[rows[k-2]] {
			parts, first = append(parts, rows[first:k]), k
		}
	}
	return append(parts, rows[first:])
}
