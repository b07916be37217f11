package train

// The sizes of metric units in SI units. Multiply by a unit to get SI, and divide by it to go back:
// 80 * KMH is a speed in m/s.
const (
	Millimetre = 1e-3
	Kilometre  = 1e3
	KMH        = 1 / 3.6
	Tonne      = 1e3
	Kilonewton = 1e3
	Kilowatt   = 1e3
	KWh        = 3.6e6
	Kilopascal = 1e3
	Permille   = 1e-3
)

// The US customary units, by their exact definitions.
const (
	Foot       = 0.3048
	Mile       = 5280 * Foot
	MPH        = Mile / 3600
	Pound      = 0.45359237
	ShortTon   = 2000 * Pound
	PoundForce = 9.80665 * Pound
	Gallon     = 3.785411784e-3 // m³
)

// Gravity is in m/s². It is the value that traction rules and the published benchmarks use.
const Gravity = 9.81

// Freezing is 0 °C in kelvin.
const Freezing = 273.15

const (
	minute = 60      // s
	hour   = 3600    // s
	kgf    = Gravity // N
)
