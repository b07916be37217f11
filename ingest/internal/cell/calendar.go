package cell

import "time"

// Date is a date as written, whose day and month may not yet be told apart. The zero Date means no date.
type Date struct {
	// Parts are the three numbers, from the left.
	Parts [3]int16
	// Order is set where the writing itself shows it, as in 2025-02-19 or 19 Feb 25.
	Order Order
	// Dotted says that points stand between the parts, which nearly everywhere means that the day is first.
	Dotted bool
	// Unmarked says that nothing stands between the parts, as in 250219. A year of two digits is then as likely to come
	// first as last.
	Unmarked bool
	// EarlyYear says that a year below 100 is written with four digits, and so must not be taken for 19xx or 20xx. A
	// clock that was never set may write the year 0001.
	EarlyYear bool
}

// Order is the order of a date's parts.
type Order string

// The orders. An empty Order is not known.
const (
	DayFirst   Order = "dmy"
	MonthFirst Order = "mdy"
	YearFirst  Order = "ymd"
)

// Midnight returns the start of the date in UTC, and reports whether the calendar has such a date.
// The parts are read in the given order, unless the date shows its own.
func (d Date) Midnight(order Order) (time.Time, bool) {
	if d.Order != "" {
		order = d.Order
	}
	day, month, year := int(d.Parts[0]), int(d.Parts[1]), int(d.Parts[2])
	switch order {
	case MonthFirst:
		day, month = month, day
	case YearFirst:
		day, year = year, day
	}
	if !d.EarlyYear {
		year = FullYear(year)
	}
	// time.Date turns 30 February into a day in March. So if the day or month has changed, the date does not exist.
	midnight := time.Date(year, time.Month(month), day, 0, 0, 0, 0, time.UTC)
	return midnight, midnight.Day() == day && int(midnight.Month()) == month
}

// FullYear puts a year of two digits between 1970 and 2069.
func FullYear(year int) int {
	switch {
	case year < 70:
		return year + 2000
	case year < 100:
		return year + 1900
	}
	return year
}

// SerialEpoch is day zero of a spreadsheet, which stores a date as a serial number of days.
func SerialEpoch(from1904 bool) time.Time {
	if from1904 {
		return time.Date(1904, time.January, 1, 0, 0, 0, 0, time.UTC)
	}
	// This is not 31 December, because Excel counts a 29 February 1900 that never was.
	return time.Date(1899, time.December, 30, 0, 0, 0, 0, time.UTC)
}

// IsSerial reports whether a number could be a spreadsheet's date.
func IsSerial(number float64) bool {
	const (
		earliest = 29000 // days; in 1979
		latest   = 70000 // days; in 2091
	)
	return number > earliest && number < latest
}
