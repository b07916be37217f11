package triplog

import (
	"cmp"
	"fmt"
	"maps"
	"math"
	"slices"

	"github.com/drawbar-rail/drawbar/ingest/internal/cell"
	"github.com/drawbar-rail/drawbar/ingest/internal/heading"
	"github.com/drawbar-rail/drawbar/ingest/internal/layout"
	"github.com/drawbar-rail/drawbar/ingest/internal/table"
	"github.com/drawbar-rail/drawbar/train"
)

// reading is a sheet's columns as they were written, on their way to being trips.
type reading struct {
	*layout.Layout
	sheet   *table.Sheet
	options Options

	clock    *clock
	numbers  map[*heading.Term]*cell.Column
	labels   map[*heading.Term]*labels
	inferred map[*heading.Term]bool
	rows     int
	warnings []string
	// lost tells of the first rows or values that were left out.
	lost string
}

func (r *reading) warn(format string, args ...any) {
	r.warnings = append(r.warnings, fmt.Sprintf(format, args...))
}

// noteLoss warns of rows or values that were left out.
func (r *reading) noteLoss(fault string) {
	r.lost = cmp.Or(r.lost, fault)
	r.warn("%s; they were left out", fault)
}

func newReading(sheet *table.Sheet, l *layout.Layout, options Options) *reading {
	r := &reading{
		Layout: l, sheet: sheet, options: options, clock: newClock(sheet, l),
		numbers: map[*heading.Term]*cell.Column{}, labels: map[*heading.Term]*labels{}, inferred: map[*heading.Term]bool{},
	}
	special := map[*heading.Term]cell.Special{
		positionTerm: cell.Post, dynamicTerm: cell.Notch, channelTerms[train.Notch]: cell.Notch, channelTerms[train.RemoteNotch]: cell.Notch,
		channelTerms[train.Latitude]: cell.Degrees, channelTerms[train.Longitude]: cell.Degrees,
	}
	for _, channel := range furtherRemotes {
		special[channelTerms[channel]] = cell.Notch
	}
	for term, column := range l.Columns {
		switch term {
		case timeTerm, dateTerm:
		case signalTerm, driverTerm, locomotiveTerm, trainTerm, tripTerm, directionTerm:
			r.labels[term] = &labels{index: column.Index, names: []string{""}, known: map[string]int32{}}
		default:
			r.numbers[term] = cell.NewColumn(column, special[term], sheet.LikelyRows)
		}
	}
	return r
}

func readRows(sheet *table.Sheet, l *layout.Layout, options Options) (*reading, error) {
	r := newReading(sheet, l, options)
	numbers := slices.SortedFunc(maps.Values(r.numbers), func(a, b *cell.Column) int { return cmp.Compare(a.Index, b.Index) })
	texts := slices.Collect(maps.Values(r.labels))
	var untimed, overlong tally
	width := len(l.Headings)
	if usual := sheet.Width(l.First); usual > width && sheet.Separator != ',' && sheet.Separator != ' ' {
		r.warn("the rows have %d values and there are %d headings, which were taken to head the first", usual, width)
		width = math.MaxInt
	}
	err := sheet.Rows(l.First, func(row table.Row) error {
		// More cells than headings means that a separator stands within a value, and the later values are in the wrong columns.
		if sheet.Separator != 0 && sheet.Separator != ' ' && len(row.Cells) > width && r.clock.readable(row) {
			if _, number := cell.ParseNumber(row.Cells[len(row.Cells)-1]); number {
				overlong.note(row)
				return nil
			}
		}
		if !r.clock.add(row) {
			// Page headings and footers are no loss. A row with values is.
			if holdsValues(row, numbers) {
				untimed.note(row)
			}
			return nil
		}
		r.rows++
		for _, column := range numbers {
			column.Add(row.Cell(column.Index), row.Line)
		}
		for _, column := range texts {
			column.add(row.Cell(column.index))
		}
		return nil
	})
	if err != nil {
		return nil, err
	}
	cell.Settle(append(numbers, r.clock.values), sheet.Separator)
	r.warnings = append(r.warnings, sheet.Notes...)
	r.tidyLabels()
	return r, cmp.Or(r.checkRows(untimed, overlong), r.checkColumns(numbers))
}

// holdsValues asks for more numbers than words, since a page's title may have a number in it.
func holdsValues(row table.Row, columns []*cell.Column) bool {
	balance := 0
	for _, c := range columns {
		if text := row.Cell(c.Index); c.Readable(text) {
			balance++
		} else if !cell.Blank(text) {
			balance--
		}
	}
	return balance > 0
}

// tally counts rows of one kind, and remembers the first.
type tally struct {
	count int
	first table.Row
}

func (t *tally) note(row table.Row) {
	if t.count++; t.count == 1 {
		t.first = table.Row{Line: row.Line, Cells: slices.Clone(row.Cells)}
	}
}

func (r *reading) checkRows(untimed, overlong tally) error {
	badTime := fmt.Sprintf("%q on line %d", cell.Shorten(untimed.first.Cell(r.clock.values.Index)), untimed.first.Line)
	switch {
	case overlong.count > r.rows/10:
		return fmt.Errorf("line %d has more values than there are headings, as have %d rows in all; "+
			"if numbers have a decimal comma, export them with semicolons between", overlong.first.Line, overlong.count)
	case untimed.count > r.rows:
		return fmt.Errorf("column %q: the time cannot be read in %d rows, the first being %s; write it as 2025-02-19 23:57:10, or as seconds",
			r.clock.values.Heading, untimed.count, badTime)
	case r.rows == 0:
		return layout.ErrNoRows
	}
	if overlong.count > 0 {
		r.noteLoss(fmt.Sprintf("rows with more values than headings: %d, the first on line %d", overlong.count, overlong.first.Line))
	}
	if untimed.count > 0 {
		r.noteLoss(fmt.Sprintf("rows with no readable time: %d, the first being %s", untimed.count, badTime))
	}
	return nil
}

// checkColumns drops a column that is mostly unreadable, unless the trip cannot do without it.
func (r *reading) checkColumns(numbers []*cell.Column) error {
	for _, c := range numbers {
		essential := !c.Guessed && (c.Term == speedTerm || c.Term == positionTerm && !r.Has(distanceTerm) && !hasCoordinates(r.Layout))
		switch {
		case c.Unreadable > c.Read && essential:
			return fmt.Errorf("%s; mend it, or name the right column with --column", c.Fault())
		case c.Unreadable > 0 && (c.Read > 0 || !c.Guessed):
			r.noteLoss(c.Fault())
		}
		if c.Read == 0 || c.Unreadable > c.Read {
			r.leaveOut(c.Term)
		} else if c.Rival != "" {
			r.warn("both %q and %q could be the %s; the first was taken, and --column chooses", c.Heading, c.Rival, c.Term.Name)
		}
	}
	return nil
}

func (r *reading) leaveOut(terms ...*heading.Term) {
	for _, term := range terms {
		delete(r.numbers, term)
		delete(r.labels, term)
		delete(r.Columns, term)
	}
}

func (r *reading) warnOfGuesses() {
	for _, c := range slices.SortedFunc(maps.Values(r.Columns), func(a, b heading.Column) int { return a.Index - b.Index }) {
		if c.Guessed {
			r.warn("%q is not a known heading, and was taken as the %s; --column %s=HEADING chooses another", c.Heading, c.Term.Name, c.Term.Name)
		}
	}
}

func (r *reading) describe() Table {
	t := Table{Name: r.sheet.Name, Format: r.sheet.Format, Rows: r.rows, Ignored: []string{}}
	for i, text := range r.Headings {
		before := len(t.Columns)
		for term, column := range r.Columns {
			if numbers := r.numbers[term]; numbers != nil {
				column = numbers.Column
			} else if term == timeTerm {
				column = r.clock.values.Column
			}
			if column.Index == i {
				t.Columns = append(t.Columns, Column{Heading: text, Name: term.Name, Unit: column.Unit.Name, Inferred: r.inferred[term]})
			}
		}
		if len(t.Columns) == before && text != "" {
			t.Ignored = append(t.Ignored, text)
		}
	}
	return t
}
