package routefile

import (
	"cmp"
	"container/heap"
	"math"
	"slices"

	"github.com/drawbar-rail/drawbar/train"
)

// mended is a table in which each step holds until the next.
type mended struct {
	steps []span
	// end is NaN if the last row has none.
	end, farthest         float64
	overlaps, gaps, empty places
}

// places counts faults of one kind, and remembers where the first is.
type places struct {
	count int
	first float64
}

func (p *places) note(position float64) {
	if p.count++; p.count == 1 {
		p.first = position
	}
}

// mend resolves each overlap in favour of the span that wins, lets a span hold through the gap after it,
// and drops spans that have no length.
func mend(spans []span, wins func(x, y span) bool) mended {
	const slight = 0.5 // m; rounding, not worth a word
	m := mended{end: math.NaN()}
	spans = slices.Clone(spans)
	slices.SortStableFunc(spans, func(x, y span) int { return cmp.Compare(x.from, y.from) })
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
			m.overlaps.note(s.from)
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
	if !math.IsNaN(m.end) {
		a.end = min(a.end, m.end)
	}
	for _, fault := range []struct {
		places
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
