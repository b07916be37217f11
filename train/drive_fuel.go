package train

// This file holds a diesel locomotive's use of fuel. A rate of fuel is kept as "fuel power": its heat, in watts.

// DieselEnergy is the heat in a litre of diesel fuel, in joules: 42.7 MJ/kg at 0.84 kg/l.
const DieselEnergy = 42.7e6 * dieselDensity

const dieselDensity = 0.84 // kg/l

// Source is where a locomotive gets its energy.
type Source string

// The sources of energy.
const (
	Electric Source = "electric"
	Diesel   Source = "diesel"
)

// Burns reports whether the drive burns fuel. A drive with no Source is taken to do so if its efficiency is too low for
// an electric one.
func (d *Drive) Burns() bool {
	const leastElectricEfficiency = 0.5 // no engine reaches this efficiency, and every electric drive does
	return d.Source == Diesel || d.Source == "" && d.Efficiency < leastElectricEfficiency
}

// SetFuel makes the drive a diesel. The table gives fuel power against power at the wheels, and its first row must be
// for idling.
//
// It also sets Efficiency, from the straight line through the idling point that fits the table best by least squares
// (the Willans line). A plan minimises fuel by that line.
func (d *Drive) SetFuel(fuel Table) {
	var sumXX, sumXY float64
	for _, p := range fuel {
		sumXX += p.X * p.X
		sumXY += p.X * (p.Y - fuel[0].Y)
	}
	d.Source = Diesel
	d.Fuel = fuel
	d.Efficiency = sumXX / sumXY
}

// SetFuelByNotch is like [Drive.SetFuel], but takes the fuel power at idling and then in each notch.
func (d *Drive) SetFuelByNotch(rates []float64) {
	fuel := make(Table, len(rates))
	for notch, rate := range rates {
		fuel[notch] = Point{X: d.ratedPower(notch), Y: rate}
	}
	d.SetFuel(fuel)
}

// ratedPower is the greatest power that a notch gives at the wheels.
func (d *Drive) ratedPower(notch int) (power float64) {
	const topKMH = 100 // the search ends here: a curve's force stays level past its end, which overstates the power
	for kmh := 1.0; kmh <= topKMH; kmh++ {
		power = max(power, d.Force(float64(notch), kmh*KMH)*kmh*KMH)
	}
	return power
}

// idlingPower is the fuel power of an engine that gives no traction. It is zero for a drive with no table of fuel.
func (d *Drive) idlingPower() float64 {
	if d == nil || len(d.Fuel) == 0 {
		return 0
	}
	return d.Fuel[0].Y
}
