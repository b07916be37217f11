package heading

import (
	"strings"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/unicode/norm"
)

// Key returns the form in which texts are compared: without case, accents, spaces and punctuation.
// "Speed (km/h)" becomes "speedkmh".
func Key(text string) string { return normalize(text, "") }

// words splits a text at punctuation and camel case, and drops case and accents.
func words(text string) []string { return strings.Fields(normalize(text, " ")) }

// normalize drops case and accents. It writes the separator in the place of punctuation, and where a capital follows
// a small letter.
func normalize(text, separator string) string {
	result := make([]byte, 0, 64)
	var previous rune
	for _, r := range norm.NFKD.String(text) {
		switch {
		case r >= 'a' && r <= 'z' || r >= 'а' && r <= 'я': // most letters, which need no search of Unicode's tables
			result = utf8.AppendRune(result, r)
		case r >= utf8.RuneSelf && unicode.Is(unicode.Mn, r): // an accent, which NFKD has split from its letter
			continue
		case r == 'ß':
			result = append(result, "ss"...)
		case unicode.IsUpper(r) && unicode.IsLower(previous):
			result = append(result, separator...)
			result = utf8.AppendRune(result, unicode.ToLower(r))
		case unicode.IsLetter(r) || unicode.IsDigit(r) || r == '%' || r == '‰':
			result = utf8.AppendRune(result, unicode.ToLower(r))
		default:
			result = append(result, separator...)
		}
		previous = r
	}
	return string(result)
}
