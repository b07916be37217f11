package cell

import (
	"math"
	"strings"

	"golang.org/x/text/unicode/norm"

	"github.com/drawbar-rail/drawbar/internal/charset"
)

// Timestamp is a date, a time of day, or both, as a cell writes them.
type Timestamp struct {
	Date Date
	// HasClock says that there is a time of day. Seconds is that time, from midnight.
	HasClock bool
	Seconds  float64
	// TwoParts says that the time is written as 23:57, which was read as hours and minutes. With a fraction, as in
	// 23:57.1, it was read as minutes and seconds.
	TwoParts bool
	// Fraction says that the time has a fraction of a second.
	Fraction bool
	// Zoned says that a zone is stated. Offset is that zone's seconds east of UTC.
	Zoned  bool
	Offset int
}

// ParseTimestamp reads a date, a time of day, or both in either order.
func ParseTimestamp(text string) (Timestamp, bool) {
	if t, ok := parseISO(text); ok {
		return t, true
	}
	return parseAny(text)
}

// parseAny is the general way to read a timestamp: token by token.
func parseAny(text string) (Timestamp, bool) {
	const maxTokens = 14 // enough for a weekday, a date, a time with its fraction, and a zone
	halfOfDay := ""
	if !charset.IsASCII(text) {
		text, halfOfDay = cutChineseHalfOfDay(norm.NFKC.String(text))
	}
	if strings.HasSuffix(text, "]") {
		text, _, _ = strings.Cut(text, "[") // the name of a zone after its offset, as in +01:00[Europe/Berlin]
	}
	var buffer [maxTokens]token
	tokens, ok := tokenize(text, buffer[:0])
	if !ok || len(tokens) == 0 {
		return Timestamp{}, false
	}
	if digits := tokens[0].digits; digits == len("yyyymmdd") || digits == len("yyyymmddhhmmss") {
		tokens = expandCompact(tokens)
	}
	if len(tokens) > 1 && tokens[0].word != "" && isWeekday(tokens[0].word, tokens[1:]) {
		tokens = tokens[1:]
	}

	var t Timestamp
	var date [3]token
	dateParts, namedMonth := 0, 0
	for len(tokens) > 0 {
		next := tokens[0]
		dateIsWhole := dateParts == 3 || dateParts == 2 && namedMonth > 0
		signed := next.before == '+' || next.before == '-'
		used := 1
		switch {
		case next.word != "":
			ok = t.readWord(next.word, &namedMonth)
		case !t.HasClock && startsClock(tokens, dateIsWhole):
			used, ok = t.readClock(tokens)
		// A signed number after the time is the zone's offset, unless its dash could belong to the date.
		case t.HasClock && signed && (dateIsWhole || dateParts == 0 && len(tokens) <= 2):
			used = t.readOffset(tokens)
		case dateParts < len(date) && next.digits <= len("yyyy"):
			date[dateParts] = next
			dateParts++
		default:
			ok = false
		}
		if !ok {
			return Timestamp{}, false
		}
		tokens = tokens[used:]
	}
	if halfOfDay != "" && !t.readWord(halfOfDay, &namedMonth) {
		return Timestamp{}, false
	}
	if dateParts == 0 && namedMonth == 0 {
		return t, t.HasClock
	}
	t.Date, ok = dateOf(date[:dateParts], namedMonth)
	return t, ok
}

// startsClock reports whether the tokens begin with a time of day. Points or dashes may stand in place of its colons
// only after a whole date, since 10.11.12 would otherwise be the date.
func startsClock(tokens []token, afterDate bool) bool {
	const maxHourDigits = 3 // an elapsed time may pass 99 hours
	if len(tokens) < 2 || tokens[0].digits > maxHourDigits || tokens[1].digits == 0 {
		return false
	}
	mark := tokens[1].before
	return mark == ':' || afterDate && len(tokens) > 2 && tokens[2].before == mark && (mark == '.' || mark == '-')
}

// readClock reads h:mm, m:ss.f, or h:mm:ss with perhaps a fraction after a point, a comma or a third colon.
// It returns the number of tokens that it used.
func (t *Timestamp) readClock(tokens []token) (used int, ok bool) {
	isNumberAfter := func(i int, marks string) bool {
		return len(tokens) > i && tokens[i].digits > 0 && strings.IndexByte(marks, tokens[i].before) >= 0
	}
	t.HasClock = true
	// This is right for m:ss. If the first part proves to be hours, it is multiplied by 60 below.
	t.Seconds = float64(tokens[0].value*60 + tokens[1].value)
	used = 2
	ok = tokens[1].value < 60
	switch {
	case len(tokens) > 2 && tokens[2].digits > 0 && tokens[2].before == tokens[1].before: // h:mm:ss
		t.Seconds = t.Seconds*60 + float64(tokens[2].value)
		used = 3
		ok = ok && tokens[2].value <= 60 // 60 is a leap second
	case isNumberAfter(2, ".,"): // m:ss.f
		t.TwoParts = true
	default: // h:mm
		t.Seconds *= 60
		t.TwoParts = true
		return used, ok
	}
	if isNumberAfter(used, ".,:") {
		t.Seconds += float64(tokens[used].value) / math.Pow10(tokens[used].digits)
		t.Fraction = true
		used++
	}
	return used, ok
}

// readOffset reads a zone such as +05, +0530 or +05:30, and returns the number of tokens that it used.
func (t *Timestamp) readOffset(tokens []token) (used int) {
	hours, minutes := tokens[0].value, 0
	used = 1
	if tokens[0].digits > 2 {
		hours, minutes = hours/100, hours%100
	} else if len(tokens) > 1 && tokens[1].before == ':' {
		minutes = tokens[1].value
		used = 2
	}
	t.Zoned = true
	t.Offset = hours%24*secondsPerHour + minutes%60*60
	if tokens[0].before == '-' {
		t.Offset = -t.Offset
	}
	return used
}

// dateOf makes a date of three numbers, or of two numbers and a month that was given by name. namedMonth is that month,
// from 1, or zero if no month was named.
func dateOf(parts []token, namedMonth int) (Date, bool) {
	if namedMonth > 0 && len(parts) == 2 {
		day, year := parts[0], parts[1]
		if day.digits == len("yyyy") {
			day, year = year, day
		}
		return Date{
			Parts:     [3]int16{int16(day.value), int16(namedMonth), int16(year.value)},
			Order:     DayFirst,
			EarlyYear: isEarlyYear(year),
		}, true
	}
	// The middle part is never the year, and no part of a date has three digits.
	if namedMonth > 0 || len(parts) != 3 || parts[1].digits > 2 || parts[0].digits == 3 || parts[2].digits == 3 {
		return Date{}, false
	}
	date := Date{
		Parts:     [3]int16{int16(parts[0].value), int16(parts[1].value), int16(parts[2].value)},
		Dotted:    parts[1].before == '.',
		EarlyYear: isEarlyYear(parts[0]) || isEarlyYear(parts[2]),
	}
	if parts[0].digits == len("yyyy") {
		date.Order = YearFirst
	}
	return date, date.Parts != [3]int16{}
}

// isEarlyYear reports whether a token is a year from 0001 to 0099.
func isEarlyYear(part token) bool {
	return part.digits == len("yyyy") && part.value > 0 && part.value < 100
}
