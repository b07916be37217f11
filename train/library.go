package train

import "math"

// Stock is a type of vehicle whose resistance may depend on how it is loaded.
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

// Library returns the built-in types by name. They come without couplers and friction brakes, which the train gives them.
// docs/depot/files.md has the source of each figure, and says which are assumed.
func Library() map[string]Stock {
	library := map[string]Stock{
		"vl10": locomotive(184, 33, 8, ptrLocomotive,
			byEnvelope(0.85, kgf, Table{
				{0, 62600}, {5, 54600}, {10, 52400}, {22, 49500}, {46.7, 46000}, {61.5, 44000},
				{65, 37300}, {70, 30900}, {80, 23200}, {90, 18000}, {100, 13700},
			}),
			byEnvelope(0.75, kgf, Table{{12, 0}, {16.2, 40700}, {50, 36200}, {90, 32200}, {100, 22400}})),
		"2te116": locomotive(276, 36.3, 12, ptrLocomotive,
			byEnvelope(0.3, 0.981*Kilonewton, Table{
				{0, 813}, {5, 737}, {10, 680}, {15, 639}, {19.5, 608}, {24.2, 506}, {30, 417}, {40, 320},
				{50, 257}, {58.5, 221}, {70, 183}, {80, 161}, {90, 143}, {100, 129},
			}), nil),
		"sd70ace":    locomotive(195, 22.63, 6, modifiedDavis, byRating(0.35, 850, 2753), byRating(0, 472, 3200)),
		"es44dc":     locomotive(189.6, 22.3, 6, modifiedDavis, byRating(0.35, 632, 2742), byRating(0, 332, 3873)),
		"traxx":      locomotive(85, 18.9, 4, modifiedDavis, byRating(0.85, 300, 5542), byRating(0.8, 150, 5542)),
		"gondola":    wagon(24, 13.9, ptrWagon),
		"tank":       wagon(25, 12, ptrWagon),
		"hopper":     wagon(24, 16, modifiedDavis),
		"covered":    wagon(26, 17, modifiedDavis),
		"flat-wagon": wagon(21, 19.6, modifiedDavis),
	}
	addControllers(library)
	for name, stock := range library {
		stock.Type = name
		library[name] = stock
	}
	return library
}

const (
	kgf            = Gravity
	libraryNotches = 8
	libraryLag     = 3 // s
)

func locomotive(tonnes, length float64, axles int, formula ResistanceFormula, traction, brake *Drive) Stock {
	return Stock{Vehicle{
		Mass: tonnes * Tonne, Length: length, Axles: axles, RotatingMassFactor: 1.1, Traction: traction, DynamicBrake: brake,
	}, formula}
}

func wagon(tareTonnes, length float64, formula ResistanceFormula) Stock {
	return Stock{Vehicle{Mass: tareTonnes * Tonne, Length: length, Axles: 4, RotatingMassFactor: 1.03}, formula}
}

func byRating(efficiency, kilonewtons, kilowatts float64) *Drive {
	return &Drive{
		MaxForce: kilonewtons * Kilonewton, MaxPower: kilowatts * Kilowatt,
		NotchCount: libraryNotches, Efficiency: efficiency, Lag: libraryLag,
	}
}

// byEnvelope cuts an envelope, given in km/h and a unit of force, into even notches.
func byEnvelope(efficiency, unit float64, envelope Table) *Drive {
	d := &Drive{Efficiency: efficiency, Lag: libraryLag}
	for notch := 1.0; notch <= libraryNotches; notch++ {
		curve := make(Table, len(envelope))
		for i, p := range envelope {
			curve[i] = Point{p.X * KMH, math.Round(p.Y * unit * notch / libraryNotches)}
		}
		d.Notches = append(d.Notches, curve)
	}
	return d
}
