package train

import (
	"fmt"
	"iter"
	"slices"
)

// Validate checks the consist in three stages, and reports the faults of the first stage that finds any. The rest of
// drawbar assumes that a consist has no faults.
// A number that no real train has is a [RangeError].
func (c *Consist) Validate() error {
	var f faults
	// Each stage assumes that the stages before it found nothing.
	for _, stage := range []func(*faults){c.checkRanges, c.checkStructure, c.checkRelations} {
		stage(&f)
		if len(f) > 0 {
			break
		}
	}
	return f.err()
}

// distinctVehicles yields the first of each run of vehicles that are alike, with the place that names it in errors.
// A row of a train file may give many such vehicles, and its fault should be reported once.
func (c *Consist) distinctVehicles(f *faults) iter.Seq2[place, *Vehicle] {
	return func(yield func(place, *Vehicle) bool) {
		for i := range c.Vehicles {
			v := &c.Vehicles[i]
			if i > 0 && v.alike(&c.Vehicles[i-1]) {
				continue
			}
			if !yield(place{faults: f, vehicle: i + 1, vehicleType: v.Type}, v) {
				return
			}
		}
	}
}

// alike reports whether two vehicles differ at most in how they are joined to the vehicle ahead.
func (v *Vehicle) alike(other *Vehicle) bool {
	joinedAlike := *other
	joinedAlike.BarAhead = v.BarAhead
	return *v == joinedAlike
}

// checkStructure finds what is missing, out of order or contradictory.
func (c *Consist) checkStructure(f *faults) {
	f.require(len(c.Vehicles) > 0, "vehicles: give at least one")
	f.require(len(c.Vehicles) <= MaxVehicles,
		"vehicles: there are %d, and the limit is %d", len(c.Vehicles), MaxVehicles)
	tooHard := slices.ContainsFunc(c.Deceleration, func(p Point) bool { return p.Y > c.MaxDeceleration })
	f.require(c.Deceleration.xRises() && !tooHard,
		"deceleration_by_speed: list it by rising speed, and not above max_deceleration_m_s2")
	f.require(c.AirBrake.FullReduction <= c.AirBrake.Charge/2,
		"air_brake: the full service reduction must be at most half the pipe's charge")
	f.require(c.AirBrake.EmergencyCylinder >= c.AirBrake.FullCylinder,
		"air_brake: the cylinder's pressure in emergency must be at least that of full service")
	for i, rule := range c.Limits.Rules {
		f.require(max(rule.Draft, rule.Buff) > 0, "force_limits: rules row %d: give draft_kn, buff_kn or both", i+1)
	}
	checked := map[*Coupler]bool{}
	for p, v := range c.distinctVehicles(f) {
		where := fmt.Sprintf("vehicle %d (%s)", p.vehicle, v.Type)
		v.Traction.checkStructure(f, where+": traction")
		v.DynamicBrake.checkStructure(f, where+": dynamic_brake")
		if !checked[v.Coupler] {
			checked[v.Coupler] = true
			v.Coupler.checkStructure(f, where+": coupler")
		}
	}
}

// checkStructure finds what is missing or out of order in a drive. where names the drive at the start of each message.
// A nil Drive has no faults.
func (d *Drive) checkStructure(f *faults, where string) {
	if d == nil {
		return
	}
	if len(d.Notches) == 0 {
		f.require(d.MaxForce > 0 && d.MaxPower > 0 && d.NotchCount > 0,
			"%s: give both max_force_kn and max_power_kw, or notches", where)
	}
	d.checkMotors(f, where)
	if fuel := d.Fuel; len(fuel) > 0 {
		f.require(isRisingCurve(fuel) && fuel[0].X == 0 && fuel[0].Y >= 0,
			"%s: fuel: start from idling at no power, and let power and fuel rise from row to row", where)
	}
	for i, curve := range d.Notches {
		f.require(len(curve) > 0 && curve.xRises(), "%s: notch %d: list its points by rising speed", where, i+1)
	}
}

func (d *Drive) checkMotors(f *faults, where string) {
	notches := d.TopNotch()
	f.require(len(d.Positions) == 0 || len(d.Positions) == notches,
		"%s: give one name in positions for each of its %d notches", where, notches)
	f.require(len(d.Currents) == 0 || len(d.Currents) == notches,
		"%s: give one curve of motor current for each of its %d notches", where, notches)
	for i, curve := range d.Currents {
		f.require(len(curve) > 0 && curve.xRises(),
			"%s: motor current of notch %d: list its points by rising speed", where, i+1)
	}
	if heating := d.Heating; heating != nil {
		f.require(len(d.Currents) > 0, "%s: heating needs motor_current_a", where)
		f.require(isRisingCurve(heating.Steady) && heating.TimeConstant > 0 && heating.Limit > 0,
			"%s: heating: give two or more steady rises by rising current, a time constant and a limit", where)
	}
}

// checkStructure finds what is missing or out of order in a coupler. where names it at the start of each message.
func (c *Coupler) checkStructure(f *faults, where string) {
	if c == nil {
		f.add("%s: it is missing", where)
		return
	}
	if inDraft := c.InDraft(); inDraft != c {
		inDraft.checkStructure(f, where+" in draft")
	}
	const message = "%s: %s needs two points or more from zero up, with stroke rising and force never falling"
	loadingValid := isRisingCurve(c.Loading) && c.Loading[0].Y >= 0
	unloadingValid := isRisingCurve(c.Unloading) && c.Unloading[0].Y >= 0
	f.require(loadingValid && c.Loading.last().Y > 0, message, where, "loading")
	f.require(unloadingValid, message, where, "unloading")
	if !loadingValid || !unloadingValid {
		return
	}
	const rounding = 1e-9 // lets the two curves coincide
	for _, p := range c.Unloading {
		if p.X <= c.Loading.last().X && p.Y > c.Loading.At(p.X)*(1+rounding) {
			f.add("%s: at %g mm unloading is above loading, so the gear would create energy; are the curves swapped?",
				where, p.X/Millimetre)
			return
		}
	}
}

// isRisingCurve reports whether a table has two points or more, with X rising from zero or above and Y never falling.
func isRisingCurve(t Table) bool {
	return len(t) >= 2 && t[0].X >= 0 && t.xRises() && t.yNeverFalls()
}
