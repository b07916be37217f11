package train

import "math"

// unit is a unit in which files give a quantity, with the units that people use in its place by mistake.
type unit struct {
	// si is the unit's size in SI units. It is left at zero where a value needs no conversion.
	si float64
	// dimensionless marks a kind of plain number, such as a share, whose name is not written after a value.
	dimensionless bool
	// mistakes are listed with the likeliest first.
	mistakes []wrongUnit
}

// wrongUnit is a unit that a value may have been given in by mistake.
type wrongUnit struct {
	// name completes a question: "is it in kg rather than t?" for the name "kg". If the right unit is dimensionless,
	// the question has no "in" of its own: "is it in per cent rather than a share?" for the name "in per cent".
	name string
	// convert takes a value in the wrong unit to the right one.
	convert func(float64) float64
}

// scaled returns a wrong unit whose values are multiplied by a factor to give the right unit, as 1e-3 takes kg to t.
func scaled(name string, factor float64) wrongUnit {
	return wrongUnit{name: name, convert: func(x float64) float64 { return x * factor }}
}

const degree = math.Pi / 180 // rad

// units is keyed by [Range.Unit]. A unit that is not here is an SI unit with no usual mistake.
var units = map[string]unit{
	"t":  {si: Tonne, mistakes: []wrongUnit{scaled("kg", 1e-3), scaled("lb", Pound/Tonne)}},
	"m":  {mistakes: []wrongUnit{scaled("mm", Millimetre), scaled("km", Kilometre)}},
	"mm": {si: Millimetre, mistakes: []wrongUnit{scaled("m", 1e3)}},
	"km": {si: Kilometre, mistakes: []wrongUnit{scaled("m", 1e-3)}},
	"kN": {si: Kilonewton, mistakes: []wrongUnit{
		scaled("N", 1e-3), scaled("kgf", Gravity/Kilonewton), scaled("MN", 1e3),
	}},
	"kW": {si: Kilowatt, mistakes: []wrongUnit{scaled("W", 1e-3), scaled("MW", 1e3)}},
	"V":  {mistakes: []wrongUnit{scaled("kV", 1e3)}},
	"s":  {mistakes: []wrongUnit{scaled("ms", 1e-3)}},
	"kPa": {si: Kilopascal, mistakes: []wrongUnit{
		scaled("bar", 100), scaled("psi", 6.894757), scaled("Pa", 1e-3), scaled("MPa", 1e3),
	}},
	"min":   {si: minute, mistakes: []wrongUnit{scaled("s", 1.0/minute)}},
	"km/h":  {si: KMH},
	"m/s":   {mistakes: []wrongUnit{scaled("km/h", KMH)}},
	"m/s²":  {mistakes: []wrongUnit{scaled("cm/s²", 0.01)}},
	"kN/mm": {si: Kilonewton / Millimetre, mistakes: []wrongUnit{scaled("kN/m", 1e-3), scaled("N/m", 1e-6)}},
	"N·m/t": {si: 1 / Tonne},
	// A resistance of 1 kgf for each tonne is a thousandth of the weight, and the model keeps it as a share of weight.
	"kgf/t":   {si: Permille, mistakes: []wrongUnit{scaled("N/t", 1/Gravity)}},
	"l/h":     {si: DieselEnergy / hour}, // the model keeps a rate of fuel as its heat, in watts
	"kg":      {mistakes: []wrongUnit{scaled("g", 1e-3)}},
	"degrees": {si: degree},
	"°C": {mistakes: []wrongUnit{
		{name: "K", convert: func(kelvin float64) float64 { return kelvin - Freezing }},
		{name: "°F", convert: func(fahrenheit float64) float64 { return (fahrenheit - 32) / 1.8 }},
	}},
	"per mille": {si: Permille, mistakes: []wrongUnit{
		// A gradient of "1 in 200" is 5 per mille.
		{name: "the form 1 in N", convert: func(n float64) float64 { return 1000 / n }},
	}},
	"per cent": {mistakes: []wrongUnit{scaled("shares of 1", 100)}},
	"share":    {dimensionless: true, mistakes: []wrongUnit{scaled("in per cent", 0.01)}},
	// A factor multiplies a quantity, as the rotating mass factor does the mass. A factor of 1.06 may be given by
	// mistake as 106, or as only the part that it adds to the quantity: 0.06 as a share, or 6 in per cent.
	"factor": {dimensionless: true, mistakes: []wrongUnit{
		scaled("in per cent", 0.01),
		{name: "the share to add", convert: func(share float64) float64 { return 1 + share }},
		{name: "the per cent to add", convert: func(percent float64) float64 { return 1 + percent/100 }},
	}},
}
