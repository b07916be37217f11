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

// timeParts are the columns of a date or a time of day that is spread over several, and the way to write them as one cell.
type timeParts struct {
	columns []int
	join    func(texts []string) string
}

// joinTimeParts makes one column of hour, minute and second, and one of year, month and day, in a log that has no better time.
func joinTimeParts(sheet *table.Sheet, l *layout.Layout) {
	date, clock := findTimeParts(lists.Map(l.Headings, heading.Key))
	rows := sheet.Head[l.First:]
	if clock.replaces(l, timeTerm, rows) && (!l.Has(dateTerm) || !mostCells(rows, l.Columns[dateTerm].Index, isTimestamp)) {
		clock.take(sheet, l, timeTerm)
	}
	if l.Has(timeTerm) && date.replaces(l, dateTerm, rows) && mostCells(rows, l.Columns[timeTerm].Index, isTimeOfDay) {
		date.take(sheet, l, dateTerm)
	}
}

func findTimeParts(keys []string) (date, clock timeParts) {
	find := func(headings string) int {
		for key := range strings.FieldsSeq(headings) {
			if i := slices.Index(keys, key); i >= 0 {
				return i
			}
		}
		return -1
	}
	// A heading that could be something else, as "mm" or "s", counts only right after another part.
	findAfter := func(headings, doubtful string, others ...int) int {
		found := find(headings)
		for _, other := range others {
			if found < 0 && other >= 0 && other+1 < len(keys) && slices.Contains(strings.Fields(doubtful), keys[other+1]) {
				found = other + 1
			}
		}
		return found
	}
	year, day, hour := find(yearHeadings), find(dayHeadings), find(hourHeadings)
	minute := findAfter(minuteHeadings, "mm mi m", hour)
	second := findAfter(secondHeadings, "s", minute)
	date, clock = timeParts{[]int{year, findAfter(monthHeadings, "mm m", year, day), day}, joinDate}, timeParts{[]int{hour, minute, second}, joinClock}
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
	if len(texts) > 3 {
		return fmt.Sprintf("%s:%s:%s.%03s", texts[0], texts[1], texts[2], texts[3])
	}
	return strings.Join(texts, ":")
}

// text is empty for a row that lacks a part.
func (p timeParts) text(row table.Row) string {
	texts := make([]string, len(p.columns))
	for i, column := range p.columns {
		text := row.Cell(column)
		if mark := strings.IndexAny(text, ".,"); mark > 0 && strings.Trim(text[mark+1:], "0") == "" {
			text = text[:mark] // 2025.0, as from a table of floats
		}
		if texts[i] = text; text == "" {
			return ""
		}
	}
	return p.join(texts)
}

// replaces reports whether all the parts are there and can be read, and the term has no sure column but one of them.
func (p timeParts) replaces(l *layout.Layout, term *heading.Term, rows []table.Row) bool {
	if own, found := l.Columns[term]; slices.Contains(p.columns, -1) || found && !own.Guessed && !slices.Contains(p.columns, own.Index) {
		return false
	}
	return mostRows(rows, func(row table.Row) bool { _, ok := cell.ParseStamp(p.text(row)); return ok })
}

// take writes the parts into the first of their columns, which becomes the term's.
func (p timeParts) take(sheet *table.Sheet, l *layout.Layout, term *heading.Term) {
	first, joint := slices.Min(p.columns), strings.Join(pick(l.Headings, p.columns), ", ")
	for _, column := range p.columns {
		l.Headings[column] = ""
	}
	maps.DeleteFunc(l.Columns, func(_ *heading.Term, c heading.Column) bool { return slices.Contains(p.columns, c.Index) })
	l.Headings[first], l.Columns[term] = joint, heading.Column{Match: heading.Match{Term: term}, Index: first, Heading: joint}
	sheet.Alter(l.First, func(row table.Row) {
		if first < len(row.Cells) {
			row.Cells[first] = p.text(row)
		}
	})
}

func isTimeOfDay(text string) bool {
	stamp, ok := cell.ParseStamp(text)
	return ok && stamp.HasClock && stamp.Date == cell.Date{}
}
