package schemas

import (
	"cmp"
	"errors"
	"fmt"
	"strconv"

	"github.com/drawbar-rail/drawbar/internal/lists"
	"github.com/drawbar-rail/drawbar/schemas/ranges"
	"github.com/drawbar-rail/drawbar/train"
)

// supplyEntry is the part of traction that says where its energy comes from, and at what cost to the machine.
type supplyEntry struct {
	Source       string         `json:"source,omitempty" jsonschema:"enum=electric,enum=diesel" jsonschema_description:"Without it, an efficiency under 0.5 means diesel."`
	Positions    []string       `json:"positions,omitempty" jsonschema_description:"What the controller calls each notch, from notch 1."`
	VoltageV     *float64       `json:"voltage_v,omitempty" range:"voltage" jsonschema_description:"The line voltage at which the curves hold."`
	MotorCurrent [][][2]float64 `json:"motor_current_a,omitempty" range:"table speed, current" jsonschema_description:"One curve of [km/h, A] a notch, of one motor."`
	Heating      *heatingEntry  `json:"heating,omitempty"`
	FuelByNotch  []float64      `json:"fuel_l_per_h,omitempty" range:"fuel rate" jsonschema_description:"Idling, then each notch."`
	FuelByPower  [][2]float64   `json:"fuel_curve,omitempty" range:"fuel power, fuel rate" jsonschema_description:"In its place: [kW at the wheel, l/h], from idling at 0 kW."`
}

type heatingEntry struct {
	SteadyRise   [][2]float64 `json:"steady_rise_k,omitempty" range:"current, steady rise" jsonschema_description:"[A, K]: where the rise over the air settles at a motor current."`
	TimeConstant *float64     `json:"time_constant_min,omitempty" range:"heating time"`
	LimitK       *float64     `json:"limit_k,omitempty" range:"heating limit"`
}

type weatherEntry struct {
	TemperatureC *float64     `json:"temperature_c,omitempty" range:"-60..60 °C" jsonschema_description:"Below −25 it adds to resistance."`
	WindMS       *float64     `json:"wind_m_s,omitempty" range:"0..12 m/s"`
	Factor       [][2]float64 `json:"resistance_factor,omitempty" range:"table speed, 0.5..3 factor" jsonschema_description:"In their place, your own table of [km/h, factor]."`
}

// adhesionEntry is a coefficient, or the name of a formula.
type adhesionEntry struct {
	Formula     string   `json:"formula,omitempty"`
	Coefficient *float64 `json:"coefficient,omitempty" range:"0.02..0.6 share"`
	DrivenMassT *float64 `json:"driven_mass_t,omitempty" range:"mass" jsonschema_description:"On the driven axles; by default the whole."`
}

func (e *adhesionEntry) SetName(name string) {
	if coefficient, err := strconv.ParseFloat(name, 64); err == nil {
		e.Coefficient = &coefficient
	} else {
		e.Formula = name
	}
}

func (e *adhesionEntry) limit(v *train.Vehicle) (err error) {
	switch {
	case e == nil:
		return nil
	case v.Traction == nil:
		return errors.New("adhesion: the vehicle has no traction")
	case (e.Formula == "") == (e.Coefficient == nil):
		return errors.New("adhesion: give a formula or a coefficient")
	}
	// A coefficient that stands alone was not read as a key, so its range is still to be checked.
	if err := ranges.Check(*e); err != nil {
		return fmt.Errorf("adhesion: %w", err)
	}
	// A row may be lighter than the type that gives the driven mass, but not by half.
	driven := train.Range{Most: 2 * v.Mass / train.Tonne, Unit: "t"}
	if err := driven.Check("driven_mass_t", or(e.DrivenMassT, 0)); err != nil {
		return fmt.Errorf("adhesion: %w", err)
	}
	coefficient := func(float64) float64 { return *e.Coefficient }
	if e.Formula != "" {
		if coefficient, err = preset("adhesion", "formula", e.Formula, train.AdhesionFormulas()); err != nil {
			return err
		}
	}
	mass := or(e.DrivenMassT, v.Mass/train.Tonne) * train.Tonne
	v.Traction = v.Traction.WithinAdhesion(coefficient, mass)
	if v.DynamicBrake != nil {
		v.DynamicBrake = v.DynamicBrake.WithinAdhesion(coefficient, mass)
	}
	return nil
}

// supply lays the entry's keys over a drive that already has its forces.
func (e *tractionEntry) supply(d *train.Drive) error {
	if e.Notches != nil || e.MaxForceKN != nil || e.MaxPowerKW != nil || e.NotchCount != nil {
		d.Positions, d.Currents = nil, nil // they belonged to the curves that were replaced
	}
	if e.Positions != nil {
		d.Positions = e.Positions
	}
	if e.MotorCurrent != nil {
		d.Currents = lists.Map(e.MotorCurrent, func(curve [][2]float64) train.Table { return points(curve, train.KMH, 1) })
	}
	if d.Currents == nil {
		d.Heating = nil
	}
	set(&d.Voltage, e.VoltageV, 1)
	d.Source = cmp.Or(train.Source(e.Source), d.Source)
	if h := e.Heating; h != nil {
		d.Heating = new(or(d.Heating, train.Heating{}))
		if h.SteadyRise != nil {
			d.Heating.Steady = points(h.SteadyRise, 1, 1)
		}
		set(&d.Heating.TimeConstant, h.TimeConstant, 60)
		set(&d.Heating.Limit, h.LimitK, 1)
	}
	return e.fuel(d)
}

func (e *tractionEntry) fuel(d *train.Drive) error {
	const litrePerHour = train.DieselEnergy / 3600
	switch given := e.FuelByNotch != nil || e.FuelByPower != nil; {
	case !given && (e.Efficiency != nil || d.Source == train.Electric):
		d.Fuel = nil
		return nil
	case !given:
		return nil
	case e.Efficiency != nil || e.FuelByNotch != nil && e.FuelByPower != nil || e.Source == string(train.Electric):
		return errors.New("give only one of efficiency, fuel_l_per_h and fuel_curve, and fuel only for a diesel")
	case e.FuelByPower != nil:
		d.SetFuel(points(e.FuelByPower, train.Kilowatt, litrePerHour))
	case len(e.FuelByNotch) != d.TopNotch()+1:
		return fmt.Errorf("fuel_l_per_h: give %d rates, for idling and then each notch", d.TopNotch()+1)
	default:
		d.SetFuelByNotch(lists.Map(e.FuelByNotch, func(rate float64) float64 { return rate * litrePerHour }))
	}
	if !(d.Efficiency > 0.05 && d.Efficiency < 0.6) {
		return fmt.Errorf("its fuel and power mean an efficiency of %.3g, which no diesel has; check that they are in l/h and kW", d.Efficiency)
	}
	return nil
}

// setVoltage moves every electric locomotive's curves to the line's voltage.
func setVoltage(c *train.Consist, voltage *float64) error {
	if voltage == nil {
		return nil
	}
	moved := map[*train.Drive]*train.Drive{}
	for i := range c.Vehicles {
		v := &c.Vehicles[i]
		switch d := v.Traction; {
		case d == nil || d.Burns():
			continue
		case d.Voltage == 0:
			return fmt.Errorf("line_voltage_v: type %q does not say at what voltage its curves hold; give its traction voltage_v", v.Type)
		case *voltage < 0.6*d.Voltage || *voltage > 1.4*d.Voltage:
			return fmt.Errorf("line_voltage_v: type %q is built for %g V, and cannot run on %g V", v.Type, d.Voltage, *voltage)
		case moved[d] == nil:
			moved[d] = d.AtVoltage(*voltage)
		}
		v.Traction = moved[v.Traction]
	}
	if len(moved) == 0 {
		return errors.New("line_voltage_v: the train has no electric locomotive")
	}
	return nil
}

func (e *weatherEntry) resist(c *train.Consist) error {
	if e == nil {
		return nil
	}
	factors := []train.Table{train.ColdFactor(or(e.TemperatureC, 0)), train.WindFactor(or(e.WindMS, 0))}
	if e.Factor != nil {
		if e.TemperatureC != nil || e.WindMS != nil || len(e.Factor) == 0 {
			return errors.New("weather: give temperature_c and wind_m_s, or else rows of resistance_factor")
		}
		for i, row := range e.Factor {
			if i > 0 && row[0] <= e.Factor[i-1][0] {
				return errors.New("weather: resistance_factor: list the factors by rising speed")
			}
		}
		factors = []train.Table{points(e.Factor, train.KMH, 1)}
	}
	for i := range c.Vehicles {
		for _, factor := range factors {
			c.Vehicles[i].Resistance = c.Vehicles[i].Resistance.Times(factor)
		}
	}
	return nil
}
