package routefile

import (
	"cmp"
	"math"
	"slices"

	"github.com/drawbar-rail/drawbar/schemas/ranges"
	"github.com/drawbar-rail/drawbar/train"
)

func (a *assembly) readCurves(t *lineTable, curves *[]span, transitions *[]float64) error {
	const radiusOfOneDegree = 1746.4 // m; a chord of 100 ft spans one degree
	radii := ranges.Named("radius")
	term := radiusTerm
	if !t.Has(term) {
		term = degreeTerm
	}
	if !t.Has(term) {
		return nil
	}
	a.settleHeight(t, radiusTerm)
	spans, err := t.spans(term)
	for i, s := range spans {
		if term == degreeTerm && s.value != 0 {
			s.value = radiusOfOneDegree / s.value
		}
		if math.IsNaN(s.to) && s.row+1 < len(t.Rows) {
			s.to = t.Value(s.row+1, fromTerm)
		}
		row := t.Rows[spans[i].row]
		if among(cmp.Or(t.Text(row, sideTerm), t.Text(row, directionTerm)), "left l lh лево левая л links gauche izquierda esquerda 左") {
			s.value = -math.Abs(s.value)
		}
		if s.value != 0 && math.Abs(s.value) < radii.Least {
			return t.fail(s.row, "a radius of %g m is no railway's; give it in metres%s", s.value, radii.Hint(s.value))
		}
		if s.value != 0 && math.IsNaN(s.to) {
			return t.fail(s.row, "the curve has no end; add a column to_km, or a last row with no radius")
		}
		if s.value != 0 {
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
