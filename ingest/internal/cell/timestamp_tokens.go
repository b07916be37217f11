package cell

import (
	"strings"
	"unicode"
	"unicode/utf8"
)

// token is a number or a word in a timestamp.
type token struct {
	before byte // the punctuation before the token, or zero
	digits int  // zero for a word
	value  int
	word   string
}

// tokenize appends a timestamp's tokens to a slice. It fails at a character that no timestamp has, or once the
// slice's capacity is used up.
func tokenize(text string, tokens []token) ([]token, bool) {
	const maxDigits = 18 // as many as an int64 always holds
	var before byte
	for i := 0; i < len(text); {
		r, size := utf8.DecodeRuneInString(text[i:])
		next := token{before: before}
		start := i
		switch {
		case isDigit(text[i]):
			for ; i < len(text) && isDigit(text[i]) && next.digits < maxDigits; i++ {
				next.value = next.value*10 + int(text[i]-'0')
				next.digits++
			}
		case r == '年' || r == '月' || r == '日' || r == '秒': // year, month, day, second
			before = '/'
			i += size
			continue
		case r == '时' || r == '分': // hour, minute
			before = ':'
			i += size
			continue
		case unicode.IsLetter(r):
			for i < len(text) && unicode.IsLetter(r) {
				i += size
				r, size = utf8.DecodeRuneInString(text[i:])
			}
			next.word = text[start:i]
			if next.word == "T" {
				before = 'T'
				continue
			}
			betweenDigits := start > 0 && isDigit(text[start-1]) && i < len(text) && isDigit(text[i])
			if betweenDigits && (next.word == "h" || next.word == "m") {
				before = ':' // 23h57m10s
				continue
			}
		case r < utf8.RuneSelf && !strings.ContainsRune(" /-.:,_+'()", r):
			return nil, false
		default:
			// Of several punctuation characters in a row only the last is kept, so that the dash in "57:10- 02/19" is
			// not taken for the sign of a zone's offset.
			before = ' '
			if r < utf8.RuneSelf {
				before = byte(r)
			}
			i += size
			continue
		}
		if len(tokens) == cap(tokens) {
			return nil, false
		}
		tokens = append(tokens, next)
		before = 0
	}
	return tokens, true
}

// expandCompact splits the tokens of 20250219, 20250219235710 or 20250219T235710 into those of 2025-02-19 23:57:10.
func expandCompact(tokens []token) []token {
	yyyymmdd, hhmmss := tokens[0].value, -1
	rest := tokens[1:]
	if tokens[0].digits == len("yyyymmddhhmmss") {
		yyyymmdd, hhmmss = yyyymmdd/1e6, yyyymmdd%1e6
	} else if len(rest) > 0 && rest[0].digits == len("hhmmss") {
		hhmmss = rest[0].value
		rest = rest[1:]
	}
	expanded := []token{
		{digits: 4, value: yyyymmdd / 1e4},
		{before: '-', digits: 2, value: yyyymmdd / 100 % 100},
		{before: '-', digits: 2, value: yyyymmdd % 100},
	}
	if hhmmss >= 0 {
		expanded = append(expanded,
			token{before: ' ', digits: 2, value: hhmmss / 1e4},
			token{before: ':', digits: 2, value: hhmmss / 100 % 100},
			token{before: ':', digits: 2, value: hhmmss % 100})
	}
	return append(expanded, rest...)
}
