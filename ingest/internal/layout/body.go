package layout

import (
	"errors"
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/unicode/norm"

	"github.com/drawbar-rail/drawbar/ingest/internal/cell"
	"github.com/drawbar-rail/drawbar/ingest/internal/heading"
	"github.com/drawbar-rail/drawbar/ingest/internal/table"
	"github.com/drawbar-rail/drawbar/internal/charset"
)

// The limits on a table that describes a line or a train. docs/depot/tables.md states them.
const (
	maxBodyRows  = 200_000
	maxBodyBytes = 128 << 20 // as held in memory
)

// AllRows reads a small table to its end.
func AllRows(sheet *table.Sheet) (rows []table.Row, err error) {
	const perCell = 16
	size := 0
	err = sheet.Rows(0, func(row table.Row) error {
		for i, text := range row.Cells {
			row.Cells[i], size = norm.NFC.String(text), size+len(text)+perCell
		}
		if rows = append(rows, table.Row{Line: row.Line, Cells: slices.Clone(row.Cells)}); len(rows) > maxBodyRows || size > maxBodyBytes {
			return table.LimitError(fmt.Sprintf("the table is over the limit of %d rows or %d MB", maxBodyRows, maxBodyBytes>>20))
		}
		return nil
	})
	return rows, err
}

// Body is the whole of a small table, in which every row matters.
type Body struct {
	*Layout
	Rows    []table.Row
	Numbers map[*heading.Term]*cell.Column

	notes []int // the first lines that have several cells, but no number
}

// ErrNoRows is wrapped by the error for a table that has only headings.
var ErrNoRows = errors.New("there are headings, but no rows of data below them")

// ReadBody reads the columns of some terms as numbers, from a sheet made of [AllRows].
// Rows with no number are notes, and are passed over, as are totals.
// Any other cell that cannot be read is an error.
func (l *Layout) ReadBody(sheet *table.Sheet, numeric map[*heading.Term]cell.Special, keep func(table.Row) bool) (*Body, error) {
	b := &Body{Layout: l, Numbers: map[*heading.Term]*cell.Column{}}
	for term, special := range numeric {
		if l.Has(term) {
			b.Numbers[term] = cell.NewColumn(l.Columns[term], special, len(sheet.Head))
		}
	}
	columns := slices.SortedFunc(maps.Values(b.Numbers), func(x, y *cell.Column) int { return x.Index - y.Index })
	err := sheet.Rows(l.First, func(row table.Row) error {
		hasNumber := slices.ContainsFunc(columns, func(c *cell.Column) bool { return c.Readable(row.Cell(c.Index)) })
		if !hasNumber && (keep == nil || !keep(row)) || isTotal(row) {
			if len(row.Cells) > 1 && !isTotal(row) && !slices.Equal(row.Cells, l.Headings) && len(b.notes) < mostListed {
				b.notes = append(b.notes, row.Line)
			}
			return nil
		}
		if _, number := cell.ParseNumber(row.Cells[len(row.Cells)-1]); number && sheet.Separator == ',' && len(row.Cells) > len(l.Headings) {
			return fmt.Errorf("line %d has more values than there are headings; if numbers have a decimal comma, export them with semicolons between", row.Line)
		}
		b.Rows = append(b.Rows, row)
		for _, c := range columns {
			if c.Add(row.Cell(c.Index), row.Line); c.Unreadable > 0 {
				return fmt.Errorf("line %d, column %q: %q is not a number", row.Line, c.Heading, cell.Shorten(row.Cell(c.Index)))
			}
		}
		return nil
	})
	if err == nil && len(b.Rows) == 0 {
		err = fmt.Errorf("%w; %s", ErrNoRows, l.Listing())
	}
	cell.Settle(columns, sheet.Separator)
	return b, err
}

// isTotal goes by the row's first text, so that a station may be called Total Junction.
func isTotal(row table.Row) bool {
	i := slices.IndexFunc(row.Cells, func(text string) bool { return text != "" && text[0] >= 'A' })
	if i < 0 {
		return false
	}
	first, _, _ := strings.Cut(row.Cells[i], " ")
	return slices.Contains([]string{"total", "totals", "sum", "summe", "gesamt", "итого", "всего", "合计", "总计"}, heading.Key(first))
}

// Unread lists the headings of the columns that were not recognised, and have a cell that passes a test.
func (b *Body) Unread(test func(text string) bool) (headings []string) {
	read := map[int]bool{}
	for _, column := range b.Columns {
		read[column.Index] = true
	}
	for i, text := range b.Headings {
		if text != "" && !read[i] && slices.ContainsFunc(b.Rows, func(row table.Row) bool { return test(row.Cell(i)) }) {
			headings = append(headings, cell.Shorten(text))
		}
	}
	return headings[:min(len(headings), mostListed)]
}

// Doubts refuses a column of numbers that has a rival. It warns of guessed headings, of rows that were passed over,
// and of names, in the given column, that may be garbled. Flag is the one that names columns.
func (b *Body) Doubts(flag string, names *heading.Term) (warnings []string, err error) {
	for _, c := range slices.SortedFunc(maps.Values(b.Numbers), func(x, y *cell.Column) int { return x.Index - y.Index }) {
		if c.Rival != "" {
			return nil, fmt.Errorf("both %q and %q could be the %s; choose one, as in %s %q", c.Heading, c.Rival, c.Term.Name, flag, c.Term.Name+"="+c.Heading)
		}
		if c.Guessed {
			warnings = append(warnings, fmt.Sprintf("%q is not a known heading, and was taken as the %s", c.Heading, c.Term.Name))
		}
	}
	if b.notes != nil {
		warnings = append(warnings, fmt.Sprintf("lines with no number were taken as notes: %v", b.notes))
	}
	if b.codePage != "" && slices.ContainsFunc(b.Rows, func(row table.Row) bool { return !charset.IsASCII(b.Text(row, names)) }) {
		warnings = append(warnings, charset.Warning(b.codePage))
	}
	if i := slices.IndexFunc(b.Rows, func(row table.Row) bool { return !utf8.ValidString(b.Text(row, names)) }); i >= 0 {
		warnings = append(warnings, fmt.Sprintf("line %d: the name has a character that is not UTF-8", b.Rows[i].Line))
	}
	return warnings, nil
}

// Value gives a row's number in SI, or NaN. A column with no unit gives it as written.
func (b *Body) Value(row int, term *heading.Term) float64 {
	c := b.Numbers[term]
	switch {
	case c == nil:
		return math.NaN()
	case c.Unit.Name == "":
		return c.Values[row]
	}
	return c.Values[row] * c.Unit.Factor
}

// Sizes lists, in order, the magnitudes of a column's values as written, leaving out blanks and zeros.
func (b *Body) Sizes(term *heading.Term) (sizes []float64) {
	if c := b.Numbers[term]; c != nil {
		for _, value := range c.Values {
			if size := math.Abs(value); size > 0 {
				sizes = append(sizes, size)
			}
		}
	}
	slices.Sort(sizes)
	return sizes
}
