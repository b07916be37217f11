package routefile

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"math"
	"slices"

	"github.com/drawbar-rail/drawbar/ingest/internal/cell"
	"github.com/drawbar-rail/drawbar/ingest/internal/geo"
	"github.com/drawbar-rail/drawbar/ingest/internal/heading"
	"github.com/drawbar-rail/drawbar/ingest/internal/layout"
	"github.com/drawbar-rail/drawbar/ingest/internal/table"
	"github.com/drawbar-rail/drawbar/train"
)

// lineTable is a sheet that describes part of a line. One may hold several things, such as gradients and limits.
type lineTable struct {
	*layout.Body
	name      string
	dates1904 bool
}

func (t *lineTable) fail(row int, format string, args ...any) error {
	return fmt.Errorf("%s, line %d: %s", t.name, t.Rows[row].Line, fmt.Sprintf(format, args...))
}

func (b *Builder) addTables(file io.Reader) error {
	mapping, err := vocabulary.Map(b.Columns, "from_km", "from_m", "to_km", "to_m", "gradient_permille", "gradient_percent", "limit_kmh")
	if err != nil {
		return err
	}
	var faults []error
	var passedOver []string
	used, listing := 0, ""
	err = table.Each(file, table.Options{Score: mapping.Score}, func(sheet *table.Sheet) error {
		if len(sheet.Head) == 0 {
			return nil
		}
		l, err := layout.Of(sheet, mapping)
		isLog := l.Has(timeTerm) && !l.Has(toTerm) && sheet.Format != "GPX"
		switch {
		case err != nil:
			return err
		case sheet.Format == "GPX" || l.Has(latitudeTerm) && l.Has(longitudeTerm) && !l.Has(stationTerm) && !l.Has(fromTerm) && !isLog:
			used++
			return b.addTrack(sheet, l)
		case isLog:
		case (l.Has(fromTerm) || l.Has(lengthTerm)) && slices.ContainsFunc([]*heading.Term{gradientTerm, elevationTerm, limitTerm, radiusTerm, stationTerm}, l.Has):
			used++
			return b.addTable(sheet, l)
		default:
			passedOver = append(passedOver, sheet.Name)
		}
		listing = cmp.Or(listing, l.Listing())
		return nil
	}, func(fault *table.MemberError) { faults = append(faults, fault) })
	if err := cmp.Or(err, errors.Join(faults...)); err != nil {
		return err
	}
	if used == 0 {
		return fmt.Errorf("%w; %s. Name them with --route-column from_km=HEADING and, say, --route-column gradient_permille=HEADING", ErrNoTable, listing)
	}
	for _, name := range passedOver {
		b.warn("%q is no table of gradients, limits, curves or stations, and was not read", name)
	}
	return nil
}

func (b *Builder) addTable(sheet *table.Sheet, l *layout.Layout) error {
	body, err := l.ReadBody(sheet, map[*heading.Term]layout.Special{
		fromTerm: cell.Post, toTerm: cell.Post, lengthTerm: nil, gradientTerm: writtenGradient, elevationTerm: nil, limitTerm: nil,
		radiusTerm: straight, transitionTerm: nil,
	}, nil)
	if err == nil {
		b.tables = append(b.tables, &lineTable{body, cmp.Or(sheet.Name, "the table"), sheet.Dates1904})
	}
	return err
}

func straight(text string) (float64, string, bool) {
	return 0, "", text == "∞" || among(text, "straight tangent inf infinity прямая gerade alignement recta reta 直线")
}

func (b *Builder) addTrack(sheet *table.Sheet, l *layout.Layout) error {
	body, err := l.ReadBody(sheet, map[*heading.Term]layout.Special{latitudeTerm: cell.Degrees, longitudeTerm: cell.Degrees}, nil)
	var track []geo.Place
	for row := range body.Rows {
		track = append(track, geo.Place{Latitude: body.Value(row, latitudeTerm), Longitude: body.Value(row, longitudeTerm)})
	}
	return cmp.Or(err, b.addPlaces(track))
}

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
		if !t.Has(fromTerm) {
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
	return spans, nil
}

func toMillimetre(metres float64) float64 { return math.Round(metres*1e3) / 1e3 }

// settleLengths infers metres or kilometres for the columns that do not say. Few lines have their rows less than 20 m apart
// or are shorter than 200 m, and none is 10,000 km long. A table of few rows is checked against the line so far.
func (a *assembly) settleLengths(t *lineTable) {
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
