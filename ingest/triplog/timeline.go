package triplog

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"time"

	"github.com/drawbar-rail/drawbar/ingest/internal/cell"
)

// timeline is the time of each row, in seconds: since 1970 if it has a zone, and otherwise from an unknown instant.
type timeline struct {
	seconds []float64
	zone    *time.Location
}

// timeline settles what the clock's values mean.
func (r *reading) timeline() (timeline, error) {
	c := r.clock
	t := timeline{seconds: c.values.Values}
	numeric, dated := 0, 0
	for i, run := range c.days {
		if run.numeric {
			numeric += len(c.rowsOf(i))
		}
		if run.date != (cell.Date{}) {
			dated += len(c.rowsOf(i))
		}
	}
	if minority := min(numeric, r.rows-numeric); minority > r.rows/20 {
		return t, fmt.Errorf("column %q mixes numbers with dates in text, as a spreadsheet leaves it when it misreads day and month; "+
			"use the recorder's own export", c.values.Heading)
	}
	asNumbers, asDates := 2*numeric > r.rows, 2*dated > r.rows
	for i, run := range c.days {
		if run.numeric != asNumbers || asDates && run.date == (cell.Date{}) {
			fill(c.rowsOf(i), math.NaN())
		}
	}
	if asNumbers {
		if absolute := r.numbersToSeconds(&t, asDates); absolute || !asDates {
			return t, nil
		}
	}
	if !asDates {
		unwrapMidnight(t.seconds)
		return t, nil
	}
	return t, r.addDates(&t)
}

func fill(values []float64, with float64) {
	for i := range values {
		values[i] = with
	}
}

// numbersToSeconds tells seconds from Unix times, spreadsheet serials and times of day, and reports whether they are instants.
func (r *reading) numbersToSeconds(t *timeline, dated bool) (absolute bool) {
	typical, step := median(t.seconds), median(steps(t.seconds))
	unit := r.clock.values.Unit
	scale := func(factor, offset float64) {
		for i, value := range t.seconds {
			t.seconds[i] = toMillisecond(value*factor + offset)
		}
	}
	const dayStep = 0.005 // 7 minutes: a smaller step between such numbers is no number of seconds
	switch {
	case typical > 3e8:
		scale(math.Pow(1000, -math.Floor(math.Log10(typical/3e8)/3)), 0)
		t.zone = cmp.Or(r.options.Zone, time.UTC)
		return true
	case unit.Name != "":
		for i := range t.seconds {
			t.seconds[i] *= unit.Factor
		}
	case cell.IsSerial(typical) && step < dayStep:
		scale(day, float64(r.clock.epoch.Unix()))
		t.zone = cmp.Or(r.options.Zone, time.UTC)
		toInstants(t.seconds, t.zone)
		return true
	case typical < 3 && step < dayStep:
		scale(day, 0)
		if !dated {
			unwrapMidnight(t.seconds)
		}
	case writtenAsClock(t.seconds):
		for i, value := range t.seconds {
			t.seconds[i] = math.Floor(value/1e4)*3600 + math.Floor(math.Mod(value, 1e4)/100)*60 + math.Mod(value, 100)
		}
		if !dated {
			unwrapMidnight(t.seconds)
		}
	}
	return false
}

// writtenAsClock recognises hhmmss, in which no seconds or minutes reach 60.
func writtenAsClock(values []float64) bool {
	const convincing = 60 // distinct values; fewer could miss 60 to 99 by chance
	seen := map[float64]bool{}
	for _, value := range values {
		if value >= 24e4 || math.Mod(value, 100) >= 60 || math.Mod(value, 1e4) >= 6000 {
			return false
		}
		seen[math.Floor(value)] = true
	}
	return len(seen) > convincing && median(steps(values)) < 20
}

// steps lists the sizes of the changes between neighbours.
func steps(values []float64) []float64 {
	var sizes []float64
	for i := 1; i < len(values); i += 1 + len(values)/sampleSize {
		if size := math.Abs(values[i] - values[i-1]); size > 0 {
			sizes = append(sizes, size)
		}
	}
	return sizes
}

// sampleSize bounds the values that a median sorts, so that reading stays linear in the length of a log.
const sampleSize = 20_000

// median ignores NaN, and is zero for no values.
func median(values []float64) float64 {
	var sample []float64
	for i := 0; i < len(values); i += 1 + len(values)/sampleSize {
		if !math.IsNaN(values[i]) {
			sample = append(sample, values[i])
		}
	}
	if len(sample) == 0 {
		return 0
	}
	slices.Sort(sample)
	return sample[len(sample)/2]
}

// newestFirst reports whether times mostly fall down the file.
func newestFirst(seconds []float64) bool {
	rises := 0
	for i := 1; i < len(seconds); i++ {
		if seconds[i] > seconds[i-1] {
			rises++
		} else if seconds[i] < seconds[i-1] {
			rises--
		}
	}
	return rises < 0
}

// inTimeOrder visits the rows that have a time, from the oldest.
func inTimeOrder(seconds []float64, visit func(value *float64)) {
	backward := newestFirst(seconds)
	for i := range seconds {
		if backward {
			i = len(seconds) - 1 - i
		}
		if !math.IsNaN(seconds[i]) {
			visit(&seconds[i])
		}
	}
}

// unwrapMidnight adds a day wherever times of day run back by more than a change of the clocks would explain.
// A lone row that is out of place does not count.
func unwrapMidnight(seconds []float64) {
	const clockChange = 2 * 3600
	var before, earlier float64
	days, seen := 0.0, 0
	inTimeOrder(seconds, func(value *float64) {
		switch {
		case seen > 1 && *value < before-clockChange && *value >= earlier && *value-earlier < clockChange:
		case seen > 0 && *value < before-clockChange:
			days++
		case seen > 1 && before < earlier-clockChange && *value >= earlier && *value-earlier < clockChange:
			days--
		}
		earlier, before, seen = before, *value, seen+1
		*value += days * day
	})
}

// toInstants converts readings of a zone's clock. In the hour that is repeated in autumn,
// it takes the earlier instant unless that would run backward.
func toInstants(seconds []float64, zone *time.Location) {
	if zone == time.UTC {
		return
	}
	offsetAt := func(instant float64) float64 {
		_, offset := time.Unix(int64(instant), 0).In(zone).Zone()
		return float64(offset)
	}
	before := math.Inf(-1)
	inTimeOrder(seconds, func(value *float64) {
		first, second := *value-offsetAt(*value-day), *value-offsetAt(*value+day)
		valid := func(instant float64) bool { return instant+offsetAt(instant) == *value }
		if first != second && valid(second) && (!valid(first) || first < before-60) {
			first = second
		}
		*value, before = first, first
	})
}
