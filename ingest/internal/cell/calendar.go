package cell

import (
	"strings"
	"time"

	"github.com/drawbar-rail/drawbar/ingest/internal/heading"
	"github.com/drawbar-rail/drawbar/internal/charset"
)

// monthStems begin the months' names in the languages read. June and July differ only in their fourth letter in French.
var monthStems = [12]string{
	"jan ene янв", "feb fev фев", "mar mrz мар", "apr avr abr апр", "may mai маи мая", "jun juin июн",
	"jul juil июл", "aug aou ago авг", "sep set сен", "oct okt out окт", "nov ноя", "dec dez dic дек",
}

var zoneHours = map[string]int{
	"utc": 0, "gmt": 0, "wet": 0, "west": 1, "cet": 1, "mez": 1, "cest": 2, "mesz": 2, "eet": 2, "eest": 3, "msk": 3, "мск": 3, "brt": -3,
	"edt": -4, "est": -5, "cdt": -5, "mdt": -6, "mst": -7, "pdt": -7, "pst": -8, "awst": 8, "aest": 10, "aedt": 11,
}

// weekdayStems begin the days' names. No month's name begins with one, but for Tuesday's "mar".
const weekdayStems = "mo tu we th fr sa su di mi do so lu me jeu ve jue vi seg ter qu sex пн вт ср чт пт сб вс"

// isWeekday judges the first word of a stamp.
func isWeekday(word string, rest []field) bool {
	key := lower(word)
	if strings.HasPrefix(key, "mar") {
		return len(rest) > 2 && (rest[1].word != "" || rest[1].before == '/')
	}
	for stem := range strings.FieldsSeq(weekdayStems) {
		if strings.HasPrefix(key, stem) {
			return true
		}
	}
	return false
}

// readWord takes in a month's name, a half of the day, a zone, or a word that adds nothing.
func (s *Stamp) readWord(word string, month *int) bool {
	switch key := lower(word); key {
	case "z":
		s.Zoned = true
	case "am", "a", "pm", "p":
		if !s.HasClock || s.Seconds >= 13*3600 {
			return s.HasClock && key[0] == 'p'
		}
		if s.Seconds >= 12*3600 {
			s.Seconds -= 12 * 3600
		}
		if key[0] == 'p' {
			s.Seconds += 12 * 3600
		}
	case "m", "s", "de", "г", "at", "um", "st", "nd", "rd", "th", "uhr":
	case "ist", "cst", "bst": // each names several zones, so the time is taken as written
	default:
		if hours, known := zoneHours[key]; known && s.HasClock {
			s.Zoned, s.Offset = true, hours*3600
			return true
		}
		for i, stems := range monthStems {
			for stem := range strings.FieldsSeq(stems) {
				if strings.HasPrefix(key, stem) {
					*month = i + 1
					return true
				}
			}
		}
		return false
	}
	return true
}

func lower(word string) string {
	switch {
	case word == "Z":
		return "z"
	case charset.IsASCII(word):
		return strings.ToLower(word)
	}
	return heading.Key(word)
}

// Midnight gives the start of the date in UTC, read in an order unless it has its own. It reports whether there is such a date.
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

// SerialEpoch is day zero of a spreadsheet's dates.
func SerialEpoch(from1904 bool) time.Time {
	if from1904 {
		return time.Date(1904, time.January, 1, 0, 0, 0, 0, time.UTC)
	}
	return time.Date(1899, time.December, 30, 0, 0, 0, 0, time.UTC)
}

// IsSerial reports whether a number could be a spreadsheet's date, between about 1980 and 2090.
func IsSerial(number float64) bool { return number > 29000 && number < 70000 }
