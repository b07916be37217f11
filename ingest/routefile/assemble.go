package routefile

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/drawbar-rail/drawbar/ingest/internal/heading"
	"github.com/drawbar-rail/drawbar/train"
)

// addTables lays tables over the route, the profile first. Tables of one kind are joined, and replace what a whole route had.
func (a *assembly) addTables(tables []*lineTable) error {
	tables = slices.Clone(tables)
	slices.SortStableFunc(tables, func(x, y *lineTable) int { return profileFirst(x) - profileFirst(y) })
	var gradients, curves []span
	limits := map[train.Direction][]span{}
	var transitions []float64
	for _, t := range tables {
		a.settleLengths(t)
		slopes, err := a.slopes(t)
		if err != nil {
			return err
		}
		if gradients = append(gradients, slopes...); slopes != nil {
			a.layGradients(gradients, false)
		}
		if err := cmp.Or(a.readLimits(t, limits), a.readCurves(t, &curves, &transitions), a.readStations(t)); err != nil {
			return err
		}
	}
	if gradients != nil {
		a.layGradients(gradients, true)
	}
	a.layLimits(limits)
	a.layCurves(curves, transitions)
	return nil
}

func profileFirst(t *lineTable) int {
	if t.Has(gradientTerm) || t.Has(elevationTerm) {
		return 0
	}
	return 1
}

// slopes reads gradients, or failing those works them out from elevations.
func (a *assembly) slopes(t *lineTable) ([]span, error) {
	if !t.Has(gradientTerm) {
		return slopesOfElevations(t)
	}
	c, sizes := t.Numbers[gradientTerm], t.Sizes(gradientTerm)
	if c.Unit.Name == "" && len(sizes) > 0 {
		// No main line is steeper than 6 per cent, and none has 60 per mille as its usual gradient.
		switch {
		case sizes[len(sizes)/2] >= 60:
			c.Unit = slopeUnits.Named("1in")
		case sizes[len(sizes)-1] > 6:
			c.Unit = slopeUnits.Named("‰")
		default:
			return nil, fmt.Errorf("%s: %q could be per mille or per cent; say which with --route-column %q or %q",
				t.name, c.Heading, "gradient_permille="+c.Heading, "gradient_percent="+c.Heading)
		}
		a.warn("%s: gradients state no unit, and were taken as %s", t.name, c.Unit.Name)
	}
	spans, err := t.spans(gradientTerm)
	for i := range spans {
		s := &spans[i]
		if c.Unit.Factor == oneInN && s.value != 0 {
			s.value = 1 / c.Values[s.row]
		}
		if math.Abs(s.value) > 0.5 {
			return nil, t.fail(s.row, "a gradient of %.0f per mille is no railway's; check the unit of %q", s.value/train.Permille, c.Heading)
		}
	}
	// The last row of a table that gives only starts may be there just to mark the end.
	if last := len(t.Rows) - 1; err == nil && math.IsNaN(t.Value(last, gradientTerm)) && t.Value(last, fromTerm) > 0 {
		a.end = min(a.end, t.Value(last, fromTerm))
	}
	if listedFalling(spans) {
		a.warn("%s: each row runs toward falling positions, so its gradient was taken in that direction", t.name)
		for i, s := range spans {
			spans[i] = span{s.to, s.from, -s.value, s.row}
		}
	}
	return spans, err
}

func listedFalling(spans []span) bool {
	falling := 0
	for _, s := range spans {
		if s.to < s.from {
			falling++
		}
	}
	return 2*falling > len(spans)
}

func slopesOfElevations(t *lineTable) ([]span, error) {
	points, err := t.spans(elevationTerm)
	slices.SortStableFunc(points, func(x, y span) int { return cmp.Compare(x.from, y.from) })
	points = slices.CompactFunc(points, func(x, y span) bool { return x.from == y.from })
	var slopes []span
	for i := 1; i < len(points); i++ {
		p, q := points[i-1], points[i]
		slopes = append(slopes, span{p.from, q.from, (q.value - p.value) / (q.from - p.from), q.row})
		if slope := slopes[i-1].value; math.Abs(slope) > 0.5 {
			return nil, t.fail(q.row, "the elevation changes by %.1f m in %.1f m; check it, and the units", q.value-p.value, q.from-p.from)
		}
	}
	return slopes, err
}

func (a *assembly) layGradients(spans []span, final bool) {
	m := mend(spans, func(x, y span) bool { return x.from > y.from || x.from == y.from && x.row > y.row })
	a.Gradients = nil
	for _, s := range m.steps {
		a.Gradients = append(a.Gradients, train.Gradient{From: s.from, Slope: s.value})
	}
	a.farthest = max(a.farthest, m.farthest)
	if final {
		a.report(m, "gradient", "the row that starts later holds")
	}
}

// readLimits sorts a table's rows into permanent limits, by direction, and temporary restrictions.
func (a *assembly) readLimits(t *lineTable, limits map[train.Direction][]span) error {
	if !t.Has(limitTerm) {
		return nil
	}
	if c := t.Numbers[limitTerm]; c.Unit.Name == "" {
		c.Unit = heading.Speed.Named("km/h")
		if from := t.Numbers[fromTerm]; from != nil && from.Unit.Name == "mi" {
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
		if dates == nil {
			limits[direction] = append(limits[direction], s)
		} else if a.Restrictions = append(a.Restrictions, train.Restriction{
			From: s.from, To: s.to, Speed: s.value, Direction: direction, Since: dates[s.row][0], Until: dates[s.row][1],
		}); math.IsNaN(s.to) {
			return t.fail(s.row, "a temporary restriction needs its end")
		}
	}
	return nil
}

func (a *assembly) layLimits(limits map[train.Direction][]span) {
	if len(limits) == 0 {
		return
	}
	directions := []train.Direction{train.Rising, train.Falling}
	if len(limits) == 1 && limits[0] != nil {
		directions = []train.Direction{0}
	}
	a.SpeedLimits = nil
	for _, direction := range directions {
		spans := limits[0]
		if direction != 0 {
			spans = slices.Concat(spans, limits[direction])
		}
		m := mend(spans, func(x, y span) bool { return x.value < y.value })
		for _, s := range m.steps {
			a.SpeedLimits = append(a.SpeedLimits, train.SpeedLimit{From: s.from, Speed: s.value, Direction: direction})
		}
		a.farthest = max(a.farthest, m.farthest)
		a.report(m, "speed limit", "the lower holds")
	}
}

func (a *assembly) readCurves(t *lineTable, curves *[]span, transitions *[]float64) error {
	if !t.Has(radiusTerm) {
		return nil
	}
	spans, err := t.spans(radiusTerm)
	for i, s := range spans {
		if math.IsNaN(s.to) && s.row+1 < len(t.Rows) {
			s.to = t.Value(s.row+1, fromTerm)
		}
		row := t.Rows[spans[i].row]
		if among(cmp.Or(t.Text(row, sideTerm), t.Text(row, directionTerm)), "left l lh лево левая л links gauche izquierda esquerda 左") {
			s.value = -math.Abs(s.value)
		}
		if s.value != 0 && math.Abs(s.value) < 10 {
			return t.fail(s.row, "a radius of %g m is no railway's; give it in metres", s.value)
		}
		if s.value != 0 && !math.IsNaN(s.to) {
			*curves = append(*curves, span{min(s.from, s.to), max(s.from, s.to), s.value, len(*transitions)})
			*transitions = append(*transitions, t.Value(s.row, transitionTerm))
		}
	}
	return err
}

func (a *assembly) layCurves(curves []span, transitions []float64) {
	if curves == nil {
		return
	}
	slices.SortStableFunc(curves, func(x, y span) int { return cmp.Compare(x.from, y.from) })
	a.Curves = nil
	overlaps, reached := 0, math.Inf(-1)
	for _, s := range curves {
		if s.from < reached {
			s.from, overlaps = reached, overlaps+1
		}
		if s.to > s.from {
			curve := train.Curve{From: s.from, To: s.to, Radius: s.value}
			if transitions[s.row] > 0 {
				curve.Transition = transitions[s.row]
			}
			a.Curves, reached = append(a.Curves, curve), s.to
		}
	}
	if overlaps > 0 {
		a.warn("curves that overlap the one before were cut short: %d", overlaps)
	}
}

func (a *assembly) readStations(t *lineTable) error {
	// In a table of other things, a column headed "name" names those.
	if !t.Has(stationTerm) || !t.Has(fromTerm) || among(t.Columns[stationTerm].Heading, "name название наименование nom nombre nome") &&
		slices.ContainsFunc([]*heading.Term{gradientTerm, limitTerm, radiusTerm}, t.Has) {
		return nil
	}
	spans, err := t.spans(stationTerm)
	for _, s := range spans {
		if name := t.Text(t.Rows[s.row], stationTerm); name != "" {
			a.Stations = append(a.Stations, train.Station{Name: strings.ToValidUTF8(name, "\uFFFD"), At: s.from})
			a.farthest = max(a.farthest, s.from)
		}
	}
	return err
}
