// Package layout finds a sheet's headings, their units, and where its data starts.
package layout

import (
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/drawbar-rail/drawbar/ingest/internal/cell"
	"github.com/drawbar-rail/drawbar/ingest/internal/heading"
	"github.com/drawbar-rail/drawbar/ingest/internal/table"
	"github.com/drawbar-rail/drawbar/internal/charset"
)

// Layout is where a sheet's columns and data are.
type Layout struct {
	Headings []string
	Columns  map[*heading.Term]heading.Column
	// First is the index in the sheet's Head of the first row of data.
	First int

	codePage string // see [table.Sheet]
}

// Of finds the layout. It is not nil even with an error.
func Of(sheet *table.Sheet, m heading.Mapping) (*Layout, error) {
	l := &Layout{codePage: sheet.CodePage}
	if len(sheet.Head) == 0 {
		return l, errors.New("the file has no rows")
	}
	row := sheet.Heading(m.Score)
	if m.Numbered() && (row < 0 || !anySure(m.Vocabulary.Columns(sheet.Head[row].Cells))) {
		for _, r := range sheet.Head {
			for len(l.Headings) < len(r.Cells) {
				l.Headings = append(l.Headings, strconv.Itoa(len(l.Headings)+1))
			}
		}
	} else {
		l.First = max(row, 0) + 1
		l.Headings = slices.Clone(sheet.Head[l.First-1].Cells)
		if sheet.Separator == ' ' && slices.Contains([]string{"#", "%", "//"}, l.Headings[0]) && sheet.Width(l.First) < len(l.Headings) {
			l.Headings = l.Headings[1:] // the mark of a comment
		}
	}
	l.Columns = m.Columns(l.Headings)
	return l, l.readUnitsRow(sheet, m)
}

func anySure(columns map[*heading.Term]heading.Column) bool {
	for term, column := range columns {
		if term.Key && !column.Guessed {
			return true
		}
	}
	return false
}

// readUnitsRow takes units, or the second halves of headings, from the row below the headings.
func (l *Layout) readUnitsRow(sheet *table.Sheet, m heading.Mapping) error {
	for l.First < len(sheet.Head) && strings.Trim(strings.Join(sheet.Head[l.First].Cells, ""), "-_=+: ") == "" {
		l.First++ // a rule
	}
	if l.First == 0 || l.First >= len(sheet.Head) {
		return nil
	}
	row := sheet.Head[l.First]
	if slices.ContainsFunc(row.Cells, func(text string) bool { return text != "" && text[0] >= '0' && text[0] <= '9' && text != "1 in" }) {
		return nil
	}
	found := false
	for i, text := range l.Headings {
		own, alone := m.Match(text)
		both, joined := m.Match(text + " " + row.Cell(i))
		if joined && row.Cell(i) != "" && (!alone || own.Guessed && !both.Guessed) && !slices.ContainsFunc(m.Named, func(n heading.Named) bool { return n.Heading == text }) {
			l.Headings[i], found = strings.TrimSpace(text+" "+row.Cell(i)), true
		}
	}
	l.Columns = m.Columns(l.Headings)
	for term, column := range l.Columns {
		unit, stated := term.Units.Find(row.Cell(column.Index))
		if stated && column.Unit.Name != "" && column.Unit != unit && !m.Names(term) {
			return fmt.Errorf("column %q is in %s by its heading, and in %s by line %d; name the column with its unit",
				column.Heading, column.Unit.Name, unit.Name, row.Line)
		}
		if found = found || stated; stated && column.Unit.Name == "" {
			column.Unit = unit
			l.Columns[term] = column
		}
	}
	if found {
		l.First++
	}
	return nil
}

// Has reports whether there is a column for a term.
func (l *Layout) Has(term *heading.Term) bool {
	_, found := l.Columns[term]
	return found
}

// Text gives a row's cell for a term, or "".
func (l *Layout) Text(row table.Row, term *heading.Term) string {
	if column, found := l.Columns[term]; found {
		return row.Cell(column.Index)
	}
	return ""
}

const mostListed = 20

// Listing names the headings, for a message.
func (l *Layout) Listing() string {
	var quoted []string
	for _, text := range l.Headings[:min(len(l.Headings), mostListed)] {
		if text != "" {
			quoted = append(quoted, strconv.Quote(cell.Shorten(text)))
		}
	}
	listing := "the headings are " + strings.Join(quoted, ", ")
	if l.codePage != "" && !charset.IsASCII(listing) {
		listing += " (the file is not UTF-8, and was taken as " + l.codePage + ")"
	}
	return listing
}
