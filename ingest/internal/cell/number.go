// Package cell reads numbers, kilometre posts, notches and dates as people and recorders write them.
package cell

import (
	"math"
	"strconv"
	"strings"

	"golang.org/x/text/unicode/norm"
)

// Mark is what a number shows of its file's decimal mark.
type Mark uint8

// The marks. An ambiguous number, such as 1,500, may have a decimal mark or a thousands mark.
const (
	NoMark Mark = iota
	DecimalPoint
	DecimalComma
	AmbiguousPoint
	AmbiguousComma
)

// Number is a number as written. An ambiguous mark is read as decimal: as a thousands mark it would give 1000 times Value.
type Number struct {
	Value float64
	Mark  Mark
	// Suffix is what follows the digits, such as a unit.
	Suffix string
}

// Blank reports whether a cell says that there is no value.
func Blank(text string) bool {
	switch strings.ToLower(text) {
	case "", "null", "nan", "na", "n/a", "#n/a", "none", "nil", `\n`, "—", "–":
		return true
	}
	return strings.Trim(text, "-*?") == ""
}

// plain is the fast path for what nearly all cells are: digits, with perhaps a sign and one mark.
func plain(text string) (Number, bool) {
	digits, mark, first := 0, -1, 0
	var whole uint64
	if text[0] == '-' || text[0] == '+' {
		first = 1
	}
	for i := first; i < len(text); i++ {
		switch c := text[i]; {
		case c >= '0' && c <= '9':
			whole, digits = whole*10+uint64(c-'0'), digits+1
		case (c == '.' || c == ',') && mark < 0:
			mark = i
		default:
			return Number{}, false
		}
	}
	if digits == 0 || digits > 15 { // beyond that the division below would not round as a parser does
		return Number{}, false
	}
	n := Number{Value: float64(whole)}
	if mark >= 0 {
		n.Value /= math.Pow10(len(text) - mark - 1)
		n.Mark = markOf(text[first:], mark-first)
	}
	if text[0] == '-' {
		n.Value = -n.Value
	}
	return n, true
}

// markOf classes the only mark in some digits.
func markOf(digits string, at int) Mark {
	mark := DecimalPoint
	if digits[at] == ',' {
		mark = DecimalComma
	}
	if at >= 1 && at <= 3 && digits[0] != '0' && len(digits)-at == 4 {
		mark += AmbiguousPoint - DecimalPoint
	}
	return mark
}

// ParseNumber also reads exponents, marks between thousands, wide digits, and a minus sign behind or as brackets.
func ParseNumber(text string) (Number, bool) {
	const longest = 64
	if text == "" || len(text) > longest {
		return Number{}, false
	}
	if n, ok := plain(text); ok {
		return n, true
	}
	text, sign := unsign(strings.ReplaceAll(norm.NFKC.String(text), "−", "-"))
	end := digitsEnd(text)
	exponent := exponentLength(text[end:])
	digits, mark, ok := ungroup(text[:end])
	value, err := strconv.ParseFloat(digits+text[end:end+exponent], 64)
	if exponent > 0 {
		mark = NoMark
	}
	suffix := strings.TrimSpace(text[end+exponent:])
	return Number{sign * value, mark, suffix}, ok && err == nil && (suffix == "" || suffix[0] > '9' && suffix[0] != ':' || suffix[0] == '%')
}

func unsign(text string) (string, float64) {
	switch n := len(text); {
	case n > 2 && text[0] == '(' && text[n-1] == ')':
		return text[1 : n-1], -1
	case n > 1 && text[0] == '-':
		return strings.TrimSpace(text[1:]), -1
	case n > 1 && text[n-1] == '-':
		return text[:n-1], -1
	}
	return strings.TrimLeft(text, "+'"), 1
}

func isDigit(c byte) bool { return c >= '0' && c <= '9' }

// digitsEnd is the length of the digits at the start of a text, with the marks between them.
func digitsEnd(text string) (end int) {
	for i := 0; i < len(text) && (isDigit(text[i]) || strings.IndexByte(".,' ", text[i]) >= 0); i++ {
		if isDigit(text[i]) {
			end = i + 1
		}
	}
	return end
}

func exponentLength(text string) int {
	if text == "" || text[0]|0x20 != 'e' {
		return 0
	}
	unsigned := strings.TrimLeft(text[1:], "+-")
	if rest := strings.TrimLeft(unsigned, "0123456789"); len(rest) < len(unsigned) {
		return len(text) - len(rest)
	}
	return 0
}

// ungroup removes the marks between thousands, each of which must have three digits after it, and makes the decimal mark a point.
func ungroup(text string) (digits string, mark Mark, ok bool) {
	whole, fraction := text, ""
	if last := strings.LastIndexAny(text, ".,"); last >= 0 && strings.Count(text, text[last:last+1]) == 1 {
		whole, fraction, mark = text[:last], "."+text[last+1:], markOf(text, last)
	}
	groups := strings.FieldsFunc(whole, func(r rune) bool { return r < '0' })
	for i, group := range groups {
		lakh := len(group) == 2 && i+1 < len(groups) && strings.Contains(whole, ",")
		if i > 0 && len(group) != 3 && !lakh {
			return "", NoMark, false
		}
	}
	return strings.Join(groups, "") + fraction, mark, text != ""
}
