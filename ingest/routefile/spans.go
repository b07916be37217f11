package routefile

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/drawbar-rail/drawbar/ingest/internal/cell"
	"github.com/drawbar-rail/drawbar/ingest/internal/heading"
	"github.com/drawbar-rail/drawbar/train"
)

// span is a stretch of line with a value. To is NaN where it holds until the next.
type span struct {
	from, to, value float64
	row             int
}

// spans gives the stretch of each row that has a value for a term.
func (t *lineTable) spans(term *heading.Term) ([]span, error) {
	var spans []span
	reached := 0.0
	for row := range t.Rows {
		s := span{t.Value(row, fromTerm), t.Value(row, toTerm), t.Value(row, term), row}
		if !t.Has(fromTerm) || math.IsNaN(s.from) && row > 0 && t.Has(lengthTerm) {
			s.from = reached
		}
		if math.IsNaN(s.to) {
			s.to = s.from + t.Value(row, lengthTerm)
		}
		s.from, s.to, reached = toMillimetre(s.from), toMillimetre(s.to), s.to
		switch {
		case math.IsNaN(s.value) && term != stationTerm:
		case !(math.Abs(s.from) <= 2e7) || math.Abs(s.to) > 2e7:
			return nil, t.fail(row, "the position is missing, or beyond 20,000 km")
		default:
			spans = append(spans, s)
		}
	}
	if term == gradientTerm || term == limitTerm {
		return spans, t.closeFallingRows(spans, term)
	}
	return spans, nil
}

func toMillimetre(metres float64) float64 { return math.Round(metres*1e3) / 1e3 }

// settleLengths infers metres or kilometres for the columns that do not say. Few lines have their rows less than 20 m apart
// or are shorter than 200 m, and none is 10,000 km long. A table of few rows is checked against the line so far.
func (a *assembly) settleLengths(t *lineTable) {
	t.settleMarks()
	from, to := t.Numbers[fromTerm], t.Numbers[toTerm]
	unit := heading.Unit{}
	for _, c := range []*cell.Column{from, to} {
		if c != nil {
			unit = cmp.Or(unit, c.Unit)
		}
	}
	if sizes := slices.Sorted(slices.Values(slices.Concat(t.Sizes(fromTerm), t.Sizes(toTerm)))); unit.Name == "" && len(sizes) > 0 {
		sizes = slices.Compact(sizes)
		highest := sizes[len(sizes)-1]
		inKilometres := highest < 200 || highest < 1e4 && (highest-sizes[0])/float64(len(sizes)) < 20 && len(sizes) > 1
		if len(a.Gradients) > 0 {
			middle, reach := sizes[len(sizes)/2], min(a.end, max(a.farthest, a.End))
			fits := func(position float64) bool { return position >= a.Start() && position <= 1.1*reach }
			inKilometres = fits(middle*train.Kilometre) || inKilometres && !fits(middle)
		}
		if unit = heading.Length.Named("m"); inKilometres {
			unit = heading.Length.Named("km")
		}
		a.warn("%s: positions state no unit, and were taken as %s", t.name, unit.Name)
	}
	for _, c := range []*cell.Column{from, to} {
		if c != nil && c.Unit.Name == "" {
			c.Unit = unit
		}
	}
	if c, sizes := t.Numbers[lengthTerm], t.Sizes(lengthTerm); c != nil && c.Unit.Name == "" && len(sizes) > 0 && sizes[len(sizes)/2] < 20 {
		c.Unit = heading.Length.Named("km")
	}
}

// inMiles says that heights and radii with no unit are in feet, and limits in mph.
func (t *lineTable) inMiles() bool { return t.Has(fromTerm) && t.Numbers[fromTerm].Unit.Name == "mi" }

// settleHeight gives a unit to a column of heights or radii that states none.
func (a *assembly) settleHeight(t *lineTable, term *heading.Term) {
	if c := t.Numbers[term]; c != nil && c.Unit.Name == "" && t.inMiles() {
		c.Unit = heading.Length.Named("ft")
		a.warn("%s: %q states no unit, and was taken as ft", t.name, c.Heading)
	}
}

// settleMarks decides whether 1,500 is one and a half by the column's unit: no table counts in millimetres of line.
func (t *lineTable) settleMarks() {
	for _, term := range []*heading.Term{fromTerm, toTerm, lengthTerm, radiusTerm} {
		c := t.Numbers[term]
		if c == nil || c.Unit.Name == "" && term != radiusTerm {
			continue
		}
		c.Prefer(false)
		sizes := t.Sizes(term)
		c.Prefer(c.Unit.Factor <= 1 && len(sizes) > 0 && (term == fromTerm || term == toTerm || sizes[0] < 20))
	}
}

// closeFallingRows gives ends to rows that have only a start and are listed by falling position.
// The row with no value shows which way each row holds: it marks the end.
func (t *lineTable) closeFallingRows(spans []span, term *heading.Term) error {
	falling := 0
	for i := 1; i < len(spans); i++ {
		if spans[i].from < spans[i-1].from {
			falling++
		}
	}
	if t.Has(toTerm) || t.Has(lengthTerm) || falling < max(len(spans)-1, 1) || math.IsNaN(t.Value(0, term)) {
		return nil
	}
	if !math.IsNaN(t.Value(len(t.Rows)-1, term)) {
		return fmt.Errorf("%s: the positions fall, and nothing says on which side of its position a row holds; "+
			"list the rows by rising position, or add a column to_km", t.name)
	}
	for i, s := range spans {
		spans[i].to = toMillimetre(t.Value(s.row+1, fromTerm))
	}
	return nil
}
