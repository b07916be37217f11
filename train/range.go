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
	// Unit is written as in the manual, such as "kN". It decides which slips of unit a message suggests.
	Unit string
	// OrZero also allows zero, which lies below Least.
	OrZero bool
	// EitherSign applies the range to a value's size.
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
	if r.Unit != "" && !units[r.Unit].pure {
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

// Check refuses a value outside the range, and names the likely slip of unit.
func (r Range) Check(name string, value float64) error {
	if r.Holds(value) {
		return nil
	}
	return errors.New(name + " is " + plainNumber(value) + "; it must be " + r.String() + r.Hint(value))
}

// Hint ends a message with a question such as "; is it in kg rather than t?".
// It is empty unless a usual slip of unit or sign would bring the value into the range.
func (r Range) Hint(value float64) string {
	if slip := r.slip(value); slip != "" {
		return "; is it " + slip + "?"
	}
	if value < 0 && r.Unit == "kN" && r.Holds(-value) {
		return "; forces are given as positive numbers, for a brake too"
	}
	return ""
}

// slip names the likeliest units in which a value outside the range would be inside it, as in "in kg rather than t".
func (r Range) slip(value float64) string {
	const mostNamed = 2
	if r.Holds(value) || value == 0 {
		return ""
	}
	var names []string
	for _, slip := range units[r.Unit].slips {
		if len(names) < mostNamed && r.Holds(slip.convert(value)) {
			names = append(names, slip.name)
		}
	}
	switch {
	case names == nil:
		return ""
	case units[r.Unit].pure:
		return strings.Join(names, " or ") + " rather than a " + r.Unit
	}
	return "in " + strings.Join(names, " or ") + " rather than " + r.Unit
}

// fromSI converts a value of the model to the range's unit.
func (r Range) fromSI(value float64) float64 {
	if si := units[r.Unit].si; si != 0 {
		return value / si
	}
	return value
}

// plainNumber keeps ten digits, which hides the last bits of a conversion of units.
func plainNumber(x float64) string { return strconv.FormatFloat(x, 'g', 10, 64) }

// groupedNumber marks the thousands of a whole number.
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

// unit is one in which files give a quantity.
type unit struct {
	// si is its size in the model's unit. Zero stands for one.
	si float64
	// pure marks a plain number, whose kind is not written after it.
	pure bool
	// slips are the units that people give in its place, the likeliest first.
	slips []unitSlip
}

type unitSlip struct {
	name string
	// convert takes a value in the mistaken unit to the right one.
	convert func(float64) float64
}

func times(name string, factor float64) unitSlip {
	return unitSlip{name, func(x float64) float64 { return x * factor }}
}

var units = map[string]unit{
	"t":  {si: Tonne, slips: []unitSlip{times("kg", 1e-3), times("lb", Pound/Tonne)}},
	"m":  {slips: []unitSlip{times("mm", Millimetre), times("km", Kilometre)}},
	"mm": {si: Millimetre, slips: []unitSlip{times("m", 1e3)}},
	"km": {si: Kilometre, slips: []unitSlip{times("m", 1e-3)}},
	"kN": {si: Kilonewton, slips: []unitSlip{times("N", 1e-3), times("kgf", Gravity/Kilonewton), times("MN", 1e3)}},
	"kW": {si: Kilowatt, slips: []unitSlip{times("W", 1e-3), times("MW", 1e3)}},
	"V":  {slips: []unitSlip{times("kV", 1e3)}},
	"s":  {slips: []unitSlip{times("ms", 1e-3)}},
	"kPa": {si: Kilopascal, slips: []unitSlip{
		times("bar", 100), times("psi", 6.894757), times("Pa", 1e-3), times("MPa", 1e3),
	}},
	"min":     {si: 60, slips: []unitSlip{times("s", 1.0/60)}},
	"km/h":    {si: KMH},
	"m/s":     {slips: []unitSlip{times("km/h", KMH)}},
	"m/s²":    {slips: []unitSlip{times("cm/s²", 0.01)}},
	"kN/mm":   {si: Kilonewton / Millimetre, slips: []unitSlip{times("kN/m", 1e-3), times("N/m", 1e-6)}},
	"N·m/t":   {si: 1 / Tonne},
	"kgf/t":   {si: Permille, slips: []unitSlip{times("N/t", 1/Gravity)}},
	"l/h":     {si: DieselEnergy / 3600},
	"kg":      {slips: []unitSlip{times("g", 1e-3)}},
	"degrees": {si: math.Pi / 180},
	"°C": {slips: []unitSlip{
		{"K", func(kelvin float64) float64 { return kelvin - Freezing }},
		{"°F", func(fahrenheit float64) float64 { return (fahrenheit - 32) / 1.8 }},
	}},
	"per mille": {si: Permille, slips: []unitSlip{
		{"the form 1 in N", func(n float64) float64 { return 1000 / n }},
	}},
	"per cent": {slips: []unitSlip{times("shares of 1", 100)}},
	"share":    {pure: true, slips: []unitSlip{times("in per cent", 0.01)}},
	"factor": {pure: true, slips: []unitSlip{
		times("in per cent", 0.01),
		{"the share to add", func(share float64) float64 { return 1 + share }},
		{"the per cent to add", func(percent float64) float64 { return 1 + percent/100 }},
	}},
}
