// This file reads the dates between which temporary speed restrictions are in force.

package routefile

import (
	"fmt"
	"math"
	"strings"
	"time"

	"github.com/drawbar-rail/drawbar/ingest/internal/cell"
)

// period is when a temporary restriction is in force. A zero time leaves that end open.
type period struct{ since, until time.Time }

// periods returns each row's period, or nil if the table has no column of dates.
// To tell day from month, it reads the dates both ways. It keeps the order in which every date exists and no period
// ends before it starts. If both orders pass and give different dates, that is an error.
func (t *routeTable) periods() ([]period, error) {
	if !t.Has(sinceTerm) && !t.Has(untilTerm) {
		return nil, nil
	}
	dayFirst, dayErr := t.periodsIn(cell.DayFirst)
	monthFirst, monthErr := t.periodsIn(cell.MonthFirst)
	switch {
	case monthErr != nil:
		return dayFirst, dayErr
	case dayErr != nil:
		return monthFirst, monthErr
	}
	for row := range dayFirst {
		if dayFirst[row] != monthFirst[row] {
			return nil, t.rowError(row, "nothing in the table tells day from month; write its dates as 2025-03-01")
		}
	}
	return dayFirst, nil
}

// periodsIn reads the periods with their dates in one order.
func (t *routeTable) periodsIn(order cell.Order) ([]period, error) {
	periods := make([]period, len(t.Rows))
	for i, row := range t.Rows {
		since, _, err := t.parseDate(t.Text(row, sinceTerm), order)
		if err != nil {
			return nil, t.rowError(i, "%v", err)
		}
		until, wholeDay, err := t.parseDate(t.Text(row, untilTerm), order)
		if err != nil {
			return nil, t.rowError(i, "%v", err)
		}
		if wholeDay { // the last day is included
			until = until.AddDate(0, 0, 1)
		}
		if !until.IsZero() && !until.After(since) {
			return nil, t.rowError(i, "the restriction is lifted before it comes into force")
		}
		periods[i] = period{since: since, until: until}
	}
	return periods, nil
}

// parseDate reads a cell as a time in UTC. wholeDay says that the cell has no time of day.
func (t *routeTable) parseDate(text string, order cell.Order) (instant time.Time, wholeDay bool, err error) {
	const secondsPerDay = 86400
	if cell.Blank(text) || !strings.ContainsAny(text, "0123456789") { // such as "until further notice"
		return time.Time{}, false, nil
	}
	if days, ok := cell.ParseNumber(text); ok && cell.IsSerial(days.Value) {
		sinceEpoch := time.Duration(math.Round(days.Value*secondsPerDay)) * time.Second
		return cell.SerialEpoch(t.dates1904).Add(sinceEpoch), days.Value == math.Floor(days.Value), nil
	}
	stamp, ok := cell.ParseTimestamp(text)
	if stamp.Date.Dotted {
		order = cell.DayFirst
	}
	midnight, exists := stamp.Date.Midnight(order)
	if !ok || !exists {
		return time.Time{}, false, fmt.Errorf("%q is not a date", cell.Shorten(text))
	}
	return midnight.Add(time.Duration(stamp.Seconds) * time.Second), !stamp.HasClock, nil
}
