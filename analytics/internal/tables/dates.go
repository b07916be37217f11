package tables

// A trip whose recorder's clock cannot be believed has no usable date. It counts in overall totals, but not in any
// period or trend. The tables hold its start as Unix time zero, except that rows written by the first release hold it
// as it was recorded. Queries give it Go's zero time.

import (
	"fmt"
	"time"

	"github.com/drawbar-rail/drawbar/internal/dates"
)

// HasUsableDate is dates.Usable in SQL, for a row with a start_time.
var HasUsableDate = fmt.Sprintf("(%s AND NOT %s)", startsIn(dates.Plausible), startsIn(dates.January2000))

// NewestFirst is the SQL for the order of trips in a list. Trips with no usable date come last.
var NewestFirst = HasUsableDate + " DESC, start_time DESC, id"

func startsIn(span dates.Span) string {
	return fmt.Sprintf("(start_time >= toDateTime64(%d, 3, 'UTC') AND start_time < toDateTime64(%d, 3, 'UTC'))",
		span.From.Unix(), span.To.Unix())
}

// UsableOrZero gives the zero time for a start that is not usable.
func UsableOrZero(start time.Time) time.Time {
	if dates.Usable(start) {
		return start
	}
	return time.Time{}
}
