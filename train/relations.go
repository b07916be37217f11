package train

import (
	"fmt"
	"math"
	"strings"
)

// One vehicle may stand for a whole train, so a number's own range is too wide to catch most slips of unit.
// These bounds hold numbers to each other. Each lies several times beyond real stock, and docs/depot/ranges.md states them.
const (
	// Real wagons weigh up to about 20 t a metre, and 60 t an axle in a steelworks.
	mostMassPerMetre = 100 * Tonne // kg/m
	mostMassPerAxle  = 100 * Tonne // kg
	// A vehicle that is not repeated may stand for many, and keep the length of one.
	// The lightest wagons, with their kg taken for t, would have about 900 t a metre.
	mostLoneMassPerMetre = 500 * Tonne // kg/m
	// A vehicle up to this long is a point mass, however it is given.
	pointLength = 1.0 // m
	// Anything longer than this stands for several vehicles, and its axles may be those of one.
	longestSingleVehicle = 60.0 // m
	// Narrow-gauge stock has over 0.3 t a metre. This binds only what is longer than a single vehicle.
	leastMassPerMetre = 0.1 * Tonne // kg/m

	// Adhesion gives at most half a vehicle's weight, and a rack about all of it.
	mostForcePerWeight = 10.0
	// A train needs about twice this to keep rolling on level track.
	leastForcePerWeight = 0.0005
	// The greatest power over the greatest force is the speed up to which that force lasts. A shunter's is about 5 km/h.
	leastBaseSpeed = 0.2 * KMH // m/s
	// A generator car has about 20 kW a tonne.
	mostAuxiliaryPerMass = 40 * Kilowatt / Tonne // W/kg
	// Running resistance is held against weight at this speed. Real stock has under a hundredth.
	resistanceSpeed         = 36 * KMH // m/s
	mostResistancePerWeight = 2.0

	// Real gears travel 50 mm or more, but a spring may be given by its force at 1 mm.
	leastGearTravel = 1 * Millimetre // m
	// A gear's last force over its last stroke. Real ones have 2 to 100 kN/mm, and a steel bar about 2,000.
	leastGearStiffness = 0.05 * Kilonewton / Millimetre   // N/m
	mostGearStiffness  = 10_000 * Kilonewton / Millimetre // N/m

	// The heaviest train weighed just under 100,000 t, and 1,000 long vehicles make 35 km.
	mostTrainMass   = 200_000 * Tonne // kg
	mostTrainLength = 50 * Kilometre  // m

	// A line in km, taken for one in m, has all its rows within a few hundred metres.
	shortestProfile        = 100.0     // m, of a route that has more than one gradient
	shortestBusyRoute      = Kilometre // m, of one that has more limits and stations than the next
	mostPlacesOnShortRoute = 10
)

// suspect is a number that may be to blame for a broken relation, with the SI values that would mend it.
type suspect struct {
	name        string
	si          float64
	least, most float64
	// own is the number's own range.
	own Range
}

// refuse reports a broken relation, and asks about each suspect that a slip of unit would explain.
func (p place) refuse(key, fault string, suspects ...suspect) {
	var questions []string
	for _, s := range suspects {
		mending := s.own
		mending.Least = max(s.own.Least, s.own.fromSI(s.least))
		mending.Most = min(s.own.Most, s.own.fromSI(s.most))
		if slip := mending.slip(s.own.fromSI(s.si)); slip != "" {
			questions = append(questions, s.name+" "+slip)
		}
	}
	if questions != nil {
		fault += "; is " + strings.Join(questions, ", or ") + "?"
	}
	p.fail(key, fault)
}

var unbounded = math.Inf(1)

func (r *Route) checkLength(p place) {
	length := r.End - r.Start()
	shortest := 0.0
	if len(r.Gradients) > 1 {
		shortest = shortestProfile
	}
	if len(r.SpeedLimits)+len(r.Stations) > mostPlacesOnShortRoute {
		shortest = shortestBusyRoute
	}
	if length > 0 && length < shortest {
		rows := len(r.Gradients) + len(r.SpeedLimits) + len(r.Stations)
		fault := fmt.Sprintf("end_m makes the route %.6g m long, which is too short for its %d gradients, limits and stations",
			length, rows)
		p.refuse("end_m", fault, suspect{name: "it", si: length, least: shortest, most: unbounded, own: positionRange})
	}
}

// checkRelations takes a consist that has no other fault.
func (c *Consist) checkRelations(f *faults) {
	checked := map[*Coupler]bool{}
	for p, v := range c.distinctVehicles(f) {
		before := len(*f)
		if c.checkBuild(p, v); len(*f) == before {
			v.checkForces(p)
		}
		if !checked[v.Coupler] {
			checked[v.Coupler] = true
			checkGear(p.in("coupler"), "loading", v.Coupler.Loading)
			checkGear(p.in("coupler"), "draft_loading", v.Coupler.DraftLoading)
		}
	}
	if len(*f) == 0 {
		c.checkTotals(place{faults: f})
	}
}

// checkBuild holds a vehicle's mass to its length and its axles.
func (c *Consist) checkBuild(p place, v *Vehicle) {
	index := p.vehicle - 1
	repeated := index+1 < len(c.Vehicles) && v.alike(&c.Vehicles[index+1])
	perMetre := mostMassPerMetre
	switch {
	case v.Length == 0:
		return
	case repeated:
	case v.Length <= pointLength || len(c.Vehicles) == 1 && v.Traction != nil:
		perMetre = unbounded // a whole train's mass is held to its traction instead
	default:
		perMetre = mostLoneMassPerMetre
	}
	mass := suspect{name: "mass_t", si: v.Mass, most: perMetre * v.Length, own: massRange}
	length := suspect{name: "length_m", si: v.Length, least: v.Mass / perMetre, most: v.Mass / leastMassPerMetre, own: lengthRange}
	given := "mass_t is " + plainNumber(v.Mass/Tonne)
	switch {
	case v.Mass > mass.most:
		p.refuse("mass_t", fmt.Sprintf("%s, but a vehicle %.6g m long weighs at most %.6g t", given, v.Length, mass.most/Tonne), mass, length)
	case v.Length > longestSingleVehicle && v.Length > length.most:
		length.most = max(length.most, longestSingleVehicle)
		fault := fmt.Sprintf("length_m is %s, but a vehicle of %.6g t is at most %.6g m long", plainNumber(v.Length), v.Mass/Tonne, length.most)
		p.refuse("length_m", fault, length)
	case repeated && v.Length <= longestSingleVehicle && v.Axles > 0 && v.AxleLoad() > mostMassPerAxle:
		// A slip of unit would have broken the bound on mass per metre, so none is suggested.
		p.refuse("mass_t", fmt.Sprintf("%s, but %d axles carry at most %.6g t; give the mass of one vehicle, and its axles",
			given, v.Axles, float64(v.Axles)*mostMassPerAxle/Tonne))
	}
}

// checkForces holds what a vehicle can exert, draw and resist to its weight.
func (v *Vehicle) checkForces(p place) {
	weight := v.Mass * Gravity
	ofVehicle := fmt.Sprintf("a vehicle of %.6g t", v.Mass/Tonne)
	holdsToWeight := func(p place, key string, force float64) bool {
		most := mostForcePerWeight * weight
		if force > most {
			fault := fmt.Sprintf("%s gives %s kN, but %s exerts at most %.0f kN",
				key, plainNumber(force/Kilonewton), ofVehicle, most/Kilonewton)
			p.refuse(key, fault, suspect{name: "it", si: force, most: most, own: brakeForceRange})
		}
		return force <= most
	}
	checkDrive := func(p place, d *Drive) {
		switch {
		case d == nil:
		case len(d.Notches) > 0:
			holdsToWeight(p, "notches", d.peakForce())
		case holdsToWeight(p, "max_force_kn", d.MaxForce) && d.MaxPower < leastBaseSpeed*d.MaxForce:
			least := leastBaseSpeed * d.MaxForce
			fault := fmt.Sprintf("max_power_kw is %s, but a drive of %.6g kN has at least %.3g kW",
				plainNumber(d.MaxPower/Kilowatt), d.MaxForce/Kilonewton, least/Kilowatt)
			p.refuse("max_power_kw", fault, suspect{name: "it", si: d.MaxPower, least: least, most: unbounded, own: maxPowerRange})
		}
	}
	checkDrive(p.in("traction"), v.Traction)
	checkDrive(p.in("dynamic_brake"), v.DynamicBrake)
	holdsToWeight(p.in("brake"), "max_force_kn", v.BrakeForce)

	if most := mostAuxiliaryPerMass * v.Mass; v.AuxiliaryPower > most {
		fault := fmt.Sprintf("auxiliary_kw is %s, but %s draws at most %.6g kW",
			plainNumber(v.AuxiliaryPower/Kilowatt), ofVehicle, most/Kilowatt)
		p.refuse("auxiliary_kw", fault, suspect{name: "it", si: v.AuxiliaryPower, most: most, own: auxiliaryRange})
	}
	if resistance := v.Resistance.At(resistanceSpeed); resistance < 0 || resistance > mostResistancePerWeight*weight {
		p.refuse("resistance", fmt.Sprintf("resistance comes to %.0f N at %.0f km/h, but that of %s is from 0 to %.0f N; "+
			"give the coefficients of one vehicle, in N and m/s", resistance, resistanceSpeed/KMH, ofVehicle, mostResistancePerWeight*weight))
	}
}

// peakForce is the greatest force of a drive at any speed, before adhesion limits it. A nil Drive has none.
func (d *Drive) peakForce() float64 {
	switch {
	case d == nil:
		return 0
	case len(d.Notches) == 0:
		return d.MaxForce
	}
	peak := 0.0
	for _, notch := range d.Notches {
		for _, point := range notch {
			peak = max(peak, point.Y)
		}
	}
	return peak
}

// checkGear holds the last point of a loading curve to the travel and the stiffness of any gear.
func checkGear(p place, key string, loading Table) {
	if len(loading) == 0 {
		return
	}
	end := loading[len(loading)-1]
	stroke := suspect{
		name: "the stroke", si: end.X, own: strokeRange,
		least: max(leastGearTravel, end.Y/mostGearStiffness), most: end.Y / leastGearStiffness,
	}
	force := suspect{
		name: "the force", si: end.Y, own: gearForceRange,
		least: leastGearStiffness * end.X, most: mostGearStiffness * end.X,
	}
	given := fmt.Sprintf("%s ends with %s kN at %s mm", key, plainNumber(end.Y/Kilonewton), plainNumber(end.X/Millimetre))
	switch {
	case end.X < leastGearTravel:
		p.refuse(key, fmt.Sprintf("%s, but a gear travels at least %g mm", given, leastGearTravel/Millimetre), stroke)
	case end.Y < force.least || end.Y > force.most:
		const perMM = Kilonewton / Millimetre
		fault := fmt.Sprintf("%s, but a gear has from %g to %g kN for each mm", given, leastGearStiffness/perMM, mostGearStiffness/perMM)
		p.refuse(key, fault, force, stroke)
	}
}

// checkTotals holds the whole train's mass and length to any train's, and its traction to its weight.
func (c *Consist) checkTotals(p place) {
	mass := suspect{name: "mass_t", si: c.Mass(), most: mostTrainMass, own: massRange}
	length := c.Length()
	pull := c.sum(func(v *Vehicle) float64 { return v.Traction.peakForce() })
	leastPull := leastForcePerWeight * mass.si * Gravity
	switch {
	case mass.si > mostTrainMass:
		fault := fmt.Sprintf("the vehicles weigh %.0f t in all, but a train weighs at most %.0f t, and mass_t is that of one vehicle",
			mass.si/Tonne, mostTrainMass/Tonne)
		p.refuse("vehicles", fault, mass)
	case length > mostTrainLength:
		fault := fmt.Sprintf("the vehicles are %.0f m long in all, but a train is at most %.0f m long, and length_m is that of one vehicle",
			length, mostTrainLength)
		p.refuse("vehicles", fault, suspect{name: "length_m", si: length, most: mostTrainLength, own: lengthRange})
	case pull > 0 && pull < leastPull:
		mass.most = pull / (leastForcePerWeight * Gravity)
		force := suspect{name: "the force", si: pull, least: leastPull, most: mass.si * Gravity, own: maxForceRange}
		fault := fmt.Sprintf("the traction gives %.6g kN in all, but a train of %.6g t needs at least %.3g kN to move",
			pull/Kilonewton, mass.si/Tonne, leastPull/Kilonewton)
		p.refuse("vehicles", fault, mass, force)
	}
}
