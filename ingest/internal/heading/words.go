package heading

import (
	"strings"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/unicode/norm"
)

// Key is a text without its case, accents, spaces and punctuation.
func Key(text string) string { return fold(text, "") }

// words splits at punctuation and camel case, and drops case and accents.
func words(text string) []string { return strings.Fields(fold(text, " ")) }

// fold drops case and accents, and puts a gap in the place of punctuation and before each hump of camel case.
func fold(text, gap string) string {
	folded := make([]byte, 0, 64)
	var before rune
	for _, r := range norm.NFKD.String(text) {
		switch {
		case r >= 'a' && r <= 'z' || r >= 'а' && r <= 'я': // most of a vocabulary, spared the search of Unicode's tables
			folded = utf8.AppendRune(folded, r)
		case r >= utf8.RuneSelf && unicode.Is(unicode.Mn, r):
			continue
		case r == 'ß':
			folded = append(folded, "ss"...)
		case unicode.IsUpper(r) && unicode.IsLower(before):
			folded = utf8.AppendRune(append(folded, gap...), unicode.ToLower(r))
		case unicode.IsLetter(r) || unicode.IsDigit(r) || r == '%' || r == '‰':
			folded = utf8.AppendRune(folded, unicode.ToLower(r))
		default:
			folded = append(folded, gap...)
		}
		before = r
	}
	return string(folded)
}
