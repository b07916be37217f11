package routefile

import (
	"fmt"
	"math"
	"slices"
	"time"

	"github.com/drawbar-rail/drawbar/ingest/internal/heading"
	"github.com/drawbar-rail/drawbar/train"
)

// readLimits sorts a table's rows into permanent limits, by direction, and temporary restrictions.
func (a *assembly) readLimits(t *lineTable, limits map[train.Direction][]span) error {
	if !t.Has(limitTerm) {
		return nil
	}
	if c := t.Numbers[limitTerm]; c.Unit.Name == "" {
		c.Unit = heading.Speed.Named("km/h")
		if t.inMiles() {
			c.Unit = heading.Speed.Named("mph")
		}
		a.warn("%s: limits state no unit, and were taken as %s", t.name, c.Unit.Name)
	}
	spans, err := t.spans(limitTerm)
	if err != nil {
		return err
	}
	dates, err := t.dates()
	if err != nil {
		return err
	}
	for _, s := range spans {
		direction, known := directionOf(t.Text(t.Rows[s.row], directionTerm))
		if !known {
			return t.fail(s.row, "the direction is %q; write rising, falling or both, as the kilometre posts run", t.Text(t.Rows[s.row], directionTerm))
		}
		if s.value < train.KMH || s.value > 500*train.KMH {
			return t.fail(s.row, "a limit of %.4g km/h is outside 1 to 500", s.value/train.KMH)
		}
		if s.to < s.from {
			s.from, s.to = s.to, s.from
		}
		if dates == nil || dates[s.row] == [2]time.Time{} {
			limits[direction] = append(limits[direction], s)
		} else if a.Restrictions = append(a.Restrictions, train.Restriction{
			From: s.from, To: s.to, Speed: s.value, Direction: direction, Since: dates[s.row][0], Until: dates[s.row][1],
		}); math.IsNaN(s.to) {
			return t.fail(s.row, "a temporary restriction needs its end")
		}
	}
	return nil
}

func (a *assembly) layLimits(limits map[train.Direction][]span) error {
	if len(limits) == 0 {
		return nil
	}
	directions, before := []train.Direction{train.Rising, train.Falling}, a.SpeedLimits
	if len(limits) == 1 && limits[0] != nil && !slices.ContainsFunc(before, func(l train.SpeedLimit) bool { return l.Direction != 0 }) {
		directions = []train.Direction{0}
	}
	a.SpeedLimits = nil
	for _, direction := range directions {
		spans := limits[0]
		if direction != 0 {
			spans = slices.Concat(spans, limits[direction])
		}
		var under []span
		for _, l := range before {
			if l.Direction == 0 || l.Direction == direction {
				under = append(under, span{from: l.From, value: l.Speed})
			}
		}
		m := a.mendOver(under, spans, func(x, y span) bool { return x.value < y.value })
		for _, s := range m.steps {
			a.SpeedLimits = append(a.SpeedLimits, train.SpeedLimit{From: s.from, Speed: s.value, Direction: direction})
		}
		if err := a.checkCover(m); err != nil {
			return err
		}
		a.report(m, "speed limit", "the lower holds")
	}
	return nil
}

// checkCover compares the stretch that has limits with the one that has gradients.
func (a *assembly) checkCover(m mended) error {
	const slight = train.Kilometre
	if len(a.Gradients) == 0 || len(m.steps) == 0 {
		return nil
	}
	start, end := a.Start(), min(a.end, max(a.farthest, a.End))
	from, to := max(m.steps[0].from, start), end
	if m.end < end {
		to = m.end
	}
	extents := fmt.Sprintf("the speed limits cover km %.3f to %.3f, and the gradients km %.3f to %.3f",
		m.steps[0].from/train.Kilometre, max(to, m.farthest)/train.Kilometre, start/train.Kilometre, end/train.Kilometre)
	switch {
	case to-from < (end-start)/2:
		return fmt.Errorf("%s; give the limits of the whole line, and check the units of the positions", extents)
	case to < end-slight:
		a.warn("%s, so the route ends with the limits", extents)
	case from > start+slight:
		a.warn("%s, so the first limit holds from the start", extents)
	}
	return nil
}
