package train

// Multiply by a unit to get SI, and divide by it to go back.
const (
	Millimetre = 1e-3
	Kilometre  = 1e3
	Mile       = 1609.344
	KMH        = 1 / 3.6
	MPH        = Mile / 3600
	Tonne      = 1e3
	Kilonewton = 1e3
	Kilowatt   = 1e3
	KWh        = 3.6e6
	Kilopascal = 1e3
	Permille   = 1e-3
)

// Gravity is in m/s². It is the value that traction rules and the published benchmarks use.
const Gravity = 9.81
