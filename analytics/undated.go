package analytics

// A trip whose recorder's clock cannot be believed has no usable date. It counts in totals, and in no period or trend.
// The tables hold its start as the Unix epoch, or in rows of the first release as it was recorded.
// Results give it Go's zero time.

import (
	"fmt"
	"time"

	"github.com/drawbar-rail/drawbar/internal/dates"
)

// hasUsableDate is dates.Usable in SQL.
var hasUsableDate = fmt.Sprintf("(%s AND NOT %s)", startsIn(dates.Plausible), startsIn(dates.January2000))

// newestFirst is the order of trips in a list. Those with no usable date come last.
var newestFirst = hasUsableDate + " DESC, start_time DESC, id"

func startsIn(span dates.Span) string {
	return fmt.Sprintf("(start_time >= toDateTime64(%d, 3, 'UTC') AND start_time < toDateTime64(%d, 3, 'UTC'))", span.From.Unix(), span.To.Unix())
}

// usableOrZero gives the zero time for a start that is not usable.
func usableOrZero(start time.Time) time.Time {
	if dates.Usable(start) {
		return start
	}
	return time.Time{}
}

// setStart keeps the start that the row has where a log has no timestamps. A wild one may not fit in DateTime64.
func (r *tripRow) setStart(start time.Time) {
	if !start.IsZero() {
		r.StartTime = usableOrZero(start)
	}
}

// markDate says whether the trip has a usable date.
func (i *Identity) markDate() {
	i.StartTime = usableOrZero(i.StartTime)
	i.NoUsableDate = i.StartTime.IsZero()
}
