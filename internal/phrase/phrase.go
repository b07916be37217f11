// Package phrase writes figures for people, the same way in the terminal, on the pages and in stored advice.
package phrase

import (
	"fmt"
	"math"
	"strconv"
	"unicode"
	"unicode/utf8"

	"github.com/drawbar-rail/drawbar/internal/rounded"
)

// Number marks the thousands, and gives a decimal only to a figure under 100.
func Number(x float64) string {
	if math.Abs(x) < 99.95 {
		return strconv.FormatFloat(rounded.To(x, 1), 'f', 1, 64)
	}
	digits := strconv.FormatFloat(math.Abs(x), 'f', 0, 64)
	for i := len(digits) - 3; i > 0; i -= 3 {
		digits = digits[:i] + "," + digits[i:]
	}
	if x < 0 {
		return "-" + digits
	}
	return digits
}

// Whole is Number with no decimal.
func Whole(x float64) string {
	if math.Abs(x) >= 100 {
		return Number(x)
	}
	return strconv.Itoa(int(math.RoundToEven(x)))
}

// Percent writes a share that may not exist.
func Percent(share *float64) string {
	if share == nil {
		return "–"
	}
	return Number(*share) + " %"
}

// Clock writes seconds, from zero up, as h:mm:ss.
func Clock(seconds float64) string {
	whole := int(math.Round(seconds))
	return fmt.Sprintf("%d:%02d:%02d", whole/3600, whole/60%60, whole%60)
}

// Count puts a number before a noun whose plural ends in s.
func Count(n int, noun string) string {
	if n == 1 {
		return "1 " + noun
	}
	return fmt.Sprintf("%d %ss", n, noun)
}

// Capital starts a text with a capital letter.
func Capital(text string) string {
	first, size := utf8.DecodeRuneInString(text)
	if first == utf8.RuneError {
		return text
	}
	return string(unicode.ToUpper(first)) + text[size:]
}
