package routefile

import (
	"cmp"
	"container/heap"
	"math"
	"slices"
	"sort"

	"github.com/drawbar-rail/drawbar/internal/lists"
	"github.com/drawbar-rail/drawbar/train"
)

// mended is a table in which each step holds until the next.
type mended struct {
	steps []span
	// end is NaN if the last row has none.
	end, farthest         float64
	overlaps, gaps, empty occurrences
	// buried counts the rows that lie mostly under an earlier one.
	buried int
}

// occurrences counts faults of one kind, and remembers where the first is.
type occurrences struct {
	count int
	first float64
}

func (o *occurrences) note(position float64) {
	if o.count++; o.count == 1 {
		o.first = position
	}
}

// mend resolves each overlap in favour of the span that wins, lets a span hold through the gap after it,
// and drops spans that have no length.
func mend(spans []span, wins func(x, y span) bool) mended {
	const slight = 0.5 // m; rounding, not worth a word
	m := mended{end: math.NaN()}
	spans = slices.Clone(spans)
	slices.SortStableFunc(spans, func(x, y span) int { return cmp.Compare(x.from, y.from) })
	spans = slices.CompactFunc(spans, func(x, y span) bool { return x.from == y.from && cmp.Compare(x.to, y.to) == 0 && x.value == y.value })
	spans = slices.DeleteFunc(spans, func(s span) bool {
		if s.to <= s.from {
			m.empty.note(s.from)
		}
		return s.to <= s.from
	})
	var edges []float64
	reached, next := math.Inf(-1), math.Inf(1)
	for i := len(spans) - 1; i >= 0; i-- {
		if i+1 < len(spans) && spans[i+1].from > spans[i].from {
			next = spans[i+1].from
		}
		if math.IsNaN(spans[i].to) {
			spans[i].to = next
		}
	}
	for i, s := range spans {
		if s.from < reached-slight {
			if m.overlaps.note(s.from); reached > (s.from+s.to)/2 && s.value != spans[i-1].value {
				m.buried++
			}
		} else if i > 0 && s.from > reached+slight {
			m.gaps.note(reached)
		}
		reached, edges = max(reached, s.to), append(edges, s.from, s.to)
		m.farthest = s.from
	}
	if !math.IsInf(reached, 0) {
		m.end, m.farthest = reached, reached
	}
	slices.Sort(edges)
	active := &contenders{wins: wins}
	for _, edge := range slices.Compact(edges) {
		for ; len(spans) > 0 && spans[0].from <= edge; spans = spans[1:] {
			heap.Push(active, spans[0])
		}
		for active.Len() > 0 && active.spans[0].to <= edge {
			heap.Pop(active)
		}
		if active.Len() > 0 && (len(m.steps) == 0 || m.steps[len(m.steps)-1].value != active.spans[0].value) {
			m.steps = append(m.steps, span{from: edge, value: active.spans[0].value})
		}
	}
	return m
}

// mendOver mends spans, and lays them over the steps of a whole route, which hold wherever they leave room.
func (a *assembly) mendOver(under, spans []span, wins func(x, y span) bool) mended {
	m := mend(spans, wins)
	if !a.whole {
		return m
	}
	const beneath = -1
	spans = slices.Clone(spans)
	starts := lists.Map(spans, func(s span) float64 { return s.from })
	starts = append(starts, math.Inf(1))
	slices.Sort(starts)
	for i, s := range spans {
		if next := sort.SearchFloat64s(starts, math.Nextafter(s.from, math.Inf(1))); math.IsNaN(s.to) {
			spans[i].to = starts[next]
		}
	}
	for i, s := range under {
		if s.to, s.row = math.Inf(1), beneath; i+1 < len(under) {
			s.to = under[i+1].from
		}
		spans = append(spans, s)
	}
	m.steps = mend(spans, func(x, y span) bool { return x.row != beneath && (y.row == beneath || wins(x, y)) }).steps
	m.gaps, m.end, m.farthest = occurrences{}, math.NaN(), a.End
	return m
}

// contenders is a heap of the spans that cover a place, with the winner on top.
type contenders struct {
	spans []span
	wins  func(x, y span) bool
}

func (c *contenders) Len() int           { return len(c.spans) }
func (c *contenders) Less(i, j int) bool { return c.wins(c.spans[i], c.spans[j]) }
func (c *contenders) Swap(i, j int)      { c.spans[i], c.spans[j] = c.spans[j], c.spans[i] }
func (c *contenders) Push(s any)         { c.spans = append(c.spans, s.(span)) }
func (c *contenders) Pop() any {
	c.spans = c.spans[:len(c.spans)-1]
	return nil
}

// report says what was mended, and ends the route where the table does.
func (a *assembly) report(m mended, what, overlapRule string) {
	if a.farthest = max(a.farthest, m.farthest); !math.IsNaN(m.end) {
		a.end = min(a.end, m.end)
	}
	for _, fault := range []struct {
		occurrences
		text string
	}{
		{m.overlaps, "overlap, where " + overlapRule},
		{m.gaps, "leave a gap, through which the row before holds"},
		{m.empty, "end where they start or before, and were left out"},
	} {
		if fault.count > 0 {
			a.warn("%s rows that %s: %d, the first at km %.3f", what, fault.text, fault.count, fault.first/train.Kilometre)
		}
	}
}
