package train

import "slices"

// MaxVehicles is the most that a consist may have.
const MaxVehicles = 1000

// Consist is a train's make-up.
type Consist struct {
	Name     string
	Vehicles []Vehicle // from the head
	// MaxSpeed is the train's own limit; zero means none.
	MaxSpeed float64
	// MaxDeceleration is the net deceleration that a plan may use.
	MaxDeceleration float64
	// Deceleration, if given, lowers it by speed.
	Deceleration Table
	// CurveResistance, in N·m/kg, gives N/kg when divided by the radius.
	CurveResistance float64
	AirBrake        AirBrake
	Limits          ForceLimits
}

// Vehicle is a locomotive or a wagon. One may stand for a whole train, its mass spread over its length.
type Vehicle struct {
	Type         string
	Mass, Length float64
	Axles        int
	// RotatingMassFactor multiplies Mass in acceleration.
	RotatingMassFactor     float64
	Resistance             Resistance
	Traction, DynamicBrake *Drive // nil where there is none
	// AuxiliaryPower is drawn from the source while the train runs.
	AuxiliaryPower float64
	// BrakeForce is that of the friction brake in full service, and zero where it is cut out.
	BrakeForce float64
	Shoes      Shoes
	// NoVent marks a remote locomotive that does not work the brake pipe.
	NoVent  bool
	Coupler *Coupler
	// BarAhead joins it to the vehicle ahead by a bar, which has draft gears but no slack.
	BarAhead bool
	// RemoteDelay is how much later than the lead locomotive it gets a command.
	RemoteDelay float64
}

// Inertia is the mass that resists acceleration.
func (v *Vehicle) Inertia() float64 { return v.Mass * v.RotatingMassFactor }

// AxleLoad is the gross mass on each axle.
func (v *Vehicle) AxleLoad() float64 { return v.Mass / float64(max(v.Axles, 1)) }

// Powered reports whether the vehicle answers to the controller.
func (v *Vehicle) Powered() bool { return v.Traction != nil || v.DynamicBrake != nil }

// Mass is that of the whole train.
func (c *Consist) Mass() float64 { return c.sum(func(v *Vehicle) float64 { return v.Mass }) }

// Length is that of the whole train.
func (c *Consist) Length() float64 { return c.sum(func(v *Vehicle) float64 { return v.Length }) }

// WagonMass is that of the vehicles that have no drive.
func (c *Consist) WagonMass() float64 {
	return c.sum(func(v *Vehicle) float64 {
		if v.Powered() {
			return 0
		}
		return v.Mass
	})
}

// Hauling returns the train with more or fewer wagons of the same kinds, to a mass behind the locomotives.
// Each wagon stands for its share of them, so the result suits a [Body] and not the coupler model. The train must have wagons.
func (c *Consist) Hauling(mass float64) *Consist {
	scaled, times := *c, mass/c.WagonMass()
	scaled.Vehicles = slices.Clone(c.Vehicles)
	for i := range scaled.Vehicles {
		if v := &scaled.Vehicles[i]; !v.Powered() {
			v.Mass, v.Length, v.BrakeForce = v.Mass*times, v.Length*times, v.BrakeForce*times
			v.Resistance = Resistance{v.Resistance.A * times, v.Resistance.B * times, v.Resistance.C * times}
		}
	}
	return &scaled
}

func (c *Consist) sum(of func(*Vehicle) float64) (total float64) {
	for i := range c.Vehicles {
		total += of(&c.Vehicles[i])
	}
	return total
}
