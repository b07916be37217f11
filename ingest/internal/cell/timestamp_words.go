// This file knows the words that a timestamp may hold: months, weekdays, zones, am and pm.

package cell

import (
	"strings"

	"github.com/drawbar-rail/drawbar/ingest/internal/heading"
	"github.com/drawbar-rail/drawbar/internal/charset"
)

const secondsPerHour = 3600

// monthStems are the beginnings of each month's names. In French, June and July differ only from the fourth letter.
var monthStems = [12]string{
	"jan ene янв", "feb fev фев", "mar mrz мар", "apr avr abr апр", "may mai маи мая", "jun juin июн",
	"jul juil июл", "aug aou ago авг", "sep set сен", "oct okt out окт", "nov ноя", "dec dez dic дек",
}

// weekdayStems are the beginnings of the weekdays' names. The "mar" of the French and Spanish Tuesday is left out,
// because it also begins March. isWeekday deals with it.
const weekdayStems = "mo tu we th fr sa su di mi do so lu me jeu ve jue vi seg ter qu sex пн вт ср чт пт сб вс"

// zoneHours gives the hours east of UTC for the abbreviation of a zone.
var zoneHours = map[string]int{
	"utc": 0, "gmt": 0, "wet": 0, "west": 1, "cet": 1, "mez": 1, "cest": 2, "mesz": 2, "eet": 2, "eest": 3,
	"msk": 3, "мск": 3, "brt": -3, "edt": -4, "est": -5, "cdt": -5, "mdt": -6, "mst": -7, "pdt": -7, "pst": -8,
	"awst": 8, "aest": 10, "aedt": 11,
}

// isWeekday reports whether the first word of a timestamp names a weekday, given the tokens that follow it.
func isWeekday(word string, rest []token) bool {
	key := wordKey(word)
	if strings.HasPrefix(key, "mar") {
		// It is Tuesday, and not March, if the month follows: "mar 4 feb 2025" or "mar 04/02/2025".
		return len(rest) > 2 && (rest[1].word != "" || rest[1].before == '/')
	}
	return startsWithAny(key, weekdayStems)
}

// startsWithAny reports whether a word begins with one of the stems, which are separated by spaces.
func startsWithAny(word, stems string) bool {
	for stem := range strings.FieldsSeq(stems) {
		if strings.HasPrefix(word, stem) {
			return true
		}
	}
	return false
}

// readWord applies a word to the timestamp, and reports whether the word is known. A month's name sets month, from 1.
func (t *Timestamp) readWord(word string, month *int) bool {
	key := wordKey(word)
	switch key {
	case "z":
		t.Zoned = true
		return true
	case "am", "a", "pm", "p":
		return t.applyHalfOfDay(key[0] == 'p')
	case "m", "s", "de", "г", "at", "um", "st", "nd", "rd", "th", "uhr": // these add nothing
		return true
	case "ist", "cst", "bst": // each names several zones, so the time is taken as written
		return true
	}
	if hours, known := zoneHours[key]; known && t.HasClock {
		t.Zoned = true
		t.Offset = hours * secondsPerHour
		return true
	}
	for i, stems := range monthStems {
		if startsWithAny(key, stems) {
			*month = i + 1
			return true
		}
	}
	return false
}

// applyHalfOfDay converts a time of the 12-hour clock, and reports whether am or pm makes sense with it.
func (t *Timestamp) applyHalfOfDay(pm bool) bool {
	const noon = 12 * secondsPerHour
	switch {
	case !t.HasClock:
		return false
	case t.Seconds >= noon+secondsPerHour: // already on the 24-hour clock
		return pm
	case t.Seconds >= noon:
		t.Seconds -= noon
	}
	if pm {
		t.Seconds += noon
	}
	return true
}

// cutChineseHalfOfDay takes out the Chinese word for am or pm, which stands before the time and not after it.
func cutChineseHalfOfDay(text string) (rest, half string) {
	for word, half := range map[string]string{"上午": "am", "下午": "pm"} {
		if before, after, found := strings.Cut(text, word); found {
			return before + " " + after, half
		}
	}
	return text, ""
}

// wordKey drops a word's case and accents. The commonest words take quicker ways, as every row may have one.
func wordKey(word string) string {
	switch {
	case word == "Z":
		return "z"
	case charset.IsASCII(word):
		return strings.ToLower(word)
	}
	return heading.Key(word)
}
