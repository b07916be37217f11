package train

import "math"

// Stock is a type of vehicle, whose resistance may depend on how it is loaded.
type Stock struct {
	Vehicle
	// Formula, if not nil, replaces the vehicle's Resistance.
	Formula ResistanceFormula
}

// Loaded returns a vehicle of this type with a gross mass.
func (s Stock) Loaded(mass float64) Vehicle {
	v := s.Vehicle
	v.Mass = mass
	if s.Formula != nil {
		v.Resistance = s.Formula(mass, v.Axles)
	}
	return v
}

// Figures that the built-in vehicle types share. They are judgements, not measured values.
const (
	libraryNotches               = 8   // of a locomotive whose real controller is not modelled
	builtInEffortLag             = 3   // s; the time constant with which the effort follows the controller
	locomotiveRotatingMassFactor = 1.1 // this and the next are values of Vehicle.RotatingMassFactor
	wagonRotatingMassFactor      = 1.03
	wagonAxles                   = 4
)

// Library returns the built-in vehicle types by name. They have no couplers and no friction brakes, which the train
// file adds.
// docs/depot/files.md has the source of each figure, and says which are only judgements.
func Library() map[string]Stock {
	library := wagonTypes()
	for name, sheet := range locomotiveSheets() {
		library[name] = sheet.stock()
	}
	for name, stock := range library {
		stock.Type = name
		library[name] = stock
	}
	return library
}

func wagonTypes() map[string]Stock {
	return map[string]Stock{
		"gondola":    wagonSheet{tareTonnes: 24, metres: 13.9, resistance: ptrWagon}.stock(),
		"tank":       wagonSheet{tareTonnes: 25, metres: 12, resistance: ptrWagon}.stock(),
		"hopper":     wagonSheet{tareTonnes: 24, metres: 16, resistance: modifiedDavis}.stock(),
		"covered":    wagonSheet{tareTonnes: 26, metres: 17, resistance: modifiedDavis}.stock(),
		"flat-wagon": wagonSheet{tareTonnes: 21, metres: 19.6, resistance: modifiedDavis}.stock(),
	}
}

// wagonSheet is a wagon's figures, in the units of a data sheet.
type wagonSheet struct {
	tareTonnes, metres float64
	resistance         ResistanceFormula
}

func (s wagonSheet) stock() Stock {
	return Stock{
		Vehicle: Vehicle{
			Mass:               s.tareTonnes * Tonne,
			Length:             s.metres,
			Axles:              wagonAxles,
			RotatingMassFactor: wagonRotatingMassFactor,
		},
		Formula: s.resistance,
	}
}

// locomotiveSheet is a locomotive's figures, in the units of a data sheet.
type locomotiveSheet struct {
	tonnes, metres         float64
	axles                  int
	auxiliaryKW            float64
	resistance             ResistanceFormula
	traction, dynamicBrake *Drive
}

func (s locomotiveSheet) stock() Stock {
	return Stock{
		Vehicle: Vehicle{
			Mass:               s.tonnes * Tonne,
			Length:             s.metres,
			Axles:              s.axles,
			RotatingMassFactor: locomotiveRotatingMassFactor,
			Traction:           s.traction,
			DynamicBrake:       s.dynamicBrake,
			AuxiliaryPower:     s.auxiliaryKW * Kilowatt,
		},
		Formula: s.resistance,
	}
}

func locomotiveSheets() map[string]locomotiveSheet {
	const (
		vl10Regeneration = 0.75 // the share of the work of dynamic braking that returns to the supply
		te116Efficiency  = 0.3  // the work at the wheels divided by the heat of the fuel
	)
	// Each point of these curves is {km/h, the greatest force}.
	vl10Traction := driveByEnvelope(electricEfficiency, kgf, Table{
		{0, 62600}, {5, 54600}, {10, 52400}, {22, 49500}, {46.7, 46000}, {61.5, 44000},
		{65, 37300}, {70, 30900}, {80, 23200}, {90, 18000}, {100, 13700},
	})
	vl10Traction.Voltage = 3000
	vl10Brake := driveByEnvelope(vl10Regeneration, kgf, Table{
		{12, 0}, {16.2, 40700}, {50, 36200}, {90, 32200}, {100, 22400},
	})
	const hundredKgf = 0.981 * Kilonewton
	te116Traction := driveByEnvelope(te116Efficiency, hundredKgf, Table{
		{0, 813}, {5, 737}, {10, 680}, {15, 639}, {19.5, 608}, {24.2, 506}, {30, 417}, {40, 320},
		{50, 257}, {58.5, 221}, {70, 183}, {80, 161}, {90, 143}, {100, 129},
	})
	return map[string]locomotiveSheet{
		// These have eight notches, in equal steps of force.
		"vl10": {
			tonnes: 184, metres: 33, axles: 8, resistance: ptrLocomotive,
			traction: vl10Traction, dynamicBrake: vl10Brake,
		},
		"2te116": {
			tonnes: 276, metres: 36.3, axles: 12, resistance: ptrLocomotive,
			traction: te116Traction,
		},
		"sd70ace": {
			tonnes: 195, metres: 22.63, axles: 6, resistance: modifiedDavis,
			traction:     driveRating{kN: 850, kW: 2753, efficiency: 0.35}.drive(),
			dynamicBrake: driveRating{kN: 472, kW: 3200}.drive(),
		},
		"es44dc": {
			tonnes: 189.6, metres: 22.3, axles: 6, resistance: modifiedDavis,
			traction:     driveRating{kN: 632, kW: 2742, efficiency: 0.35}.drive(),
			dynamicBrake: driveRating{kN: 332, kW: 3873}.drive(),
		},
		"traxx": {
			tonnes: 85, metres: 18.9, axles: 4, resistance: modifiedDavis,
			traction:     driveRating{kN: 300, kW: 5542, efficiency: 0.85}.drive(),
			dynamicBrake: driveRating{kN: 150, kW: 5542, efficiency: 0.8}.drive(),
		},

		// These have a notch for each position of their real controllers.
		"vl8": {
			tonnes: 184, metres: 28, axles: 8, auxiliaryKW: 99, resistance: ptrLocomotive,
			traction: vl8Characteristics().drive(),
		},
		"vl10-positions": {
			tonnes: 184, metres: 33, axles: 8, auxiliaryKW: 124.8, resistance: ptrLocomotive,
			traction: vl10Characteristics().drive(), dynamicBrake: vl10Brake,
		},
		"vl80": {
			tonnes: 190, metres: 33, axles: 8, auxiliaryKW: 330, resistance: ptrLocomotive,
			traction: vl80Characteristics().drive(),
		},
		"ed4": {
			tonnes: 629, metres: 215, axles: 40, auxiliaryKW: 66, resistance: ptrMultipleUnit,
			traction: ed4Characteristics().drive(),
		},
		"2te116-positions": {
			tonnes: 276, metres: 36.3, axles: 12, resistance: ptrLocomotive,
			traction: te116Positions(te116Traction.Notches[libraryNotches-1]),
		},
		"sd40": {
			tonnes: 167, metres: 20, axles: 6, resistance: modifiedDavis,
			traction: sd40Traction(), dynamicBrake: driveRating{kN: 267, kW: 2500}.drive(),
		},
	}
}

// driveRating is a drive that is known only by its greatest force and power at the wheels.
type driveRating struct{ kN, kW, efficiency float64 }

func (r driveRating) drive() *Drive {
	return &Drive{
		MaxForce:   r.kN * Kilonewton,
		MaxPower:   r.kW * Kilowatt,
		NotchCount: libraryNotches,
		Efficiency: r.efficiency,
		Lag:        builtInEffortLag,
	}
}

// driveByEnvelope divides a curve of greatest force into even notches.
// The curve is against km/h, and forceUnit is the size of its unit of force in newtons.
func driveByEnvelope(efficiency, forceUnit float64, envelope Table) *Drive {
	d := &Drive{Efficiency: efficiency, Lag: builtInEffortLag}
	for notch := 1.0; notch <= libraryNotches; notch++ {
		curve := make(Table, len(envelope))
		for i, p := range envelope {
			curve[i] = Point{X: p.X * KMH, Y: math.Round(p.Y * forceUnit * notch / libraryNotches)}
		}
		d.Notches = append(d.Notches, curve)
	}
	return d
}
