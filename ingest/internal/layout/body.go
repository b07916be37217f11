package layout

import (
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"

	"github.com/drawbar-rail/drawbar/ingest/internal/cell"
	"github.com/drawbar-rail/drawbar/ingest/internal/heading"
	"github.com/drawbar-rail/drawbar/ingest/internal/table"
)

// MaxBodyRows is the most rows of a table that describes a line or a train.
const MaxBodyRows = 500_000

// Special reads a cell that is no plain number; see [cell.Column].
type Special = func(text string) (value float64, unit string, ok bool)

// Body is the whole of a small table, in which every row matters.
type Body struct {
	*Layout
	Rows    []table.Row
	Numbers map[*heading.Term]*cell.Column
}

// ReadBody reads the columns of some terms as numbers. Rows with no number are notes, and are passed over, as are totals.
// Any other cell that cannot be read is an error.
func (l *Layout) ReadBody(sheet *table.Sheet, numeric map[*heading.Term]Special, keep func(table.Row) bool) (*Body, error) {
	b := &Body{Layout: l, Numbers: map[*heading.Term]*cell.Column{}}
	for term, special := range numeric {
		if l.Has(term) {
			b.Numbers[term] = &cell.Column{Column: l.Columns[term], Special: special}
		}
	}
	columns := slices.SortedFunc(maps.Values(b.Numbers), func(x, y *cell.Column) int { return x.Index - y.Index })
	err := sheet.Rows(l.First, func(row table.Row) error {
		hasNumber := slices.ContainsFunc(columns, func(c *cell.Column) bool { return c.Readable(row.Cell(c.Index)) })
		if !hasNumber && (keep == nil || !keep(row)) || slices.ContainsFunc(row.Cells, isTotal) {
			return nil
		}
		if _, number := cell.ParseNumber(row.Cells[len(row.Cells)-1]); number && sheet.Separator == ',' && len(row.Cells) > len(l.Headings) {
			return fmt.Errorf("line %d has more values than there are headings; if numbers have a decimal comma, export them with semicolons between", row.Line)
		}
		if len(b.Rows) == MaxBodyRows {
			return table.LimitError(fmt.Sprintf("the table has over %d rows, which is the limit", MaxBodyRows))
		}
		b.Rows = append(b.Rows, table.Row{Line: row.Line, Cells: slices.Clone(row.Cells)})
		for _, c := range columns {
			if c.Add(row.Cell(c.Index), row.Line); c.Unreadable > 0 {
				return fmt.Errorf("line %d, column %q: %q is not a number", row.Line, c.Heading, cell.Shorten(row.Cell(c.Index)))
			}
		}
		return nil
	})
	if err == nil && len(b.Rows) == 0 {
		err = fmt.Errorf("there are headings, but no rows of data below them; %s", l.Listing())
	}
	cell.Settle(columns, sheet.Separator)
	return b, err
}

func isTotal(text string) bool {
	if text == "" || text[0] < 'A' {
		return false
	}
	first, _, _ := strings.Cut(text, " ")
	return slices.Contains([]string{"total", "totals", "sum", "summe", "gesamt", "итого", "всего", "合计", "总计"}, heading.Key(first))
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
