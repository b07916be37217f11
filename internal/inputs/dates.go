package inputs

import (
	"fmt"
	"time"

	"github.com/drawbar-rail/drawbar/internal/dates"
)

const undatedMeans = "stored, the trip counts in the totals, but in no period or trend"

// dateWarnings tells of a start that cannot be believed. The start is zero for a log without timestamps.
func dateWarnings(start time.Time) []string {
	if start.IsZero() || dates.Usable(start) {
		return nil
	}
	return []string{fmt.Sprintf("the trip has no usable date, since its clock reads %s; %s. Check the recorder's clock",
		start.Format(time.DateOnly), undatedMeans)}
}
