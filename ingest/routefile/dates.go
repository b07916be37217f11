package routefile

import (
	"fmt"
	"math"
	"strings"
	"time"

	"github.com/drawbar-rail/drawbar/ingest/internal/cell"
	"github.com/drawbar-rail/drawbar/ingest/internal/heading"
)

// dates gives each row's since and until, or nil if the table has neither column.
// Day and month are settled by the one order in which every date exists and nothing ends before it starts.
func (t *lineTable) dates() ([][2]time.Time, error) {
	if !t.Has(sinceTerm) && !t.Has(untilTerm) {
		return nil, nil
	}
	dayFirst, dayErr := t.datesIn(cell.DayFirst)
	monthFirst, monthErr := t.datesIn(cell.MonthFirst)
	switch {
	case monthErr != nil:
		return dayFirst, dayErr
	case dayErr != nil:
		return monthFirst, monthErr
	}
	for row := range dayFirst {
		if dayFirst[row] != monthFirst[row] {
			return nil, t.fail(row, "nothing in the table tells day from month; write its dates as 2025-03-01")
		}
	}
	return dayFirst, nil
}

func (t *lineTable) datesIn(order cell.Order) ([][2]time.Time, error) {
	dates := make([][2]time.Time, len(t.Rows))
	for row := range t.Rows {
		for end, term := range []*heading.Term{sinceTerm, untilTerm} {
			instant, wholeDay, err := t.date(t.Text(t.Rows[row], term), order)
			if err != nil {
				return nil, t.fail(row, "%v", err)
			}
			if dates[row][end] = instant; wholeDay && term == untilTerm {
				dates[row][end] = instant.AddDate(0, 0, 1)
			}
		}
		if since, until := dates[row][0], dates[row][1]; !until.IsZero() && !until.After(since) {
			return nil, t.fail(row, "the restriction is lifted before it comes into force")
		}
	}
	return dates, nil
}

func (t *lineTable) date(text string, order cell.Order) (instant time.Time, wholeDay bool, err error) {
	if cell.Blank(text) || !strings.ContainsAny(text, "0123456789") { // "until further notice"
		return time.Time{}, false, nil
	}
	if n, ok := cell.ParseNumber(text); ok && cell.IsSerial(n.Value) {
		return cell.SerialEpoch(t.dates1904).Add(time.Duration(math.Round(n.Value*86400)) * time.Second), n.Value == math.Floor(n.Value), nil
	}
	stamp, ok := cell.ParseStamp(text)
	if stamp.Date.Dotted {
		order = cell.DayFirst
	}
	midnight, exists := stamp.Date.Midnight(order)
	if !ok || !exists {
		return time.Time{}, false, fmt.Errorf("%q is not a date", cell.Shorten(text))
	}
	return midnight.Add(time.Duration(stamp.Seconds) * time.Second), !stamp.HasClock, nil
}
