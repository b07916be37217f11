package schemas

// This file applies the conditions in which a train runs: the rail's adhesion, the line's voltage and the weather. An
// entry is a section of the train file, and is nil if the file leaves it out.

import (
	"errors"
	"fmt"

	"github.com/drawbar-rail/drawbar/schemas/ranges"
	"github.com/drawbar-rail/drawbar/train"
)

// apply limits a locomotive's traction and dynamic brake by adhesion. A nil entry leaves them as they are.
func (e *adhesionEntry) apply(v *train.Vehicle) error {
	if e == nil {
		return nil
	}
	if err := e.check(v); err != nil {
		return fmt.Errorf("adhesion: %w", err)
	}
	// The coefficient of adhesion is a function of speed. It is a constant unless a formula is named, and check has
	// made sure that e.Coefficient is then not nil.
	coefficient := func(float64) float64 { return *e.Coefficient }
	if e.Formula != "" {
		formula, err := lookUpPreset("adhesion", "formula", e.Formula, train.AdhesionFormulas())
		if err != nil {
			return err
		}
		coefficient = formula
	}
	drivenMass := valueOr(e.DrivenMassT, v.Mass/train.Tonne) * train.Tonne
	v.Traction = v.Traction.WithinAdhesion(coefficient, drivenMass)
	if v.DynamicBrake != nil {
		v.DynamicBrake = v.DynamicBrake.WithinAdhesion(coefficient, drivenMass)
	}
	return nil
}

// check refuses an entry that is incomplete, or does not suit the vehicle.
func (e *adhesionEntry) check(v *train.Vehicle) error {
	if v.Traction == nil {
		return errors.New("the vehicle has no traction")
	}
	if (e.Formula == "") == (e.Coefficient == nil) {
		return errors.New("give a formula or a coefficient")
	}
	// A bare number, as in "adhesion: 0.3", was not read as a key, so its range is still to be checked.
	if err := ranges.Check(*e); err != nil {
		return err
	}
	// The driven mass is the mass on the driven axles. It may exceed the vehicle's mass, since the vehicle's type may
	// give it while the vehicle's own row lowers mass_t. So up to twice the vehicle's mass is allowed.
	drivenMass := train.Range{Most: 2 * v.Mass / train.Tonne, Unit: "t"}
	return drivenMass.Check("driven_mass_t", valueOr(e.DrivenMassT, 0))
}

// A line's voltage must lie between these shares of the voltage that a locomotive is built for. Both are a judgement,
// not measured values.
const (
	leastVoltageShare = 0.6
	mostVoltageShare  = 1.4
)

// applyLineVoltage adapts every electric locomotive's traction to the line's voltage, if that is given.
func applyLineVoltage(c *train.Consist, voltage *float64) error {
	if voltage == nil {
		return nil
	}
	adapted := map[*train.Drive]*train.Drive{} // so that locomotives which shared a drive still do
	for i := range c.Vehicles {
		v := &c.Vehicles[i]
		rated := v.Traction
		// A vehicle with no traction, or one that burns fuel, does not depend on the line's voltage.
		if rated == nil || rated.Burns() {
			continue
		}
		if rated.Voltage == 0 {
			return fmt.Errorf("line_voltage_v: type %q does not say at what voltage its curves hold; "+
				"give its traction voltage_v", v.Type)
		}
		if *voltage < leastVoltageShare*rated.Voltage || *voltage > mostVoltageShare*rated.Voltage {
			return fmt.Errorf("line_voltage_v: type %q is built for %g V, and cannot run on %g V",
				v.Type, rated.Voltage, *voltage)
		}
		if adapted[rated] == nil {
			adapted[rated] = rated.AtVoltage(*voltage)
		}
		v.Traction = adapted[rated]
	}
	if len(adapted) == 0 {
		return errors.New("line_voltage_v: the train has no electric locomotive")
	}
	return nil
}

// apply multiplies every vehicle's running resistance by the weather's factors. A nil entry changes nothing.
func (e *weatherEntry) apply(c *train.Consist) error {
	if e == nil {
		return nil
	}
	factors, err := e.factors()
	if err != nil {
		return err
	}
	for i := range c.Vehicles {
		for _, factor := range factors {
			c.Vehicles[i].Resistance = c.Vehicles[i].Resistance.Times(factor)
		}
	}
	return nil
}

// factors returns the file's own table of factors against speed, or else the built-in ones for frost and wind.
func (e *weatherEntry) factors() ([]train.Table, error) {
	if e.Factor == nil {
		// The default of 0 °C adds no resistance, since the factor for frost is 1 down to −25 °C.
		return []train.Table{train.ColdFactor(valueOr(e.TemperatureC, 0)), train.WindFactor(valueOr(e.WindMS, 0))}, nil
	}
	if e.TemperatureC != nil || e.WindMS != nil || len(e.Factor) == 0 {
		return nil, errors.New("weather: give temperature_c and wind_m_s, or else rows of resistance_factor")
	}
	for i := 1; i < len(e.Factor); i++ {
		if e.Factor[i][0] <= e.Factor[i-1][0] {
			return nil, errors.New("weather: resistance_factor: list the factors by rising speed")
		}
	}
	return []train.Table{tableOf(e.Factor, train.KMH, inSI)}, nil
}
