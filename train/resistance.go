package train

// Resistance is the running resistance on straight, level track: A + B·v + C·v² in newtons, with v in m/s.
type Resistance struct{ A, B, C float64 }

// At gives the force at a speed.
func (r Resistance) At(speed float64) float64 { return r.A + speed*(r.B+speed*r.C) }

// ResistanceFormula gives one vehicle's resistance from its gross mass, in kg, and its number of axles.
type ResistanceFormula func(mass float64, axles int) Resistance

// ResistanceFormulas returns the formulas that a train file may name. docs/depot/files.md has their sources.
//
// Those that start with "ptr" are from the traction rules (PTR) of the 1520 mm gauge railways, of 1985.
// They are for roller bearings on welded rail, unless their name says jointed rail.
// Those that start with "cn" are Canadian National's.
func ResistanceFormulas() map[string]ResistanceFormula {
	return map[string]ResistanceFormula{
		"modified-davis":         modifiedDavis,
		"ptr-wagon":              ptrWagon,
		"ptr-wagon-jointed":      ptrJointedWagon,
		"ptr-locomotive":         ptrLocomotive,
		"ptr-locomotive-jointed": ptrJointedLocomotive,
		"ptr-multiple-unit":      ptrMultipleUnit,
		// Where the last argument is a product, it is a coefficient of air resistance times a frontal area in ft². The
		// "cn" coefficients are in ten-thousandths.
		"davis":         northAmerican(1.3, 29, 0.045, 0.0005*105),
		"aar":           northAmerican(0.6, 20, 0.01, 0.07),
		"cn":            northAmerican(1.5, 18, 0.03, 4.2*105/10000),
		"cn-empty":      northAmerican(1.5, 18, 0.03, 12.0*105/10000),
		"cn-locomotive": northAmerican(1.5, 18, 0.03, 24.0*160/10000),
	}
}

// modifiedDavis is 2.943 + 89/q + 0.0305·V + 1.718·k·V²/m in N/t. The axle load q and the mass m are in tonnes, V is
// in km/h, and k = 0.07 for ordinary freight stock (Iwnicki, Handbook of Railway Vehicle Dynamics).
func modifiedDavis(mass float64, axles int) Resistance {
	tonnes := mass / Tonne
	return Resistance{
		A: 2.943*tonnes + 89*float64(axles),
		B: 0.0305 * tonnes / KMH,
		C: 1.718 * 0.07 / (KMH * KMH),
	}
}

// ptrEmptyAxleLoad is the axle load, in tonnes, up to which the traction rules use their formulas for empty wagons.
const ptrEmptyAxleLoad = 6

// ptrWagon is for a wagon on welded rail. Here and in ptrJointedWagon, q is the axle load in tonnes.
func ptrWagon(mass float64, axles int) Resistance {
	q := mass / Tonne / float64(axles)
	if q <= ptrEmptyAxleLoad {
		return fromKgfPerTonne(mass, 1.0, 0.042, 0.00016)
	}
	return fromKgfPerTonne(mass, 0.7+3/q, 0.09/q, 0.002/q)
}

func ptrJointedWagon(mass float64, axles int) Resistance {
	q := mass / Tonne / float64(axles)
	if q <= ptrEmptyAxleLoad {
		return fromKgfPerTonne(mass, 1.0, 0.044, 0.00024)
	}
	return fromKgfPerTonne(mass, 0.7+3/q, 0.1/q, 0.0025/q)
}

// ptrLocomotive is for a locomotive under power.
func ptrLocomotive(mass float64, _ int) Resistance { return fromKgfPerTonne(mass, 1.9, 0.008, 0.00025) }

func ptrJointedLocomotive(mass float64, _ int) Resistance {
	return fromKgfPerTonne(mass, 1.9, 0.01, 0.0003)
}

func ptrMultipleUnit(mass float64, _ int) Resistance {
	return fromKgfPerTonne(mass, 1.1, 0.01, 0.000227)
}

// fromKgfPerTonne converts a specific resistance a + b·V + c·V² in kgf/t, with V in km/h, for a vehicle of a mass.
func fromKgfPerTonne(mass, a, b, c float64) Resistance {
	newtons := mass / Tonne * kgf // the force that 1 kgf/t comes to for this vehicle
	return Resistance{A: a * newtons, B: b * newtons / KMH, C: c * newtons / (KMH * KMH)}
}

// northAmerican is a·W + b·n + c·W·V + d·V² in pounds, with W in short tons, n axles and V in mph.
func northAmerican(a, b, c, d float64) ResistanceFormula {
	return func(mass float64, axles int) Resistance {
		tons := mass / ShortTon
		return Resistance{
			A: PoundForce * (a*tons + b*float64(axles)),
			B: PoundForce * c * tons / MPH,
			C: PoundForce * d / (MPH * MPH),
		}
	}
}
