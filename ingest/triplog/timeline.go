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
	// unitOpen says that the times are plain numbers with no unit.
	unitOpen bool
}

// timeline settles what the clock's values mean.
func (r *reading) timeline() (timeline, error) {
	c := r.clock
	c.unpackStamps(r.options.DateOrder != "")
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
	if c.dateColumn >= 0 && !asDates {
		r.warn("column %q has no date that can be read, so the log has none; give --start", r.Columns[dateTerm].Heading)
	}
	if asNumbers {
		if absolute := r.numbersToSeconds(&t, asDates); t.unitOpen && median(t.seconds) > 1e10 {
			return t, fmt.Errorf("column %q: %.0f is neither seconds nor a Unix time; write times as 2025-02-19 23:57:10", c.values.Heading, median(t.seconds))
		} else if absolute || !asDates {
			return t, nil
		}
	}
	if !asDates {
		unwrap(t.seconds, r.shortPeriod())
		return t, nil
	}
	return t, r.addDates(&t)
}

// shortPeriod is the time after which undated clocks start again. Those of two parts are minutes and seconds
// if they start at zero or pass 24, and are converted.
func (r *reading) shortPeriod() float64 {
	const hour = 3600
	c, seconds := r.clock, r.clock.values.Values
	switch {
	case 2*c.fractional > r.rows:
		return hour
	case c.short == r.rows && (seconds[0] == 0 || slices.Max(seconds) >= day):
		for i := range seconds {
			seconds[i] /= 60
		}
		r.warn("the times have two parts, which were taken as minutes and seconds")
		return hour
	case c.short == r.rows:
		r.warn("the times have two parts, which were taken as hours and minutes")
	}
	return day
}

// checkResolution refuses times that have lost their seconds, as a spreadsheet leaves them when it saves what it shows.
func (r *reading) checkResolution(seconds []float64) error {
	shared, wholeMinutes := 0, true
	for i := 1; i < len(seconds); i++ {
		if seconds[i] == seconds[i-1] {
			shared++
		} else if wholeMinutes && math.Mod(seconds[i], 60) > 0 {
			wholeMinutes = false
		}
	}
	if 2*shared <= len(seconds) || !wholeMinutes && 200*(len(seconds)-shared) > len(seconds) {
		return nil
	}
	return fmt.Errorf("column %q: the times have no seconds, so most rows share one; use the recorder's own export, "+
		"or show the seconds in the spreadsheet before saving", r.clock.values.Heading)
}

// numbersToSeconds tells seconds from Unix times, spreadsheet serials and times of day, and reports whether they are instants.
func (r *reading) numbersToSeconds(t *timeline, dated bool) (absolute bool) {
	typical, step := median(t.seconds), medianStep(t.seconds)
	unit := r.clock.values.Unit
	scale := func(factor, offset float64) {
		for i, value := range t.seconds {
			t.seconds[i] = toMillisecond(value*factor + offset)
		}
	}
	// A spreadsheet shows five decimals of a day, which is not quite a second.
	fromDays := func(epoch float64) {
		coarse := step*day > 0.8 && !slices.ContainsFunc(t.seconds, func(value float64) bool { return math.Abs(math.Remainder(value*1e7, 1)) > 0.01 })
		scale(day, epoch)
		for i := 0; coarse && i < len(t.seconds); i++ {
			t.seconds[i] = math.Round(t.seconds[i])
		}
	}
	perSecond := math.Pow(1000, -math.Floor(math.Log10(typical/9e8)/3)) // of a Unix time between 1998 and 2096
	const dayStep = 0.005                                               // 7 minutes: a smaller step between such numbers is no number of seconds
	switch {
	case typical > 9e8 && typical*perSecond < 4e9:
		scale(perSecond, 0)
		t.zone = cmp.Or(r.options.Zone, time.UTC)
		return true
	case unit.Name != "":
		for i := range t.seconds {
			t.seconds[i] *= unit.Factor
		}
	case cell.IsSerial(typical) && step < dayStep:
		fromDays(float64(r.clock.epoch.Unix()))
		t.zone = cmp.Or(r.options.Zone, time.UTC)
		toInstants(t.seconds, t.zone)
		return true
	case typical < 3 && step < dayStep:
		fromDays(0)
		if !dated {
			unwrap(t.seconds, day)
		}
	case writtenAsClock(t.seconds):
		for i, value := range t.seconds {
			t.seconds[i] = secondsOfClock(value)
		}
		if !dated {
			unwrap(t.seconds, day)
		}
	default:
		t.unitOpen = !dated
	}
	return false
}

// writtenAsClock recognises hhmmss, in which no seconds or minutes reach 60.
func writtenAsClock(values []float64) bool {
	const convincing = 60 // distinct values; fewer could miss 60 to 99 by chance
	seen := map[float64]bool{}
	for _, value := range values {
		if !isClock(value) {
			return false
		}
		seen[math.Floor(value)] = true
	}
	return len(seen) > convincing && medianStep(values) < 20
}

// inTimeOrder visits the rows that have a time, from the oldest.
func inTimeOrder(seconds []float64, visit func(value *float64)) {
	backward := mostlyFalls(seconds)
	for i := range seconds {
		if backward {
			i = len(seconds) - 1 - i
		}
		if !math.IsNaN(seconds[i]) {
			visit(&seconds[i])
		}
	}
}

// unwrap adds a period, such as a day, wherever a clock runs back by more than a change for the winter would explain.
// A lone row that is out of place does not count.
func unwrap(seconds []float64, period float64) {
	clockChange := period / 12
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
		*value += days * period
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
