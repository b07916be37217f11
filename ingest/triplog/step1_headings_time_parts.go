// This file joins a timestamp that is spread over several columns, such as year, month, day, hour, minute and second.

package triplog

import (
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/drawbar-rail/drawbar/ingest/internal/cell"
	"github.com/drawbar-rail/drawbar/ingest/internal/heading"
	"github.com/drawbar-rail/drawbar/ingest/internal/layout"
	"github.com/drawbar-rail/drawbar/ingest/internal/table"
	"github.com/drawbar-rail/drawbar/internal/lists"
)

// The headings of a timestamp's parts, the surest first, as heading.Key writes them.
const (
	yearHeadings        = "year yr yyyy yy год jahr annee ano 年 y"
	monthHeadings       = "month mon mo месяц monat mois mes 月"
	dayHeadings         = "day dd день число jour dia 日 tag d"
	hourHeadings        = "hour hours hr hh час часы stunde std heure hora 时 h"
	minuteHeadings      = "minute minutes min минута минуты мин minuto 分"
	secondHeadings      = "second seconds sec ss секунда секунды сек sekunde sek seconde segundo seg 秒"
	millisecondHeadings = "millisecond milliseconds millis msec ms мс 毫秒"
)

// timeParts are the columns that together give a date, or a time of day.
type timeParts struct {
	columns []int                       // −1 for a part that the log lacks
	join    func(texts []string) string // writes the parts as one cell
}

// joinTimeParts makes one column of hour, minute and second, and one of year, month and day, in a log that has no
// better column for them.
func joinTimeParts(sheet *table.Sheet, l *layout.Layout) {
	date, clock := findTimeParts(lists.Map(l.Headings, heading.Key))
	rows := sheet.Head[l.FirstRow:]
	dateHasTime := l.Has(dateTerm) && mostCells(rows, l.Columns[dateTerm].Index, isTimestamp)
	if !dateHasTime && clock.canReplace(l, timeTerm, rows) {
		clock.replace(sheet, l, timeTerm)
	}
	if l.Has(timeTerm) && date.canReplace(l, dateTerm, rows) &&
		mostCells(rows, l.Columns[timeTerm].Index, isTimeOfDay) {
		date.replace(sheet, l, dateTerm)
	}
}

// findTimeParts looks for the parts among a table's headings, which are given as heading.Key writes them.
func findTimeParts(keys []string) (date, clock timeParts) {
	find := func(headings string) int {
		for key := range strings.FieldsSeq(headings) {
			if i := slices.Index(keys, key); i >= 0 {
				return i
			}
		}
		return -1
	}
	// An ambiguous heading, such as "mm" or "s", counts only right after the column of a neighbouring part.
	findAfter := func(headings, ambiguous string, neighbours ...int) int {
		if found := find(headings); found >= 0 {
			return found
		}
		for _, i := range neighbours {
			if i >= 0 && i+1 < len(keys) && slices.Contains(strings.Fields(ambiguous), keys[i+1]) {
				return i + 1
			}
		}
		return -1
	}
	year := find(yearHeadings)
	day := find(dayHeadings)
	month := findAfter(monthHeadings, "mm m", year, day)
	date = timeParts{columns: []int{year, month, day}, join: joinDate}

	hour := find(hourHeadings)
	minute := findAfter(minuteHeadings, "mm mi m", hour)
	second := findAfter(secondHeadings, "s", minute)
	clock = timeParts{columns: []int{hour, minute, second}, join: joinClock}
	// Milliseconds count only right after the seconds, so all their headings are passed as ambiguous.
	if millisecond := findAfter("", millisecondHeadings, second); millisecond >= 0 {
		clock.columns = append(clock.columns, millisecond)
	}
	return date, clock
}

func joinDate(texts []string) string {
	if year, err := strconv.Atoi(texts[0]); err == nil {
		texts[0] = strconv.Itoa(cell.FullYear(year))
	}
	return strings.Join(texts, "-")
}

func joinClock(texts []string) string {
	// A fourth part is the milliseconds, which are padded so that 5 becomes .005.
	if len(texts) > 3 {
		return fmt.Sprintf("%s:%s:%s.%03s", texts[0], texts[1], texts[2], texts[3])
	}
	return strings.Join(texts, ":")
}

// text returns a row's parts as one cell, or "" if the row lacks a part.
func (p timeParts) text(row table.Row) string {
	texts := make([]string, len(p.columns))
	for i, column := range p.columns {
		text := row.Cell(column)
		if mark := strings.IndexAny(text, ".,"); mark > 0 && strings.Trim(text[mark+1:], "0") == "" {
			text = text[:mark] // 2025.0, as from a table of floats
		}
		if text == "" {
			return ""
		}
		texts[i] = text
	}
	return p.join(texts)
}

// canReplace reports whether all the parts are there and can be read, and no other column has a known heading for the
// term, which is the time or the date.
func (p timeParts) canReplace(l *layout.Layout, term *heading.Term, rows []table.Row) bool {
	current, found := l.Columns[term]
	hasBetter := found && !current.Guessed && !slices.Contains(p.columns, current.Index)
	if hasBetter || slices.Contains(p.columns, -1) {
		return false
	}
	return mostRows(rows, func(row table.Row) bool {
		_, ok := cell.ParseTimestamp(p.text(row))
		return ok
	})
}

// replace writes the joined parts into the first of their columns, which becomes the term's column.
func (p timeParts) replace(sheet *table.Sheet, l *layout.Layout, term *heading.Term) {
	first := slices.Min(p.columns)
	joinedHeading := strings.Join(pick(l.Headings, p.columns), ", ")
	for _, column := range p.columns {
		l.Headings[column] = ""
	}
	maps.DeleteFunc(l.Columns, func(_ *heading.Term, c heading.Column) bool {
		return slices.Contains(p.columns, c.Index)
	})
	l.Headings[first] = joinedHeading
	l.Columns[term] = heading.Column{Match: heading.Match{Term: term}, Index: first, Heading: joinedHeading}
	sheet.Alter(l.FirstRow, func(row table.Row) {
		if first < len(row.Cells) {
			row.Cells[first] = p.text(row)
		}
	})
}

func isTimeOfDay(text string) bool {
	stamp, ok := cell.ParseTimestamp(text)
	return ok && stamp.HasClock && stamp.Date == cell.Date{}
}
