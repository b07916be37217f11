package triplog

import (
	"math"
	"strings"
	"time"

	"github.com/drawbar-rail/drawbar/ingest/internal/cell"
	"github.com/drawbar-rail/drawbar/ingest/internal/heading"
	"github.com/drawbar-rail/drawbar/ingest/internal/layout"
	"github.com/drawbar-rail/drawbar/ingest/internal/table"
)

const day = 86400.0

// clock gathers the time of each row, from one column or two.
type clock struct {
	// values holds seconds from midnight, or plain numbers whose meaning is settled at the end.
	values     *cell.Column
	dateColumn int
	epoch      time.Time
	days       []dayRun
	// short counts the clocks of two parts, and fractional those of them that are minutes and seconds for certain.
	short, fractional int

	dateText string // the last date cell, which seldom changes
	date     cell.Stamp
}

// dayRun is the rows, from first on, whose times are written alike.
type dayRun struct {
	first int
	dayKind
}

type dayKind struct {
	date    cell.Date
	numeric bool
	zoned   bool
	offset  int
}

func newClock(sheet *table.Sheet, l *layout.Layout) *clock {
	c := &clock{values: cell.NewColumn(l.Columns[timeTerm], nil, sheet.LikelyRows), dateColumn: -1, epoch: cell.SerialEpoch(sheet.Dates1904)}
	switch {
	case !l.Has(timeTerm):
		c.values.Column = l.Columns[dateTerm]
	case l.Has(dateTerm):
		c.dateColumn = l.Columns[dateTerm].Index
	}
	return c
}

func (c *clock) readable(row table.Row) bool {
	_, _, ok := c.parse(row.Cell(c.values.Index))
	return ok
}

func (c *clock) parse(text string) (stamp cell.Stamp, numeric, ok bool) {
	if !strings.Contains(text, ":") && !isCompactStamp(text) {
		if n, ok := cell.ParseNumber(text); ok && (n.Suffix == "" || c.values.Term.Units.Has(n.Suffix)) {
			return cell.Stamp{}, true, true
		}
	}
	stamp, ok = cell.ParseStamp(text)
	return stamp, false, ok
}

// isCompactStamp tells 20250219235710 from a number.
func isCompactStamp(text string) bool {
	return len(text) == len("20250219235710") && strings.HasPrefix(text, "20") && !strings.ContainsAny(text, ".,")
}

// add takes a row's time, or reports that it has none.
func (c *clock) add(row table.Row) bool {
	text := row.Cell(c.values.Index)
	stamp, numeric, ok := c.parse(text)
	if !ok {
		return false
	}
	// A spreadsheet gives a time alone the date of its day zero.
	if c.readDate(row.Cell(c.dateColumn)); c.date.Date != (cell.Date{}) && (stamp.Date == cell.Date{} || isDayZero(stamp.Date)) {
		stamp.Date = c.date.Date
		if numeric && c.date.Seconds > 0 {
			stamp, numeric = c.date, false // the date column has the whole timestamp
		}
	}
	if isDayZero(stamp.Date) {
		stamp.Date = cell.Date{}
	}
	if stamp.Short {
		if c.short++; stamp.Fraction {
			c.fractional, stamp.Date = c.fractional+1, cell.Date{} // the hour is lost, so the date is of no use
		}
	}
	kind := dayKind{stamp.Date, numeric, stamp.Zoned, stamp.Offset}
	if len(c.days) == 0 || c.days[len(c.days)-1].dayKind != kind {
		c.days = append(c.days, dayRun{len(c.values.Values), kind})
	}
	if numeric {
		c.values.Add(text, row.Line)
	} else {
		c.values.Values = append(c.values.Values, stamp.Seconds)
	}
	return true
}

func isDayZero(d cell.Date) bool {
	year := max(d.Parts[0], d.Parts[2])
	return year == 1899 || year == 1900
}

// readDate lets a blank or unreadable cell keep the date above it.
func (c *clock) readDate(text string) {
	if text == c.dateText {
		return
	}
	c.dateText = strings.Clone(text)
	if n, ok := cell.ParseNumber(text); ok && cell.IsSerial(n.Value) {
		date := c.epoch.AddDate(0, 0, int(n.Value))
		c.date = cell.Stamp{
			Date:    cell.Date{Parts: [3]int16{int16(date.Year()), int16(date.Month()), int16(date.Day())}, Order: cell.YearFirst},
			Seconds: toMillisecond((n.Value - math.Floor(n.Value)) * day),
		}
	} else if stamp, ok := cell.ParseStamp(text); ok && stamp.Date != (cell.Date{}) {
		c.date = stamp
	}
}

func toMillisecond(seconds float64) float64 { return math.Round(seconds*1e3) / 1e3 }

// rowsOf gives the values of a run.
func (c *clock) rowsOf(run int) []float64 {
	if run+1 < len(c.days) {
		return c.values.Values[c.days[run].first:c.days[run+1].first]
	}
	return c.values.Values[c.days[run].first:]
}

// unpackStamps turns numbers of twelve digits, such as 250219235710, into dates and times of day if nearly all can be that.
// Unless an order of dates is given, the heading may spell one.
func (c *clock) unpackStamps(orderGiven bool) {
	const least, unixMilliseconds, hour = 1e10, 9e11, 1e4 // a first digit of 0 may be lost
	values := c.values.Values
	if c.dateColumn >= 0 || c.values.Unit.Name != "" {
		return
	}
	if typical := median(values); typical < least || typical >= unixMilliseconds || medianStep(values) >= hour {
		return
	}
	order := cell.Order("")
	for letters, spelt := range map[string]cell.Order{"yymmdd": cell.YearFirst, "ddmmyy": cell.DayFirst, "mmddyy": cell.MonthFirst} {
		if !orderGiven && strings.Contains(heading.Key(c.values.Heading), letters) {
			order = spelt
		}
	}
	var days []dayRun
	seconds, unsound := make([]float64, len(values)), 0
	for row, value := range values {
		date, clock := int(value/1e6), math.Mod(value, 1e6)
		kind := dayKind{date: cell.Date{Parts: [3]int16{int16(date / 1e4), int16(date / 100 % 100), int16(date % 100)}, Order: order, Unmarked: true}}
		if seconds[row] = toMillisecond(secondsOfClock(clock)); !(value >= least && value < unixMilliseconds) || !isClock(clock) {
			kind, unsound = dayKind{}, unsound+1
		}
		if len(days) == 0 || days[len(days)-1].dayKind != kind {
			days = append(days, dayRun{row, kind})
		}
	}
	if unsound <= len(values)/100 {
		c.values.Values, c.days = seconds, days
	}
}

// isClock reports whether a number can be hhmmss.
func isClock(value float64) bool {
	return !(value >= 24e4 || math.Mod(value, 100) >= 60 || math.Mod(value, 1e4) >= 6000)
}

func secondsOfClock(hhmmss float64) float64 {
	return math.Floor(hhmmss/1e4)*3600 + math.Floor(math.Mod(hhmmss, 1e4)/100)*60 + math.Mod(hhmmss, 100)
}
