// This file reads the cells of a log's time and date columns.

package triplog

import (
	"math"
	"strings"
	"time"

	"github.com/drawbar-rail/drawbar/ingest/internal/cell"
	"github.com/drawbar-rail/drawbar/ingest/internal/layout"
	"github.com/drawbar-rail/drawbar/ingest/internal/table"
)

// timeColumn gathers each row's time as it is written, with the date from a second column if there is one.
// What the values mean is decided in step 3, when all have been seen.
type timeColumn struct {
	// column holds seconds from midnight for a time written as text, and otherwise the number in the cell.
	column *cell.Column
	// blocks give the date and the zone of the rows.
	blocks []timeBlock
	// twoParts counts the times written as 23:57. withFraction counts those among them that have a fraction, such as
	// 23:57.1, which can only be minutes and seconds.
	twoParts, withFraction int

	dateIndex   int       // of a separate column of dates, or −1
	serialEpoch time.Time // day zero of a spreadsheet's dates

	// The latest cell of the date column, and its meaning. They are kept because the date seldom changes.
	dateText string
	date     cell.Timestamp
}

// timeBlock is consecutive rows whose times have the same date and notation. It lasts until the next block.
type timeBlock struct {
	firstRow int
	notation
}

// notation is what a time's cell says besides the time of day.
type notation struct {
	date    cell.Date
	numeric bool // the cell is a plain number
	zoned   bool // the cell states its zone
	offset  int  // of that zone, in seconds east of UTC
}

func newTimeColumn(sheet *table.Sheet, l *layout.Layout) *timeColumn {
	c := &timeColumn{
		column:      cell.NewColumn(l.Columns[timeTerm], nil, sheet.LikelyRows),
		dateIndex:   -1,
		serialEpoch: cell.SerialEpoch(sheet.Dates1904),
	}
	switch {
	case !l.Has(timeTerm): // the column headed "date" has whole timestamps
		c.column.Column = l.Columns[dateTerm]
	case l.Has(dateTerm):
		c.dateIndex = l.Columns[dateTerm].Index
	}
	return c
}

// add reads a row's time. If the row has none it adds nothing, and returns false.
func (c *timeColumn) add(row table.Row) bool {
	text := row.Cell(c.column.Index)
	stamp, numeric, ok := c.parse(text)
	if !ok {
		return false
	}
	c.readDate(row.Cell(c.dateIndex))
	if c.date.Date != (cell.Date{}) && (stamp.Date == cell.Date{} || isDayZero(stamp.Date)) {
		stamp.Date = c.date.Date
		if numeric && c.date.Seconds > 0 { // the date column has the whole timestamp
			stamp = c.date
			numeric = false
		}
	}
	if isDayZero(stamp.Date) {
		stamp.Date = cell.Date{}
	}
	if stamp.TwoParts {
		c.twoParts++
		if stamp.Fraction {
			c.withFraction++
			stamp.Date = cell.Date{} // the hour is lost, so the date is of no use
		}
	}
	written := notation{date: stamp.Date, numeric: numeric, zoned: stamp.Zoned, offset: stamp.Offset}
	if len(c.blocks) == 0 || c.blocks[len(c.blocks)-1].notation != written {
		c.blocks = append(c.blocks, timeBlock{firstRow: len(c.column.Values), notation: written})
	}
	if numeric {
		c.column.Add(text, row.Line)
	} else {
		c.column.Values = append(c.column.Values, stamp.Seconds)
	}
	return true
}

// readable reports whether a row has a time.
func (c *timeColumn) readable(row table.Row) bool {
	_, _, ok := c.parse(row.Cell(c.column.Index))
	return ok
}

// parse reads a cell as a timestamp, or reports that it is a number, perhaps with a unit of time.
func (c *timeColumn) parse(text string) (stamp cell.Timestamp, numeric, ok bool) {
	if !strings.Contains(text, ":") && !isCompactTimestamp(text) {
		if n, ok := cell.ParseNumber(text); ok && (n.Suffix == "" || c.column.Term.Units.Has(n.Suffix)) {
			return cell.Timestamp{}, true, true
		}
	}
	stamp, ok = cell.ParseTimestamp(text)
	return stamp, false, ok
}

// isCompactTimestamp tells 20250219235710 from a number.
func isCompactTimestamp(text string) bool {
	return len(text) == len("20250219235710") && strings.HasPrefix(text, "20") && !strings.ContainsAny(text, ".,")
}

// isDayZero recognises the date that a spreadsheet gives to a time of day that has none. That date is the one from
// which the spreadsheet counts its days, at the turn of 1899 to 1900.
func isDayZero(d cell.Date) bool {
	// The year is the first part or the last, and is larger than any day.
	year := max(d.Parts[0], d.Parts[2])
	return year == 1899 || year == 1900
}

// readDate reads a cell of the date column. A blank or unreadable cell keeps the date above it.
func (c *timeColumn) readDate(text string) {
	if text == c.dateText {
		return
	}
	c.dateText = strings.Clone(text)
	// A spreadsheet stores a date as a serial number of days, whose fraction is the time of day.
	if n, ok := cell.ParseNumber(text); ok && cell.IsSerial(n.Value) {
		year, month, day := c.serialEpoch.AddDate(0, 0, int(n.Value)).Date()
		c.date = cell.Timestamp{
			Date:    cell.Date{Parts: [3]int16{int16(year), int16(month), int16(day)}, Order: cell.YearFirst},
			Seconds: roundToMillisecond((n.Value - math.Floor(n.Value)) * secondsPerDay),
		}
	} else if stamp, ok := cell.ParseTimestamp(text); ok && stamp.Date != (cell.Date{}) {
		c.date = stamp
	}
}

// valuesIn returns the part of the column that lies in a block.
func (c *timeColumn) valuesIn(block int) []float64 {
	if block+1 < len(c.blocks) {
		return c.column.Values[c.blocks[block].firstRow:c.blocks[block+1].firstRow]
	}
	return c.column.Values[c.blocks[block].firstRow:]
}
