package cell

import "math"

// parseISO reads only 2025-02-19T23:57:10, perhaps with a space for the T, a fraction and a zone.
// Most logs are written so, and this is several times as quick as parseAny, whose result it gives.
func parseISO(text string) (s Stamp, ok bool) {
	const whole = len("2025-02-19T23:57:10")
	if len(text) < whole || text[4] != '-' || text[7] != '-' || text[10] != 'T' && text[10] != ' ' || text[13] != ':' || text[16] != ':' {
		return s, false
	}
	ok = true
	number := func(digits string) (value int) {
		for i := range len(digits) {
			value, ok = 10*value+int(digits[i]-'0'), ok && isDigit(digits[i])
		}
		return value
	}
	year, minutes, seconds, rest := number(text[:4]), number(text[14:16]), number(text[17:19]), text[whole:]
	s.Date = Date{Parts: [3]int16{int16(year), int16(number(text[5:7])), int16(number(text[8:10]))}, Order: YearFirst, EarlyYear: year < 100}
	s.HasClock, s.Seconds = true, float64(3600*number(text[11:13])+60*minutes+seconds)
	if len(rest) > 1 && rest[0] == '.' {
		end := 2
		for end < min(len(rest), len(".123456789")) && isDigit(rest[end]) {
			end++
		}
		s.Seconds, s.Fraction, rest = s.Seconds+float64(number(rest[1:end]))/math.Pow10(end-1), true, rest[end:]
	}
	switch s.Zoned = rest != ""; {
	case len(rest) == len("+05:30") && (rest[0] == '+' || rest[0] == '-') && rest[3] == ':':
		s.readOffset([]field{{before: rest[0], digits: 2, value: number(rest[1:3])}, {before: ':', digits: 2, value: number(rest[4:])}})
	case rest != "" && rest != "Z":
		return s, false
	}
	return s, ok && year > 0 && minutes < 60 && seconds <= 60
}
