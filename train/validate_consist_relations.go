package train

// This file checks the numbers of a consist against each other. One vehicle may stand for a whole train,
// so the range allowed for a number by itself is too wide to catch most numbers that were given in the wrong unit.
// A place (see validate.go) is the part of the train that is being checked, and its methods record the faults.

import "fmt"

// Each of these bounds lies several times beyond real stock. docs/depot/ranges.md states them.
const (
	// Real wagons weigh up to about 20 t a metre, and 60 t an axle in a steelworks.
	mostMassPerMetre = 100 * Tonne // kg/m
	mostMassPerAxle  = 100 * Tonne // kg
	// A vehicle that is not followed by another like it may stand for many, with the mass of all and the length of one,
	// so its bound is higher. The bound still catches a mass in kg that is read as tonnes: even the lightest wagons
	// would then have about 900 t a metre.
	mostUnrepeatedMassPerMetre = 500 * Tonne // kg/m
	// A vehicle up to this long is taken as a point mass, and so may have any mass per metre.
	pointLength = 1.0 // m
	// Anything longer than this stands for several vehicles, and its axles may be those of one.
	longestSingleVehicle = 60.0 // m
	// Narrow-gauge stock has over 0.3 t a metre. This bound applies only above longestSingleVehicle.
	leastMassPerMetre = 0.1 * Tonne // kg/m

	// Adhesion gives at most half a vehicle's weight, and a rack about all of it.
	mostForcePerWeight = 10.0
	// A train needs about twice this share of its weight to keep rolling on level track.
	leastForcePerWeight = 0.0005
	// The base speed, up to which the greatest force lasts, is power over force. A shunter's is about 5 km/h.
	leastBaseSpeed = 0.2 * KMH // m/s
	// A generator car has about 20 kW a tonne.
	mostAuxiliaryPerMass = 40 * Kilowatt / Tonne // W/kg
	// Running resistance is compared with weight at this speed. For real stock it is under a hundredth of the weight.
	resistanceSpeed         = 36 * KMH // m/s
	mostResistancePerWeight = 2.0

	// Real gears travel 50 mm or more, but a spring may be given by its force at 1 mm.
	leastGearTravel = 1 * Millimetre // m
	// A gear's stiffness is taken as force divided by stroke, at the last point of its loading curve.
	// Real gears have 2 to 100 kN/mm, and a steel bar about 2,000.
	leastGearStiffness = 0.05 * Kilonewton / Millimetre   // N/m
	mostGearStiffness  = 10_000 * Kilonewton / Millimetre // N/m

	// The heaviest train weighed just under 100,000 t, and 1,000 long vehicles make 35 km.
	mostTrainMass   = 200_000 * Tonne // kg
	mostTrainLength = 50 * Kilometre  // m
)

// checkRelations checks each vehicle, each draft gear and then the totals. The consist must have no other fault.
func (c *Consist) checkRelations(f *faults) {
	checked := map[*Coupler]bool{}
	for p, v := range c.distinctVehicles(f) {
		faultsBefore := len(*f)
		c.checkMassAndLength(p, v)
		if len(*f) == faultsBefore { // a wrong mass would make every force look wrong too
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

// checkMassAndLength checks a vehicle's mass against its length and its axles.
func (c *Consist) checkMassAndLength(p place, v *Vehicle) {
	if v.Length == 0 {
		return
	}
	next := p.vehicle // the index of the vehicle behind, since places count from 1
	repeated := next < len(c.Vehicles) && v.alike(&c.Vehicles[next])
	isWholeTrain := len(c.Vehicles) == 1 && v.Traction != nil
	var mostPerMetre float64
	switch {
	case repeated:
		mostPerMetre = mostMassPerMetre
	case v.Length <= pointLength || isWholeTrain:
		mostPerMetre = unbounded // checkTotals checks the mass against the traction instead
	default:
		mostPerMetre = mostUnrepeatedMassPerMetre
	}
	mass := unitCandidate{name: "mass_t", si: v.Mass, own: massRange, most: mostPerMetre * v.Length}
	length := unitCandidate{
		name: "length_m", si: v.Length, own: lengthRange,
		least: v.Mass / mostPerMetre, most: v.Mass / leastMassPerMetre,
	}
	switch {
	case v.Mass > mass.most:
		message := fmt.Sprintf("mass_t is %s, but a vehicle %.6g m long weighs at most %.6g t",
			plainNumber(v.Mass/Tonne), v.Length, mass.most/Tonne)
		p.failWithUnitHints("mass_t", message, mass, length)
	case v.Length > longestSingleVehicle && v.Length > length.most:
		length.most = max(length.most, longestSingleVehicle)
		message := fmt.Sprintf("length_m is %s, but a vehicle of %.6g t is at most %.6g m long",
			plainNumber(v.Length), v.Mass/Tonne, length.most)
		p.failWithUnitHints("length_m", message, length)
	case repeated && v.Length <= longestSingleVehicle && v.Axles > 0 && v.AxleLoad() > mostMassPerAxle:
		// A wrong unit would have broken the bound on mass per metre, so none is suggested.
		p.fail("mass_t", fmt.Sprintf(
			"mass_t is %s, but %d axles carry at most %.6g t; give the mass of one vehicle, and its axles",
			plainNumber(v.Mass/Tonne), v.Axles, float64(v.Axles)*mostMassPerAxle/Tonne))
	}
}

// checkForces checks a vehicle's forces, auxiliary power and resistance against its weight.
func (v *Vehicle) checkForces(p place) {
	v.checkDrive(p.in("traction"), v.Traction)
	v.checkDrive(p.in("dynamic_brake"), v.DynamicBrake)
	v.checkForceAgainstWeight(p.in("brake"), "max_force_kn", v.BrakeForce)

	mostAuxiliary := mostAuxiliaryPerMass * v.Mass
	if v.AuxiliaryPower > mostAuxiliary {
		message := fmt.Sprintf("auxiliary_kw is %s, but a vehicle of %.6g t draws at most %.6g kW",
			plainNumber(v.AuxiliaryPower/Kilowatt), v.Mass/Tonne, mostAuxiliary/Kilowatt)
		p.failWithUnitHints("auxiliary_kw", message,
			unitCandidate{name: "it", si: v.AuxiliaryPower, most: mostAuxiliary, own: auxiliaryRange})
	}

	resistance := v.Resistance.At(resistanceSpeed)
	mostResistance := mostResistancePerWeight * (v.Mass * Gravity)
	if resistance < 0 || resistance > mostResistance {
		p.fail("resistance", fmt.Sprintf(
			"resistance comes to %.0f N at %.0f km/h, but that of a vehicle of %.6g t is from 0 to %.0f N; "+
				"give the coefficients of one vehicle, in N and m/s",
			resistance, resistanceSpeed/KMH, v.Mass/Tonne, mostResistance))
	}
}

// checkDrive checks a drive's force against the vehicle's weight, and its power against its force.
// The drive may be nil.
func (v *Vehicle) checkDrive(p place, d *Drive) {
	if d == nil {
		return
	}
	if len(d.Notches) > 0 {
		v.checkForceAgainstWeight(p, "notches", d.peakForce())
		return
	}
	forceValid := v.checkForceAgainstWeight(p, "max_force_kn", d.MaxForce)
	if !forceValid {
		return
	}
	leastPower := leastBaseSpeed * d.MaxForce
	if d.MaxPower < leastPower {
		message := fmt.Sprintf("max_power_kw is %s, but a drive of %.6g kN has at least %.3g kW",
			plainNumber(d.MaxPower/Kilowatt), d.MaxForce/Kilonewton, leastPower/Kilowatt)
		p.failWithUnitHints("max_power_kw", message,
			unitCandidate{name: "it", si: d.MaxPower, least: leastPower, most: unbounded, own: maxPowerRange})
	}
}

// checkForceAgainstWeight adds a fault unless a vehicle of this weight could exert a force.
// It reports whether the vehicle could.
func (v *Vehicle) checkForceAgainstWeight(p place, key string, force float64) bool {
	most := mostForcePerWeight * (v.Mass * Gravity)
	if force <= most {
		return true
	}
	message := fmt.Sprintf("%s gives %s kN, but a vehicle of %.6g t exerts at most %.0f kN",
		key, plainNumber(force/Kilonewton), v.Mass/Tonne, most/Kilonewton)
	// brakeForceRange serves for a drive too, since it is the widest of the ranges of force.
	p.failWithUnitHints(key, message, unitCandidate{name: "it", si: force, most: most, own: brakeForceRange})
	return false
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
	for _, curve := range d.Notches {
		for _, point := range curve {
			peak = max(peak, point.Y)
		}
	}
	return peak
}

// checkGear checks the last point of a loading curve against the travel and the stiffness of any real draft gear.
func checkGear(p place, key string, loading Table) {
	if len(loading) == 0 {
		return
	}
	end := loading.last()
	stroke := unitCandidate{
		name: "the stroke", si: end.X, own: strokeRange,
		least: max(leastGearTravel, end.Y/mostGearStiffness), most: end.Y / leastGearStiffness,
	}
	force := unitCandidate{
		name: "the force", si: end.Y, own: gearForceRange,
		least: leastGearStiffness * end.X, most: mostGearStiffness * end.X,
	}
	given := fmt.Sprintf("%s ends with %s kN at %s mm",
		key, plainNumber(end.Y/Kilonewton), plainNumber(end.X/Millimetre))
	switch {
	case end.X < leastGearTravel:
		message := fmt.Sprintf("%s, but a gear travels at least %g mm", given, leastGearTravel/Millimetre)
		p.failWithUnitHints(key, message, stroke)
	case end.Y < force.least || end.Y > force.most:
		const kNPerMM = Kilonewton / Millimetre
		message := fmt.Sprintf("%s, but a gear has from %g to %g kN for each mm",
			given, leastGearStiffness/kNPerMM, mostGearStiffness/kNPerMM)
		p.failWithUnitHints(key, message, force, stroke)
	}
}

// checkTotals checks the whole train's mass and length against those of any real train,
// and its traction against its weight.
func (c *Consist) checkTotals(p place) {
	mass, length := c.Mass(), c.Length()
	traction := c.sum(func(v *Vehicle) float64 { return v.Traction.peakForce() })
	leastTraction := leastForcePerWeight * mass * Gravity
	switch {
	case mass > mostTrainMass:
		message := fmt.Sprintf(
			"the vehicles weigh %.0f t in all, but a train weighs at most %.0f t, and mass_t is that of one vehicle",
			mass/Tonne, mostTrainMass/Tonne)
		p.failWithUnitHints("vehicles", message,
			unitCandidate{name: "mass_t", si: mass, most: mostTrainMass, own: massRange})
	case length > mostTrainLength:
		message := fmt.Sprintf("the vehicles are %.0f m long in all, but a train is at most %.0f m long, "+
			"and length_m is that of one vehicle", length, mostTrainLength)
		p.failWithUnitHints("vehicles", message,
			unitCandidate{name: "length_m", si: length, most: mostTrainLength, own: lengthRange})
	case traction > 0 && traction < leastTraction:
		message := fmt.Sprintf(
			"the traction gives %.6g kN in all, but a train of %.6g t needs at least %.3g kN to move",
			traction/Kilonewton, mass/Tonne, leastTraction/Kilonewton)
		p.failWithUnitHints("vehicles", message,
			unitCandidate{name: "mass_t", si: mass, most: traction / (leastForcePerWeight * Gravity), own: massRange},
			unitCandidate{
				name: "the force", si: traction, own: maxForceRange,
				least: leastTraction, most: mass * Gravity,
			})
	}
}
