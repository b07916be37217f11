package train

// Resistance is the running resistance A + B·v + C·v² on straight, level track.
type Resistance struct{ A, B, C float64 }

// At gives the force at a speed.
func (r Resistance) At(speed float64) float64 { return r.A + speed*(r.B+speed*r.C) }

// ResistanceFormula gives one vehicle's resistance from its mass and axles.
type ResistanceFormula func(mass float64, axles int) Resistance

// ResistanceFormulas returns the named formulas.
func ResistanceFormulas() map[string]ResistanceFormula {
	return map[string]ResistanceFormula{
		"modified-davis":         modifiedDavis,
		"ptr-wagon":              ptrWagon,
		"ptr-locomotive":         ptrLocomotive,
		"ptr-multiple-unit":      ptrMultipleUnit,
		"ptr-wagon-jointed":      ptrJointedWagon,
		"ptr-locomotive-jointed": func(mass float64, _ int) Resistance { return specific(mass, 1.9, 0.01, 0.0003) },
		"davis":                  northAmerican(1.3, 29, 0.045, 0.0005*105),
		"aar":                    northAmerican(0.6, 20, 0.01, 0.07),
		"cn":                     northAmerican(1.5, 18, 0.03, 4.2*105/10000),
		"cn-empty":               northAmerican(1.5, 18, 0.03, 12.0*105/10000),
		"cn-locomotive":          northAmerican(1.5, 18, 0.03, 24.0*160/10000),
	}
}

// modifiedDavis is 2.943 + 89/q + 0.0305·V + 1.718·k·V²/m in N/t, with q in t an axle, V in km/h, m in t,
// and k = 0.07 for ordinary freight stock (Iwnicki, Handbook of Railway Vehicle Dynamics).
func modifiedDavis(mass float64, axles int) Resistance {
	tonnes := mass / Tonne
	return Resistance{A: 2.943*tonnes + 89*float64(axles), B: 0.0305 * tonnes / KMH, C: 1.718 * 0.07 / (KMH * KMH)}
}

const emptyAxleLoad = 6 // t

// ptrWagon is for roller bearings on welded rail, by the 1520 mm traction rules (PTR) of 1985.
func ptrWagon(mass float64, axles int) Resistance {
	q := mass / Tonne / float64(axles)
	if q <= emptyAxleLoad {
		return specific(mass, 1.0, 0.042, 0.00016)
	}
	return specific(mass, 0.7+3/q, 0.09/q, 0.002/q)
}

// ptrLocomotive is for a locomotive under power on welded rail, by the same rules.
func ptrLocomotive(mass float64, _ int) Resistance { return specific(mass, 1.9, 0.008, 0.00025) }

// specific converts a + b·V + c·V² in kgf/t, with V in km/h.
func specific(mass, a, b, c float64) Resistance {
	perKgfT := mass / Tonne * Gravity
	return Resistance{A: a * perKgfT, B: b * perKgfT / KMH, C: c * perKgfT / (KMH * KMH)}
}

// ptrJointedWagon is ptrWagon on jointed rail.
func ptrJointedWagon(mass float64, axles int) Resistance {
	q := mass / Tonne / float64(axles)
	if q <= emptyAxleLoad {
		return specific(mass, 1.0, 0.044, 0.00024)
	}
	return specific(mass, 0.7+3/q, 0.1/q, 0.0025/q)
}

func ptrMultipleUnit(mass float64, _ int) Resistance { return specific(mass, 1.1, 0.01, 0.000227) }

// northAmerican is a·W + b·n + c·W·V + d·V² in pounds, with W in short tons, n axles and V in mph.
func northAmerican(a, b, c, d float64) ResistanceFormula {
	return func(mass float64, axles int) Resistance {
		tons := mass / ShortTon
		return Resistance{A: PoundForce * (a*tons + b*float64(axles)), B: PoundForce * c * tons / MPH, C: PoundForce * d / (MPH * MPH)}
	}
}
