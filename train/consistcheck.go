package train

import (
	"fmt"
	"iter"
	"slices"
)

// Validate reports the faults of the consist. The other functions of this module assume that there is none.
// A number that no real train has is a [RangeError].
func (c *Consist) Validate() error {
	var f faults
	// Each stage assumes that those before it found nothing.
	for _, stage := range []func(*faults){c.checkRanges, c.checkStructure, c.checkRelations} {
		if stage(&f); len(f) > 0 {
			break
		}
	}
	return f.err()
}

// checkStructure finds what is missing, out of order or contradictory.
func (c *Consist) checkStructure(f *faults) {
	f.unless(len(c.Vehicles) > 0, "vehicles: give at least one")
	f.unless(len(c.Vehicles) <= MaxVehicles, "vehicles: there are %d, and the limit is %d", len(c.Vehicles), MaxVehicles)
	tooHard := slices.ContainsFunc(c.Deceleration, func(p Point) bool { return p.Y > c.MaxDeceleration })
	f.unless(c.Deceleration.xRises() && !tooHard,
		"deceleration_by_speed: list it by rising speed, and not above max_deceleration_m_s2")
	c.AirBrake.check(f)
	c.Limits.check(f)
	checked := map[*Coupler]bool{}
	for p, v := range c.distinctVehicles(f) {
		where := fmt.Sprintf("vehicle %d (%s)", p.vehicle, v.Type)
		v.Traction.check(f, where+": traction")
		v.DynamicBrake.check(f, where+": dynamic_brake")
		if !checked[v.Coupler] {
			checked[v.Coupler] = true
			v.Coupler.check(f, where+": coupler")
		}
	}
}

// distinctVehicles yields the first of each run of vehicles that are alike, so that a row's fault is reported once.
func (c *Consist) distinctVehicles(f *faults) iter.Seq2[place, *Vehicle] {
	return func(yield func(place, *Vehicle) bool) {
		for i := range c.Vehicles {
			v := &c.Vehicles[i]
			if i > 0 && v.alike(&c.Vehicles[i-1]) {
				continue
			}
			if !yield(place{faults: f, vehicle: i + 1, kind: v.Type}, v) {
				return
			}
		}
	}
}

// alike reports whether two vehicles differ at most in how they are joined to the one ahead.
func (v *Vehicle) alike(other *Vehicle) bool {
	joinedAlike := *other
	joinedAlike.BarAhead = v.BarAhead
	return *v == joinedAlike
}

// Doubts lists figures that are valid, but look like a slip of units.
func (c *Consist) Doubts() (doubts []string) {
	const (
		slowestBase = 1 * KMH // m/s, up to which full force lasts
		leastPull   = 0.01    // N/kg
		// A high-speed power car has about 70 kW a tonne. More is not refused, since it may be meant as no limit on power.
		mostPower = 2000 * Kilowatt / Tonne // W/kg
	)
	for i := range c.Vehicles {
		v := &c.Vehicles[i]
		if i > 0 && v.Type == c.Vehicles[i-1].Type || v.Traction == nil {
			continue
		}
		d := v.Traction
		rated, force := len(d.Notches) == 0, d.greatest(10*KMH)
		switch {
		case rated && d.MaxPower < slowestBase*d.MaxForce:
			doubts = append(doubts, fmt.Sprintf("%s has only %g kW for %g kN; is its power in MW rather than kW?",
				v.Type, d.MaxPower/Kilowatt, d.MaxForce/Kilonewton))
		case rated && d.MaxPower > mostPower*v.Mass:
			doubts = append(doubts, fmt.Sprintf("%s has %.0f kW for %g t, so its power never limits it; is it in W rather than kW?",
				v.Type, d.MaxPower/Kilowatt, v.Mass/Tonne))
		case force < leastPull*v.Mass:
			doubts = append(doubts, fmt.Sprintf("%s pulls with only %.3g kN; is its force in MN rather than kN?",
				v.Type, force/Kilonewton))
		}
	}
	return doubts
}
