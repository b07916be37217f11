package cell

import (
	"math"
	"strconv"
	"strings"

	"golang.org/x/text/unicode/norm"
)

// Number is a number as a cell writes it.
type Number struct {
	// Value takes an ambiguous mark as decimal. If the mark stands between thousands, the number is 1000 times Value.
	Value float64
	Mark  Mark
	// Suffix is what follows the digits, such as a unit.
	Suffix string
}

// Mark is the point or comma in a number, which is evidence of its file's decimal mark.
type Mark uint8

// The marks. An ambiguous mark, as in 1,500, may be a decimal mark or stand between thousands.
const (
	NoMark Mark = iota
	DecimalPoint
	DecimalComma
	AmbiguousPoint
	AmbiguousComma
)

// Blank reports whether a cell says that there is no value.
func Blank(text string) bool {
	switch strings.ToLower(text) {
	// \n is the \N that database exports write for NULL, in lower case.
	case "", "null", "nan", "na", "n/a", "#n/a", "none", "nil", `\n`, "—", "–":
		return true
	}
	return strings.Trim(text, "-*?") == ""
}

// ParseNumber reads a number with either decimal mark. It also reads exponents, marks between thousands, full-width
// digits, and a minus sign written behind the number or as brackets.
func ParseNumber(text string) (Number, bool) {
	const maxBytes = 64 // a longer cell is text
	if text == "" || len(text) > maxBytes {
		return Number{}, false
	}
	if n, ok := parsePlainNumber(text); ok {
		return n, true
	}
	text = strings.ReplaceAll(norm.NFKC.String(text), "−", "-")
	text, sign := cutSign(text)
	end := digitsLength(text)
	exponent := exponentLength(text[end:])
	digits, mark, ok := withoutThousandsMarks(text[:end])
	value, err := strconv.ParseFloat(digits+text[end:end+exponent], 64)
	if exponent > 0 {
		mark = NoMark
	}
	suffix := strings.TrimSpace(text[end+exponent:])
	// A suffix that starts with a digit, a colon or punctuation such as / - + is no unit. The cell is then a date, a
	// time or a kilometre post.
	couldBeUnit := suffix == "" || suffix[0] > '9' && suffix[0] != ':' || suffix[0] == '%'
	return Number{Value: sign * value, Mark: mark, Suffix: suffix}, ok && err == nil && couldBeUnit
}

// parsePlainNumber is the fast path for what nearly all cells are: digits, with perhaps a sign and one mark.
func parsePlainNumber(text string) (Number, bool) {
	const maxDigits = 15 // a float64 holds these exactly, so the division below rounds as strconv.ParseFloat does
	digits, markAt, start := 0, -1, 0
	var whole uint64
	if text[0] == '-' || text[0] == '+' {
		start = 1
	}
	for i := start; i < len(text); i++ {
		switch c := text[i]; {
		case c >= '0' && c <= '9':
			whole = whole*10 + uint64(c-'0')
			digits++
		case (c == '.' || c == ',') && markAt < 0:
			markAt = i
		default:
			return Number{}, false
		}
	}
	if digits == 0 || digits > maxDigits {
		return Number{}, false
	}
	n := Number{Value: float64(whole)}
	if markAt >= 0 {
		n.Value /= math.Pow10(len(text) - markAt - 1)
		n.Mark = markOf(text[start:], markAt-start)
	}
	if text[0] == '-' {
		n.Value = -n.Value
	}
	return n, true
}

// markOf classifies the mark at an index of an unsigned number. The mark is ambiguous if it has one to three digits
// before it, with no leading zero, and exactly three after it.
func markOf(digits string, at int) Mark {
	mark := DecimalPoint
	if digits[at] == ',' {
		mark = DecimalComma
	}
	if at >= 1 && at <= 3 && digits[0] != '0' && len(digits)-at == len(",500") {
		// DecimalPoint becomes AmbiguousPoint, and DecimalComma becomes AmbiguousComma.
		mark += AmbiguousPoint - DecimalPoint
	}
	return mark
}

// cutSign removes the sign of "-5", "5-", "(5)" or "+5", and a spreadsheet's leading apostrophe. The sign is 1 or −1.
func cutSign(text string) (unsigned string, sign float64) {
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

// digitsLength is the length of the digits at the start of a text, with the marks between them.
func digitsLength(text string) (length int) {
	for i := 0; i < len(text) && (isDigit(text[i]) || strings.IndexByte(".,' ", text[i]) >= 0); i++ {
		if isDigit(text[i]) {
			length = i + 1
		}
	}
	return length
}

// exponentLength is the length of an exponent such as "e-3" at the start of a text, or zero.
func exponentLength(text string) int {
	if text == "" || text[0] != 'e' && text[0] != 'E' {
		return 0
	}
	unsigned := strings.TrimLeft(text[1:], "+-")
	if rest := strings.TrimLeft(unsigned, "0123456789"); len(rest) < len(unsigned) {
		return len(text) - len(rest)
	}
	return 0
}

// withoutThousandsMarks removes the marks between thousands, each of which must have three digits after it, and makes
// the decimal mark a point.
func withoutThousandsMarks(text string) (digits string, mark Mark, ok bool) {
	whole, fraction := text, ""
	last := strings.LastIndexAny(text, ".,")
	if last >= 0 && strings.Count(text, text[last:last+1]) == 1 {
		whole = text[:last]
		fraction = "." + text[last+1:]
		mark = markOf(text, last)
	}
	// The point, the comma, the apostrophe and the space all come before '0' in ASCII.
	groups := strings.FieldsFunc(whole, func(r rune) bool { return r < '0' })
	for i, group := range groups {
		indianGrouping := len(group) == 2 && i+1 < len(groups) && strings.Contains(whole, ",") // 12,34,567
		if i > 0 && len(group) != 3 && !indianGrouping {
			return "", NoMark, false
		}
	}
	return strings.Join(groups, "") + fraction, mark, text != ""
}
