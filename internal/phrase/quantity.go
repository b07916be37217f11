package phrase

import (
	"math"
	"strconv"
	"strings"
)

// Quantity is a value in a metric unit, with the way to write it. Make one with a method of [Unit].
// Quantities are stored with a trip's result, so the JSON keys and the notations' names must not change.
type Quantity struct {
	Value    float64  `json:"value"`
	Unit     Unit     `json:"unit"`
	Notation notation `json:"notation,omitempty"`
	// Digits is the number of decimals in the notation "fixed", and of significant digits in "significant".
	Digits int `json:"digits,omitempty"`
	// Bare leaves the unit's name out.
	Bare bool `json:"bare,omitempty"`
}

// notation is how a value is written. The zero value is as by [Number].
type notation string

const (
	fixed       notation = "fixed"
	significant notation = "significant"
)

// Number gives a quantity that is written as by [Number]: "12.5 kN", "1,779 kN".
func (u Unit) Number(value float64) Quantity { return Quantity{Value: value, Unit: u} }

// Fixed gives a quantity that is written with a number of decimals, as by the verb %.2f.
func (u Unit) Fixed(value float64, decimals int) Quantity {
	return Quantity{Value: value, Unit: u, Notation: fixed, Digits: decimals}
}

// Significant gives a quantity that is written with at most a number of digits, as by the verb %.4g.
func (u Unit) Significant(value float64, digits int) Quantity {
	return Quantity{Value: value, Unit: u, Notation: significant, Digits: digits}
}

// Exact gives a quantity that is written with every digit that it has, as by the verb %g. It suits a setting.
func (u Unit) Exact(value float64) Quantity {
	const asManyAsNeeded = -1 // strconv's convention
	return u.Significant(value, asManyAsNeeded)
}

// WithoutUnit gives the quantity as a figure alone, for a range that names its unit once: "km 10.0 to 10.8".
func (q Quantity) WithoutUnit() Quantity {
	q.Bare = true
	return q
}

// String writes the quantity in metric units.
func (q Quantity) String() string { return q.In(Metric) }

// In writes the quantity in a system of units.
func (q Quantity) In(system System) string {
	figure := q.figure(system)
	switch {
	case q.Bare || q.Unit == "":
		return figure
	case q.Unit == Post: // a kilometre post has its unit first: "km 16.1"
		return q.Unit.Name(system) + " " + figure
	}
	return figure + " " + q.Unit.Name(system)
}

// figure writes the value without its unit.
func (q Quantity) figure(system System) string {
	value := q.Unit.Convert(q.Value, system)
	converted := value != q.Value
	switch {
	case converted && q.Notation == fixed && q.Digits == 0:
		// Below this, a whole number would be too coarse: 5 km/h is 3.1 mph, and not 3.
		const leastWhole = 10
		if math.Abs(value) >= leastWhole {
			return Whole(value)
		}
		return shortNumber(value)
	case converted && q.Notation == significant:
		// A round metric value has endless digits once it is converted.
		return shortNumber(value)
	case q.Notation == fixed:
		return strconv.FormatFloat(value, 'f', q.Digits, 64)
	case q.Notation == significant:
		return strconv.FormatFloat(value, 'g', q.Digits, 64)
	}
	return Number(value)
}

// shortNumber is like [Number], but writes "3" for "3.0".
func shortNumber(x float64) string { return strings.TrimSuffix(Number(x), ".0") }
