package triplog

import (
	"fmt"
	"slices"
	"strings"

	"github.com/drawbar-rail/drawbar/ingest/internal/cell"
	"github.com/drawbar-rail/drawbar/ingest/internal/heading"
	"github.com/drawbar-rail/drawbar/ingest/internal/layout"
	"github.com/drawbar-rail/drawbar/ingest/internal/table"
	"github.com/drawbar-rail/drawbar/train"
)

func mappingOf(columns map[string]string) (heading.Mapping, error) {
	return vocabulary.Map(columns, "time_s", "position_m", "position_km", "position_mi", "speed_kmh", "speed_mph", "speed_m_s")
}

func layoutOf(sheet *table.Sheet, m heading.Mapping) (*layout.Layout, error) {
	l, err := layout.Of(sheet, m)
	if err != nil {
		return l, err
	}
	for _, n := range m.Named {
		if column, found := l.Columns[n.Term]; n.Heading != "" && (!found || !m.Numbered() && !n.Is(column.Heading) && n.Heading != column.Heading) {
			return l, fmt.Errorf("--column: there is no heading %q; %s", n.Heading, l.Listing())
		}
	}
	rows := sheet.Head[l.First:]
	if i := slices.IndexFunc(l.Headings, isTimestamp); i >= 0 && mostCells(rows, i, isTimestamp) {
		return l, fmt.Errorf("there is no row of headings; name the columns by number, as in --column time=%d --column speed_kmh=%d", i+1, i+2)
	}
	if sheet.Separator == ' ' && sheet.Width(l.First) < len(l.Headings) {
		joinDateAndTime(l, rows)
	}
	preferFilled(l, m, rows)
	if l.First > 0 && len(l.Columns) > 0 && !slices.ContainsFunc(m.Named, func(n heading.Named) bool { return n.Term == timeTerm || n.Term == dateTerm }) {
		preferTimestamps(l, rows)
		joinTimeParts(sheet, l)
	}
	if m.Names(distanceTerm) && !m.Names(positionTerm) || l.Columns[positionTerm].Guessed && l.Has(distanceTerm) && !l.Columns[distanceTerm].Guessed {
		delete(l.Columns, positionTerm)
	}
	return l, nil
}

// joinDateAndTime drops the date's heading in a printout whose rows come with date and time as one cell.
func joinDateAndTime(l *layout.Layout, rows []table.Row) {
	date, clock := l.Columns[dateTerm].Index, l.Columns[timeTerm].Index
	if !l.Has(dateTerm) || !l.Has(timeTerm) || max(date, clock)-min(date, clock) != 1 || !mostCells(rows, min(date, clock), isTimestamp) {
		return
	}
	l.Headings = slices.Delete(l.Headings, date, date+1)
	delete(l.Columns, dateTerm)
	for term, column := range l.Columns {
		if column.Index > date {
			column.Index--
			l.Columns[term] = column
		}
	}
}

// preferFilled passes over a column of position or speed that has no digit in the first rows, if another has.
// One that holds only words, such as the names of places, is no such column at all.
func preferFilled(l *layout.Layout, m heading.Mapping, rows []table.Row) {
	hasDigit := func(text string) bool { return strings.ContainsAny(text, "0123456789") }
	filled := func(index int) bool {
		return slices.ContainsFunc(rows, func(row table.Row) bool { return hasDigit(row.Cell(index)) })
	}
	for _, term := range []*heading.Term{speedTerm, positionTerm, distanceTerm} {
		column, found := l.Columns[term]
		if !found || m.Names(term) || filled(column.Index) {
			continue
		}
		others := slices.Clone(l.Headings)
		others[column.Index] = ""
		if other, found := m.Columns(others)[term]; found && filled(other.Index) {
			l.Columns[term] = other
		} else if column.Guessed || column.Unit.Name == "" && term != speedTerm && mostCells(rows, column.Index, func(text string) bool { return !cell.Blank(text) }) {
			delete(l.Columns, term)
		}
	}
}

// preferTimestamps takes a column of full timestamps, whatever its heading, where the log would otherwise have no date.
func preferTimestamps(l *layout.Layout, rows []table.Row) {
	clock, timed := l.Columns[timeTerm]
	if l.Has(dateTerm) || timed && mostCells(rows, clock.Index, isTimestamp) {
		return
	}
	for i, text := range l.Headings {
		// One that never changes is the time of the export, or of the departure.
		first := rows[min(1, len(rows)):]
		changes := slices.ContainsFunc(first, func(row table.Row) bool { return isTimestamp(row.Cell(i)) && row.Cell(i) != first[0].Cell(i) })
		match, known := vocabulary.Match(text)
		if sure := known && match.Term == timeTerm && !match.Guessed; !changes || !mostCells(rows, i, isTimestamp) || timed && !clock.Guessed && !sure {
			continue
		}
		l.Columns[timeTerm] = heading.Column{Match: heading.Match{Term: timeTerm, Guessed: !known}, Index: i, Heading: text}
		return
	}
}

func isTimestamp(text string) bool {
	stamp, ok := cell.ParseStamp(text)
	return ok && stamp.HasClock && stamp.Date != cell.Date{}
}

func mostCells(rows []table.Row, column int, test func(string) bool) bool {
	return mostRows(rows, func(row table.Row) bool { return test(row.Cell(column)) })
}

func mostRows(rows []table.Row, test func(table.Row) bool) bool {
	passed := 0
	for _, row := range rows {
		if test(row) {
			passed++
		}
	}
	return 2*passed > len(rows)
}

func controlNeeds(l *layout.Layout) error {
	if !l.Has(timeTerm) && !l.Has(dateTerm) {
		return fmt.Errorf("there is no time column (time or time_s); %s. Name it with --column time=HEADING", l.Listing())
	}
	return nil
}

func tripNeeds(l *layout.Layout) error {
	if err := controlNeeds(l); err != nil {
		return err
	}
	if !l.Has(positionTerm) && !l.Has(distanceTerm) && !l.Has(speedTerm) && !hasCoordinates(l) {
		return fmt.Errorf("there is no position or speed column; %s. Name them with --column position_km=HEADING --column speed_kmh=HEADING",
			l.Listing())
	}
	return nil
}

func hasCoordinates(l *layout.Layout) bool {
	return l.Has(channelTerms[train.Latitude]) && l.Has(channelTerms[train.Longitude])
}
