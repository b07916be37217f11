package routefile

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/drawbar-rail/drawbar/internal/lists"
	"github.com/drawbar-rail/drawbar/train"
)

// slopes reads gradients, or works them out from elevations if there are none with a unit.
func (a *assembly) slopes(t *lineTable) ([]span, error) {
	c := t.Numbers[gradientTerm]
	if c == nil || c.Unit.Name == "" && t.Has(elevationTerm) {
		a.settleHeight(t, elevationTerm)
		a.settleHeight(t, endElevationTerm)
		return slopesOfElevations(t)
	}
	if err := cmp.Or(a.signGradients(t), a.settleGradientUnit(t)); err != nil {
		return nil, err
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
	// A table that gives only starts may have a row just to mark the end.
	for _, row := range []int{0, len(t.Rows) - 1} {
		if end := t.Value(row, fromTerm); math.IsNaN(c.Values[row]) && !t.Has(toTerm) && !slices.ContainsFunc(spans, func(s span) bool { return !(s.from < end) }) {
			for i := range spans {
				if i+1 == len(spans) && row > 0 || i == 0 && row == 0 {
					spans[i].to = toMillimetre(end)
				}
			}
		}
	}
	if listedFalling(spans) {
		a.warn("%s: each row runs toward falling positions, so its gradient was taken in that direction", t.name)
		for i, s := range spans {
			spans[i] = span{s.to, s.from, -s.value, s.row}
		}
	}
	return spans, err
}

// signGradients takes in a column of falls, or one that says in words which way each gradient goes.
func (a *assembly) signGradients(t *lineTable) error {
	c, fall := t.Numbers[gradientTerm], t.Numbers[fallTerm]
	for i, row := range t.Rows {
		sense := cmp.Or(t.Text(row, senseTerm), t.Text(row, fallTerm))
		switch {
		case fall != nil && (math.Abs(fall.Values[i]) > 0 || math.IsNaN(c.Values[i])):
			c.Values[i] = -math.Abs(fall.Values[i])
		case !t.Has(senseTerm) || sense == "" || among(sense, rises) && sense != "-":
		case sense == "-" || among(sense, falls):
			c.Values[i] = -math.Abs(c.Values[i])
		case sense != "+":
			return t.fail(i, "%q says neither rise nor fall", sense)
		}
	}
	unread := t.Unread(func(text string) bool { return text != "" && among(text, falls) })
	if unread != nil && !slices.ContainsFunc(c.Values, func(gradient float64) bool { return gradient < 0 }) {
		return fmt.Errorf("%s: no gradient has a sign, and %q may say which fall; if so give --route-column %q",
			t.name, unread[0], senseTerm.Name+"="+unread[0])
	}
	return nil
}

// settleGradientUnit goes by size. No main line is steeper than 6 per cent, and none has 60 per mille as its usual gradient.
func (a *assembly) settleGradientUnit(t *lineTable) error {
	c := t.Numbers[gradientTerm]
	c.Prefer(false)
	sizes := t.Sizes(gradientTerm)
	if len(sizes) == 0 {
		return nil
	}
	usual, steepest := sizes[len(sizes)/2], sizes[len(sizes)-1]
	switch {
	case c.Unit.Name != "" && usual*c.Unit.Factor > 0.1:
		return fmt.Errorf("%s: the usual gradient is %.0f per mille, which is no railway's; check the unit of %q", t.name, usual*c.Unit.Factor/train.Permille, c.Heading)
	case c.Unit.Name != "":
		if c.Prefer(c.Unit.Factor == oneInN && sizes[0] < 10); c.Unit.Factor > 0 && steepest*c.Unit.Factor < 0.5*train.Permille {
			a.warn("%s: no gradient reaches 0.5 per mille; check the unit of %q", t.name, c.Heading)
		}
		return nil
	case usual >= 60:
		c.Unit = slopeUnits.Named("1in")
		c.Prefer(sizes[0] < 10)
	case steepest > 6:
		c.Unit = slopeUnits.Named("‰")
	case steepest < 0.06:
		c.Unit = slopeUnits.Named("m/m")
	default:
		return fmt.Errorf("%s: %q could be per mille or per cent; say which with --route-column %q or %q",
			t.name, c.Heading, "gradient_permille="+c.Heading, "gradient_percent="+c.Heading)
	}
	a.warn("%s: gradients state no unit, and were taken as %s", t.name, c.Unit.Name)
	return nil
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
	for _, p := range points {
		if height := t.Value(p.row, endElevationTerm); !math.IsNaN(height + p.to) {
			points = append(points, span{from: p.to, value: height, row: p.row})
		}
	}
	slices.SortStableFunc(points, func(x, y span) int { return cmp.Compare(x.from, y.from) })
	points = slices.CompactFunc(points, func(x, y span) bool { return x.from == y.from })
	var slopes []span
	for i := 1; i < len(points); i++ {
		p, q := points[i-1], points[i]
		slopes = append(slopes, span{p.from, q.from, (q.value - p.value) / (q.from - p.from), q.row})
		if slope := slopes[i-1].value; !(math.Abs(slope) <= 0.5) {
			return nil, t.fail(q.row, "the elevation changes by %.1f m in %.1f m; check it, and the units", q.value-p.value, q.from-p.from)
		}
	}
	return slopes, err
}

func (a *assembly) layGradients(spans []span) error {
	const longestUsual = 300 * train.Kilometre
	if spans == nil {
		return nil
	}
	startsLater := func(x, y span) bool { return x.from > y.from || x.from == y.from && x.row > y.row }
	under := lists.Map(a.Gradients, func(g train.Gradient) span { return span{from: g.From, value: g.Slope} })
	m := a.mendOver(under, spans, startsLater)
	switch {
	case m.buried >= 3 && 3*m.buried >= len(spans):
		return fmt.Errorf("%d of the %d gradient rows lie over others, the first at km %.3f; give one track at a time, with positions that do not start again",
			m.buried, len(spans), m.overlaps.first/train.Kilometre)
	case len(m.steps) == 0:
		return fmt.Errorf("each of the %d gradient rows ends where it starts", len(spans))
	case len(spans) > 1 && m.farthest-m.steps[0].from > longestUsual*float64(len(spans)):
		return fmt.Errorf("%d gradient rows cover %.0f km; check the unit of their positions", len(spans), (m.farthest-m.steps[0].from)/train.Kilometre)
	}
	a.Gradients = lists.Map(m.steps, func(s span) train.Gradient { return train.Gradient{From: s.from, Slope: s.value} })
	a.report(m, "gradient", "the row that starts later holds")
	return nil
}
