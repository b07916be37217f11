package train

import (
	"fmt"
	"strings"
)

// RangeError is a number of a route or a train that no real railway has, alone or beside the other numbers.
type RangeError struct {
	// Vehicle counts from 1 at the head. It is zero for a number that belongs to no vehicle.
	Vehicle int
	// Key is the number's key in a file, after those that lead to it, as in "traction: max_force_kn".
	Key string

	message string
}

func (e *RangeError) Error() string { return e.message }

// place is a part of a route or a train whose numbers are being checked.
type place struct {
	faults *faults
	// vehicle and kind name a vehicle, and row a row of the table that section names. Zero means none.
	vehicle, row  int
	kind, section string
}

// in gives a section of this place, such as a vehicle's "traction".
func (p place) in(section string) place {
	p.section = section
	return p
}

// atRow gives the row of a table that has an index.
func (p place) atRow(table string, index int) place {
	p.section, p.row = table, index+1
	return p
}

func (p place) fail(key, message string) {
	var where []string
	if p.vehicle > 0 {
		where = append(where, fmt.Sprintf("vehicle %d (%s)", p.vehicle, p.kind))
	}
	if p.row > 0 {
		where = append(where, fmt.Sprintf("%s row %d", p.section, p.row))
	} else if p.section != "" {
		where = append(where, p.section)
	}
	if p.section != "" {
		key = p.section + ": " + key
	}
	message = strings.Join(append(where, message), ": ")
	*p.faults = append(*p.faults, &RangeError{Vehicle: p.vehicle, Key: key, message: message})
}

// within checks a number of the model, which is in SI units, and reports whether it passed.
func (p place) within(key string, si float64, r Range) bool {
	err := r.Check(key, r.fromSI(si))
	if err != nil {
		p.fail(key, err.Error())
	}
	return err == nil
}

// withinIfGiven is for a number whose zero means that there is none.
func (p place) withinIfGiven(key string, si float64, r Range) {
	if si != 0 {
		p.within(key, si, r)
	}
}

// pointsWithin checks curves as far as their first fault.
func (p place) pointsWithin(key string, x, y Range, curves ...Table) {
	for _, curve := range curves {
		for _, point := range curve {
			if !p.within(key, point.X, x) || !p.within(key, point.Y, y) {
				return
			}
		}
	}
}

// checkRanges holds each number to its own range, and then, if all are within, the numbers to each other.
func (r *Route) checkRanges(f *faults) {
	route := place{faults: f}
	route.within("end_m", r.End, positionRange)
	for i, g := range r.Gradients {
		row := route.atRow("gradients", i)
		row.within("from_m", g.From, positionRange)
		row.within("permille", g.Slope, gradientRange)
	}
	for i, l := range r.SpeedLimits {
		row := route.atRow("speed_limits", i)
		row.within("from_m", l.From, positionRange)
		row.limitWithin("kmh", l.Speed)
	}
	for i, c := range r.Curves {
		row := route.atRow("curves", i)
		row.stretchWithin(c.From, c.To)
		row.within("transition_m", c.Transition, transitionRange)
		if c.Radius == 0 {
			row.fail("radius_m", "radius_m is 0; leave straight track out")
		} else {
			row.within("radius_m", c.Radius, radiusRange)
		}
	}
	for i, s := range r.Stations {
		route.atRow("stations", i).within("at_m", s.At, positionRange)
	}
	for i, b := range r.PostBreaks {
		row := route.atRow("post_breaks", i)
		row.within("at_m", b.At, positionRange)
		row.within("post_m", b.Post, positionRange)
	}
	for i, x := range r.Restrictions {
		row := route.atRow("restrictions", i)
		row.stretchWithin(x.From, x.To)
		row.limitWithin("kmh", x.Speed)
	}
	for i, n := range r.NeutralSections {
		route.atRow("neutral_sections", i).stretchWithin(n.From, n.To)
	}
	for i, w := range r.Line {
		row := route.atRow("line", i)
		row.within("the position", w.Position, positionRange)
		row.within("the latitude", w.Latitude*units["degrees"].si, latitudeRange)
		row.within("the longitude", w.Longitude*units["degrees"].si, longitudeRange)
	}
	if len(*f) == 0 {
		r.checkLength(route)
	}
}

// limitWithin lets a speed limit lie above a file's range, since a program may give a huge one for none.
func (p place) limitWithin(key string, speed float64) {
	p.within(key, min(speed, speedLimitRange.Most*KMH), speedLimitRange)
}

func (p place) stretchWithin(from, to float64) {
	p.within("from_m", from, positionRange)
	p.within("to_m", to, positionRange)
}

// checkRanges holds each number to its own range. Vehicles that are alike are checked once, as are shared couplers.
func (c *Consist) checkRanges(f *faults) {
	whole := place{faults: f}
	if c.MaxSpeed != 0 {
		whole.limitWithin("max_speed_kmh", c.MaxSpeed)
	}
	whole.within("max_deceleration_m_s2", c.MaxDeceleration, decelerationRange)
	whole.pointsWithin("deceleration_by_speed", tableSpeedRange, decelerationRange, c.Deceleration)
	whole.within("curve_resistance_n_m_per_t", c.CurveResistance, curveResistanceRange)
	c.AirBrake.checkRanges(whole.in("air_brake"))
	c.Limits.checkRanges(whole.in("force_limits"))
	checked := map[*Coupler]bool{nil: true}
	for p, v := range c.distinctVehicles(f) {
		v.checkRanges(p)
		if !checked[v.Coupler] {
			checked[v.Coupler] = true
			v.Coupler.checkRanges(p.in("coupler"))
		}
	}
}

func (v *Vehicle) checkRanges(p place) {
	if !p.within("mass_t", v.Mass, massRange) {
		return // the defaults that follow from the mass would only repeat the fault
	}
	p.within("length_m", v.Length, lengthRange)
	p.withinIfGiven("axles", float64(v.Axles), axlesRange)
	p.within("rotating_mass_factor", v.RotatingMassFactor, rotatingMassRange)
	p.within("auxiliary_kw", v.AuxiliaryPower, auxiliaryRange)
	p.within("remote_delay_s", v.RemoteDelay, delayRange)
	p.in("resistance").within("a_n", v.Resistance.A, resistanceARange)
	p.in("resistance").within("b_n_s_per_m", v.Resistance.B, resistanceBRange)
	p.in("resistance").within("c_n_s2_per_m2", v.Resistance.C, resistanceCRange)
	p.in("brake").within("max_force_kn", v.BrakeForce, brakeForceRange)
	if d := v.Traction; d != nil {
		d.checkRanges(p.in("traction"))
		p.in("traction").within("efficiency", d.Efficiency, efficiencyRange)
	}
	if d := v.DynamicBrake; d != nil {
		d.checkRanges(p.in("dynamic_brake"))
		p.in("dynamic_brake").within("regeneration", d.Efficiency, regenerationRange)
	}
}

// ceilingRange is no file's, since a ceiling is worked out. That of a fading brake rises to 100 times the greatest force.
var ceilingRange = Range{Most: 100 * notchForceRange.Most, Unit: "kN"}

// checkRanges leaves maxima that are missing to [Drive.check].
func (d *Drive) checkRanges(p place) {
	p.withinIfGiven("max_force_kn", d.MaxForce, maxForceRange)
	p.withinIfGiven("max_power_kw", d.MaxPower, maxPowerRange)
	p.withinIfGiven("notch_count", float64(d.NotchCount), notchCountRange)
	p.pointsWithin("notches", tableSpeedRange, notchForceRange, d.Notches...)
	p.pointsWithin("the limit of force", tableSpeedRange, ceilingRange, d.Ceiling)
	p.within("lag_s", d.Lag, delayRange)
	p.withinIfGiven("voltage_v", d.Voltage, voltageRange)
	p.pointsWithin("motor_current_a", tableSpeedRange, currentRange, d.Currents...)
	p.pointsWithin("fuel_curve", fuelPowerRange, fuelRateRange, d.Fuel)
	if h := d.Heating; h != nil {
		heating := p.in(p.section + ": heating")
		heating.pointsWithin("steady_rise_k", currentRange, steadyRiseRange, h.Steady)
		heating.withinIfGiven("time_constant_min", h.TimeConstant, heatingTimeRange)
		heating.withinIfGiven("limit_k", h.Limit, heatingLimitRange)
	}
}

func (c *Coupler) checkRanges(p place) {
	p.within("slack_mm", c.Slack, slackRange)
	p.within("locked_kn_per_mm", c.Locked, lockedRange)
	p.pointsWithin("loading", strokeRange, gearForceRange, c.Loading)
	p.pointsWithin("unloading", strokeRange, gearForceRange, c.Unloading)
	p.pointsWithin("draft_loading", strokeRange, gearForceRange, c.DraftLoading)
	p.pointsWithin("draft_unloading", strokeRange, gearForceRange, c.DraftUnloading)
}

func (b *AirBrake) checkRanges(p place) {
	p.within("charge_kpa", b.Charge, chargeRange)
	p.within("full_reduction_kpa", b.FullReduction, reductionRange)
	p.within("full_cylinder_kpa", b.FullCylinder, cylinderRange)
	p.within("emergency_cylinder_kpa", b.EmergencyCylinder, cylinderRange)
	p.within("service_wave_m_s", b.ServiceWave, waveRange)
	p.within("emergency_wave_m_s", b.EmergencyWave, waveRange)
	p.within("release_wave_m_s", b.ReleaseWave, waveRange)
	p.within("fill_s", b.Fill, cylinderLagRange)
	p.within("emergency_fill_s", b.EmergencyFill, cylinderLagRange)
	p.within("release_s", b.Release, cylinderLagRange)
	p.within("recharge_s", b.Recharge, rechargeRange)
	p.within("diffusivity_m2_s", b.Diffusivity, diffusivityRange)
}

func (l *ForceLimits) checkRanges(p place) {
	p.within("lateral_ratio", l.LateralRatio, lateralRatioRange)
	p.within("coupler_play_deg", l.CouplerPlay, couplerPlayRange)
	for i, r := range l.Rules {
		row := p.atRow("force_limits: rules", i)
		row.withinIfGiven("draft_kn", r.Draft, forceLimitRange)
		row.withinIfGiven("buff_kn", r.Buff, forceLimitRange)
		row.withinIfGiven("axle_load_below_t", r.AxleLoadBelow, axleLoadRange)
		row.withinIfGiven("radius_below_m", r.RadiusBelow, ruleRadiusRange)
	}
}
