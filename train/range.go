package train

import (
	"errors"
	"math"
	"strconv"
	"strings"
)

// Range holds the values that a quantity can have on a real railway, in the unit in which files give it.
type Range struct {
	Least, Most float64
	// Unit is written as in the manual, such as "kN". It decides which wrong units a message suggests.
	Unit string
	// OrZero also allows zero, which lies below Least.
	OrZero bool
	// EitherSign applies the range to a value's absolute size.
	EitherSign bool
}

// Holds reports whether a value, in the range's unit, is within it. NaN never is.
func (r Range) Holds(value float64) bool {
	const rounding = 1e-9 // a bound that was converted to SI and back must still hold
	if r.EitherSign {
		value = math.Abs(value)
	}
	if r.OrZero && value == 0 {
		return true
	}
	return value >= r.Least-rounding*math.Abs(r.Least) && value <= r.Most+rounding*math.Abs(r.Most)
}

// String gives the range in words, such as "from 1 to 500 km/h".
func (r Range) String() string {
	words := "from " + groupedNumber(r.Least) + " to " + groupedNumber(r.Most)
	if r.Unit != "" && !units[r.Unit].dimensionless {
		words += " " + r.Unit
	}
	if r.OrZero {
		words = "0, or " + words
	}
	if r.EitherSign {
		words += ", with either sign"
	}
	return words
}

// Check refuses a value outside the range, and asks whether it is in another unit, where that is likely.
func (r Range) Check(name string, value float64) error {
	if r.Holds(value) {
		return nil
	}
	return errors.New(name + " is " + plainNumber(value) + "; it must be " + r.String() + r.Hint(value))
}

// Hint returns text to append to an error's message, such as "; is it in kg rather than t?".
// It is empty unless a usual mistake of unit or sign would explain why the value is outside the range.
func (r Range) Hint(value float64) string {
	if wrongUnit := r.likelyWrongUnit(value); wrongUnit != "" {
		return "; is it " + wrongUnit + "?"
	}
	if value < 0 && r.Unit == "kN" && r.Holds(-value) {
		return "; forces are given as positive numbers, for a brake too"
	}
	return ""
}

// likelyWrongUnit names the likeliest units in which a value outside the range would be inside it,
// as in "in kg rather than t". It returns "" if there is none.
func (r Range) likelyWrongUnit(value float64) string {
	const mostNamed = 2
	if r.Holds(value) || value == 0 {
		return ""
	}
	var names []string
	for _, mistake := range units[r.Unit].mistakes {
		if len(names) < mostNamed && r.Holds(mistake.convert(value)) {
			names = append(names, mistake.name)
		}
	}
	switch {
	case names == nil:
		return ""
	case units[r.Unit].dimensionless:
		return strings.Join(names, " or ") + " rather than a " + r.Unit
	}
	return "in " + strings.Join(names, " or ") + " rather than " + r.Unit
}

// fromSI converts a value in SI units to the range's unit.
func (r Range) fromSI(value float64) float64 {
	if si := units[r.Unit].si; si != 0 {
		return value / si
	}
	return value
}

// plainNumber keeps ten digits, which hides the last bits of a conversion of units.
func plainNumber(x float64) string { return strconv.FormatFloat(x, 'g', 10, 64) }

// groupedNumber writes a whole number with commas between its thousands, as in "10,000".
func groupedNumber(x float64) string {
	if x != math.Trunc(x) {
		return plainNumber(x)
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
