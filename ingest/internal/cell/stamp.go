package cell

import (
	"math"
	"strings"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/unicode/norm"

	"github.com/drawbar-rail/drawbar/internal/charset"
)

// Order is the order of a date's parts.
type Order string

// The orders. An empty Order is not known.
const (
	DayFirst   Order = "dmy"
	MonthFirst Order = "mdy"
	YearFirst  Order = "ymd"
)

// Date is a date as written. The zero Date is none.
type Date struct {
	Parts [3]int16
	// Order is set where the writing itself settles it.
	Order Order
	// Dotted says that points stand between the parts, which nearly everywhere means that the day is first.
	Dotted bool
	// Unmarked says that nothing stands between the parts, so that a year of two digits is as likely first as last.
	Unmarked bool
	// EarlyYear says that a year below 100 is written with four digits, as a clock that was never set writes 0001.
	EarlyYear bool
}

// Stamp is a date, a time of day, or both.
type Stamp struct {
	Date     Date
	HasClock bool
	Seconds  float64 // from midnight
	// Short says that the clock has two parts. They were read as hours and minutes, unless the second has a fraction.
	Short, Fraction bool
	Zoned           bool
	Offset          int // seconds east of UTC
}

// field is a run of digits or of letters, with the mark that stands before it.
type field struct {
	before byte
	digits int
	value  int
	word   string
}

func scan(text string, fields []field) ([]field, bool) {
	var before byte
	for i := 0; i < len(text); {
		r, size := utf8.DecodeRuneInString(text[i:])
		f, start := field{before: before}, i
		switch {
		case isDigit(text[i]):
			for ; i < len(text) && isDigit(text[i]) && f.digits < 18; i++ {
				f.value, f.digits = f.value*10+int(text[i]-'0'), f.digits+1
			}
		case r == '年' || r == '月' || r == '日' || r == '秒':
			before, i = '/', i+size
			continue
		case r == '时' || r == '分':
			before, i = ':', i+size
			continue
		case unicode.IsLetter(r):
			for ; i < len(text) && unicode.IsLetter(r); r, size = utf8.DecodeRuneInString(text[i:]) {
				i += size
			}
			if f.word = text[start:i]; f.word == "T" {
				before = 'T'
				continue
			}
			if (f.word == "h" || f.word == "m") && start > 0 && isDigit(text[start-1]) && i < len(text) && isDigit(text[i]) {
				before = ':' // 23h57m10s
				continue
			}
		case r < utf8.RuneSelf && !strings.ContainsRune(" /-.:,_+'()", r):
			return nil, false
		default:
			if r == ' ' && before != 0 || r >= utf8.RuneSelf {
				r = ' ' // "57:10- 02/19": the dash is no sign
			}
			before, i = byte(r), i+size
			continue
		}
		if len(fields) == cap(fields) {
			return nil, false
		}
		fields, before = append(fields, f), 0
	}
	return fields, true
}

// ParseStamp reads a date, a time of day, or both in either order.
func ParseStamp(text string) (Stamp, bool) {
	if s, ok := parseISO(text); ok {
		return s, true
	}
	return parseAny(text)
}

func parseAny(text string) (Stamp, bool) {
	afternoon := ""
	if !charset.IsASCII(text) {
		text, afternoon = withoutHalfOfDay(norm.NFKC.String(text))
	}
	if strings.HasSuffix(text, "]") {
		text, _, _ = strings.Cut(text, "[") // the name of a zone, after its offset
	}
	var space [14]field
	fields, ok := scan(text, space[:0])
	if !ok || len(fields) == 0 {
		return Stamp{}, false
	}
	if n := fields[0].digits; n == 8 || n == 14 {
		fields = expandCompact(fields)
	}
	if len(fields) > 1 && fields[0].word != "" && isWeekday(fields[0].word, fields[1:]) {
		fields = fields[1:]
	}
	var s Stamp
	var date [3]field
	parts, month := 0, 0
	for i := 0; i < len(fields); i++ {
		f := fields[i]
		switch {
		case f.word != "":
			if !s.readWord(f.word, &month) {
				return Stamp{}, false
			}
		case !s.HasClock && startsClock(fields[i:], parts == 3 || parts == 2 && month > 0):
			used, ok := s.readClock(fields[i:])
			if i += used - 1; !ok {
				return Stamp{}, false
			}
		case s.HasClock && (f.before == '+' || f.before == '-') && (parts == 3 || parts == 2 && month > 0 || parts == 0 && len(fields)-i <= 2):
			i += s.readOffset(fields[i:]) - 1
		case parts < len(date) && f.digits <= 4:
			date[parts], parts = f, parts+1
		default:
			return Stamp{}, false
		}
	}
	if afternoon != "" && !s.readWord(afternoon, &month) {
		return Stamp{}, false
	}
	if parts == 0 && month == 0 {
		return s, s.HasClock
	}
	s.Date, ok = dateOf(date[:parts], month)
	return s, ok
}

// withoutHalfOfDay takes out the Chinese word for it, which stands before the clock.
func withoutHalfOfDay(text string) (rest, half string) {
	for word, half := range map[string]string{"上午": "am", "下午": "pm"} {
		if before, after, found := strings.Cut(text, word); found {
			return before + " " + after, half
		}
	}
	return text, ""
}

// startsClock allows points or dashes in place of colons only once the date is whole.
func startsClock(fields []field, afterDate bool) bool {
	if len(fields) < 2 || fields[0].digits > 3 || fields[1].digits == 0 {
		return false
	}
	mark := fields[1].before
	return mark == ':' || afterDate && len(fields) > 2 && fields[2].before == mark && (mark == '.' || mark == '-')
}

// expandCompact rewrites 20250219, 20250219235710 and 20250219T235710 with their marks.
func expandCompact(fields []field) []field {
	day, clock, rest := fields[0].value, -1, fields[1:]
	if fields[0].digits == 14 {
		day, clock = day/1e6, day%1e6
	} else if len(rest) > 0 && rest[0].digits == 6 {
		clock, rest = rest[0].value, rest[1:]
	}
	expanded := []field{{digits: 4, value: day / 1e4}, {'-', 2, day / 100 % 100, ""}, {'-', 2, day % 100, ""}}
	if clock >= 0 {
		expanded = append(expanded, field{' ', 2, clock / 1e4, ""}, field{':', 2, clock / 100 % 100, ""}, field{':', 2, clock % 100, ""})
	}
	return append(expanded, rest...)
}

// readClock reads h:mm, m:ss.f, and h:mm:ss with a fraction after a point, a comma or a third colon.
func (s *Stamp) readClock(fields []field) (used int, ok bool) {
	follows := func(i int, marks string) bool {
		return len(fields) > i && fields[i].digits > 0 && strings.IndexByte(marks, fields[i].before) >= 0
	}
	s.HasClock, s.Seconds, used, ok = true, float64(fields[0].value*60+fields[1].value), 2, fields[1].value < 60
	switch {
	case len(fields) > 2 && fields[2].digits > 0 && fields[2].before == fields[1].before:
		s.Seconds, used, ok = s.Seconds*60+float64(fields[2].value), 3, ok && fields[2].value <= 60
	case follows(2, ".,"):
		s.Short = true
	default:
		s.Seconds, s.Short = s.Seconds*60, true
		return used, ok
	}
	if follows(used, ".,:") {
		s.Seconds, s.Fraction, used = s.Seconds+float64(fields[used].value)/math.Pow10(fields[used].digits), true, used+1
	}
	return used, ok
}

func (s *Stamp) readOffset(fields []field) (used int) {
	hours, minutes, used := fields[0].value, 0, 1
	if fields[0].digits > 2 {
		hours, minutes = hours/100, hours%100
	} else if len(fields) > 1 && fields[1].before == ':' {
		minutes, used = fields[1].value, 2
	}
	if s.Zoned, s.Offset = true, hours%24*3600+minutes%60*60; fields[0].before == '-' {
		s.Offset = -s.Offset
	}
	return used
}

func isEarlyYear(f field) bool { return f.digits == 4 && f.value > 0 && f.value < 100 }

func dateOf(parts []field, namedMonth int) (Date, bool) {
	if namedMonth > 0 && len(parts) == 2 {
		day, year := parts[0], parts[1]
		if day.digits == 4 {
			day, year = year, day
		}
		return Date{Parts: [3]int16{int16(day.value), int16(namedMonth), int16(year.value)}, Order: DayFirst, EarlyYear: isEarlyYear(year)}, true
	}
	if namedMonth > 0 || len(parts) != 3 || parts[1].digits > 2 || parts[0].digits == 3 || parts[2].digits == 3 {
		return Date{}, false
	}
	d := Date{Parts: [3]int16{int16(parts[0].value), int16(parts[1].value), int16(parts[2].value)}}
	if parts[0].digits == 4 {
		d.Order = YearFirst
	}
	d.EarlyYear = isEarlyYear(parts[0]) || isEarlyYear(parts[2])
	d.Dotted = parts[1].before == '.'
	return d, d.Parts != [3]int16{}
}
