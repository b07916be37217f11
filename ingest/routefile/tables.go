package routefile

import (
	"cmp"
	"errors"
	"fmt"
	"io"

	"github.com/drawbar-rail/drawbar/ingest/internal/cell"
	"github.com/drawbar-rail/drawbar/ingest/internal/geo"
	"github.com/drawbar-rail/drawbar/ingest/internal/heading"
	"github.com/drawbar-rail/drawbar/ingest/internal/layout"
	"github.com/drawbar-rail/drawbar/ingest/internal/table"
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

func (b *Builder) addTables(name string, file io.Reader) error {
	mapping, err := vocabulary.Map(b.Columns, "from_km", "from_m", "to_km", "to_m", "gradient_permille", "gradient_percent", "limit_kmh")
	if err != nil {
		return err
	}
	var passedOver []string
	before, listing := len(b.tables)+len(b.tracks), "it has no rows"
	err = table.All(file, table.Options{Headings: mapping, Percents: true}, func(sheet *table.Sheet) error {
		if len(sheet.Head) == 0 {
			return nil
		}
		l, _ := layout.Of(sheet, mapping) // a fault shows again when the table is read
		if listing = l.Listing(); isLog(sheet, l) {
			return nil
		}
		used := len(b.tables) + len(b.tracks)
		err := b.addSheet(cmp.Or(sheet.Name, name), sheet, l, mapping)
		if len(b.tables)+len(b.tracks) == used {
			passedOver = append(passedOver, sheet.Name)
		}
		return err
	})
	if err != nil {
		return err
	}
	if len(b.tables)+len(b.tracks) == before {
		return fmt.Errorf("%w; %s. Name them with --route-column from_km=HEADING and, say, --route-column gradient_permille=HEADING", ErrNoTable, listing)
	}
	for _, name := range passedOver {
		b.warn("%q has no rows of gradients, limits, curves or stations, and was not read", name)
	}
	return nil
}

// isLog looks for a time that moves on from row to row, since a log has positions and speeds too.
func isLog(sheet *table.Sheet, l *layout.Layout) bool {
	changes, rows := 0, sheet.Head[l.First:]
	for i := 1; i < len(rows); i++ {
		if l.Text(rows[i], timeTerm) != l.Text(rows[i-1], timeTerm) {
			changes++
		}
	}
	return sheet.Format != table.GPX && !l.Has(toTerm) && l.Has(timeTerm) && (2*changes > len(rows) || l.Has(limitTerm) && !l.Has(gradientTerm))
}

func (b *Builder) addSheet(name string, sheet *table.Sheet, l *layout.Layout, mapping heading.Mapping) error {
	isTrack := l.Has(latitudeTerm) && l.Has(longitudeTerm) && !l.Has(stationTerm)
	if !isTrack && !describesLine(l.Columns) {
		return nil
	}
	rows, err := layout.AllRows(sheet)
	if err != nil {
		return err
	}
	if isTrack && !l.Has(fromTerm) {
		return b.addTrack(sheet.Part(rows), l)
	}
	for _, block := range blocks(rows, mapping) {
		clarifyEnds(block, mapping)
		if err := b.addTable(name, sheet.Part(block), mapping); err != nil {
			return err
		}
	}
	return nil
}

func (b *Builder) addTable(name string, sheet *table.Sheet, mapping heading.Mapping) error {
	l, err := layout.Of(sheet, mapping)
	if err != nil {
		return err
	}
	if !l.Has(fromTerm) && !l.Has(lengthTerm) {
		return fmt.Errorf("no column holds positions; %s. Name it with --route-column from_km=HEADING", l.Listing())
	}
	body, err := l.ReadBody(sheet, map[*heading.Term]cell.Special{
		fromTerm: cell.Post, toTerm: cell.Post, lengthTerm: nil, gradientTerm: writtenGradient, fallTerm: nil, elevationTerm: nil, endElevationTerm: nil,
		limitTerm: nil, radiusTerm: straight, degreeTerm: straight, transitionTerm: nil, latitudeTerm: cell.Degrees, longitudeTerm: cell.Degrees,
	}, nil)
	if errors.Is(err, layout.ErrNoRows) && sheet.Format == table.Workbook {
		return nil // a sheet that is kept ready, as for restrictions
	} else if err != nil {
		return err
	}
	warnings, err := body.Doubts("--route-column", stationTerm)
	for _, term := range []*heading.Term{gradientTerm, elevationTerm, limitTerm} {
		if c := body.Numbers[term]; c != nil && c.Read == 0 && body.Numbers[fallTerm] == nil {
			warnings = append(warnings, fmt.Sprintf("column %q is empty", c.Heading))
			delete(body.Numbers, term)
			if delete(l.Columns, term); !describesLine(l.Columns) && !l.Has(latitudeTerm) {
				return fmt.Errorf("column %q is empty", c.Heading)
			}
		}
	}
	if unread := body.Unread(func(text string) bool { return startsWithDigit(text) && text != "0" }); unread != nil {
		warnings = append(warnings, fmt.Sprintf("columns that were not read: %q", unread))
	}
	for _, warning := range warnings {
		b.warn("%s: %s", name, warning)
	}
	t := &lineTable{body, name, sheet.Dates1904}
	if b.rows += len(body.Rows); b.rows > maxRows {
		return table.LimitError(fmt.Sprintf("the route's tables have over %d rows in all, which is the limit", maxRows))
	}
	b.tables = append(b.tables, t)
	return err
}

// maxRows is of all a route's tables together.
const maxRows = 200_000

func straight(text string) (float64, string, bool) {
	return 0, "", text == "∞" || among(text, "straight tangent inf infinity прямая gerade alignement recta reta 直线")
}

func (b *Builder) addTrack(sheet *table.Sheet, l *layout.Layout) error {
	body, err := l.ReadBody(sheet, map[*heading.Term]cell.Special{latitudeTerm: cell.Degrees, longitudeTerm: cell.Degrees}, nil)
	var track []geo.Place
	for row := range body.Rows {
		track = append(track, geo.Place{Latitude: body.Value(row, latitudeTerm), Longitude: body.Value(row, longitudeTerm)})
	}
	return cmp.Or(err, b.addPlaces(track))
}
