// Step 4 puts the rows of each train together, oldest first. One file may hold several trains, in any order.

package triplog

import (
	"cmp"
	"slices"

	"github.com/drawbar-rail/drawbar/ingest/internal/heading"
)

// putInOrder reorders the timeline and every column, and returns the numbers of each train's rows.
// A train that is mostly in order is not sorted, since only the order of the file shows where its clock jumped.
func (t *logTable) putInOrder(times *timeline) (trains [][]int) {
	rows := everyRow(t.rows)
	rises, falls := trend(times.seconds)
	newestFirst := falls > rises
	if newestFirst {
		slices.Reverse(rows)
	}
	trains = t.groupByTrain(rows)
	if len(trains) == 1 && falls == 0 {
		return trains
	}
	sorted := false
	for _, rows := range trains {
		// The time steps back more often than jumps of the clock could explain, so the rows are out of order.
		if rises, falls := trend(pick(times.seconds, rows)); falls > maxClockJumps(rises) {
			sortByTime(times.seconds, rows)
			sorted = true
		}
	}
	if sorted {
		t.warn("the rows are not in order of time, so they were sorted")
	} else if newestFirst {
		t.warn("the newest row comes first, so the rows were reversed")
	}
	newOrder := slices.Concat(trains...)
	if slices.IsSorted(newOrder) {
		return trains
	}
	times.seconds = pick(times.seconds, newOrder)
	for _, c := range t.numbers {
		c.Reorder(newOrder)
	}
	for _, l := range t.labels {
		l.codes = pick(l.codes, newOrder)
	}
	// Each train's rows are now consecutive.
	remaining := everyRow(t.rows)
	for i := range trains {
		count := len(trains[i])
		trains[i] = remaining[:count]
		remaining = remaining[count:]
	}
	return trains
}

// sortByTime sorts row numbers by their times. Rows with no time come first, where they do no harm.
func sortByTime(seconds []float64, rows []int) {
	byTime := func(a, b int) int { return cmp.Compare(seconds[a], seconds[b]) }
	if !slices.IsSortedFunc(rows, byTime) {
		slices.SortFunc(rows, func(a, b int) int { return cmp.Or(byTime(a, b), a-b) })
	}
}

// groupByTrain groups row numbers by train number, trip and locomotive.
func (t *logTable) groupByTrain(rows []int) [][]int {
	groups := [][]int{rows}
	for _, term := range []*heading.Term{trainTerm, tripTerm, locomotiveTerm} {
		l := t.labels[term]
		if l == nil {
			continue
		}
		// A new train number or trip always starts a new train. A new locomotive does so only in a log without train
		// numbers, since a train may change its locomotive on the way.
		changeStartsTrain := term != locomotiveTerm || t.labels[trainTerm] == nil
		var finer [][]int
		for _, group := range groups {
			blocks := l.blocks(group)
			switch {
			case l.areInterleaved(blocks, len(group)):
				finer = append(finer, l.gatherByLabel(blocks)...)
			case changeStartsTrain:
				finer = append(finer, l.joinAcrossGlitches(blocks)...)
			default:
				finer = append(finer, group)
			}
		}
		groups = finer
	}
	return groups
}

// blocks cuts row numbers wherever the label, a text such as the train number, changes. The rows above the first label,
// whose code is 0, go with that label.
func (l *labelColumn) blocks(rows []int) (blocks [][]int) {
	first := 0
	for i, row := range rows {
		if i+1 == len(rows) || l.codes[rows[i+1]] != l.codes[row] && l.codes[row] != 0 {
			blocks = append(blocks, rows[first:i+1])
			first = i + 1
		}
	}
	return blocks
}

func (l *labelColumn) codeOfBlock(block []int) int32 { return l.codes[block[len(block)-1]] }

// areInterleaved reports whether the labels take turns in short blocks, as in a fleet's log that is sorted by time.
func (l *labelColumn) areInterleaved(blocks [][]int, rows int) bool {
	const (
		minBlocks         = 11 // a judgement, not a measured value
		maxRowsPerBlock   = 20 // on average; a judgement
		minBlocksPerLabel = 3  // on average; a judgement
	)
	distinct := map[int32]bool{}
	for _, block := range blocks {
		distinct[l.codeOfBlock(block)] = true
	}
	return len(blocks) >= minBlocks && rows <= maxRowsPerBlock*len(blocks) &&
		len(blocks) >= minBlocksPerLabel*len(distinct)
}

// gatherByLabel makes one group of all the blocks of each label.
func (l *labelColumn) gatherByLabel(blocks [][]int) (groups [][]int) {
	groupOf := map[int32]int{}
	for _, block := range blocks {
		code := l.codeOfBlock(block)
		if _, seen := groupOf[code]; !seen {
			groupOf[code] = len(groups)
			groups = append(groups, nil)
		}
		groups[groupOf[code]] = append(groups[groupOf[code]], block...)
	}
	return groups
}

// joinAcrossGlitches makes a group of each block. A row or two with another label, between two blocks of one label,
// are taken as a glitch, and do not end the group.
func (l *labelColumn) joinAcrossGlitches(blocks [][]int) (groups [][]int) {
	const maxGlitchRows = 2 // a judgement, not a measured value
	for i := 0; i < len(blocks); i++ {
		code := l.codeOfBlock(blocks[i])
		group := slices.Clone(blocks[i])
		for i+2 < len(blocks) && len(blocks[i+1]) <= maxGlitchRows && l.codeOfBlock(blocks[i+2]) == code {
			group = append(group, blocks[i+1]...)
			group = append(group, blocks[i+2]...)
			i += 2
		}
		groups = append(groups, group)
	}
	return groups
}
