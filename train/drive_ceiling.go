package train

// This file sets a drive's Ceiling, the limit on the force of every notch: by motor current, by adhesion,
// or by the fading of a dynamic brake at low speed.

// WithinCurrent returns a copy of the drive whose force is limited, so that a motor draws at most the given amperes.
// A force that is allowed at one speed is allowed at any lower one, as it is on the starting resistors.
func (d *Drive) WithinCurrent(most float64) *Drive {
	const (
		topKMH      = 200  // the ceiling has a point for each km/h up to this
		startingKMH = 10   // below this the current is not limited, since a start is too brief to matter
		notchStep   = 0.05 // how finely the highest allowed notch is found
	)
	limited := *d
	limited.Ceiling = make(Table, topKMH+1)
	allowed := 0.0
	for kmh := topKMH; kmh >= 0; kmh-- {
		speed := float64(kmh) * KMH
		notch := float64(d.TopNotch())
		for kmh >= startingKMH && notch > 0 && d.MotorCurrent(notch, speed) > most {
			notch -= notchStep
		}
		allowed = max(allowed, d.Force(notch, speed))
		limited.Ceiling[kmh] = Point{X: speed, Y: min(allowed, d.greatestForce(speed))}
	}
	return &limited
}

// AdhesionFormulas returns, by name, the coefficient of adhesion against speed by the 1520 mm traction rules (PTR):
// for electric locomotives on direct and on alternating current, and for diesels.
func AdhesionFormulas() map[string]func(speed float64) float64 {
	return map[string]func(float64) float64{
		"ptr-dc":     func(v float64) float64 { return 0.28 + 3/(50+20*v/KMH) - 0.0007*v/KMH },
		"ptr-ac":     func(v float64) float64 { return 0.28 + 4/(50+6*v/KMH) - 0.0006*v/KMH },
		"ptr-diesel": func(v float64) float64 { return 0.118 + 5/(27.5+v/KMH) },
	}
}

// WithinAdhesion returns a copy of the drive with its force held to coefficient·mass·g.
// The mass is that on the driven axles. A ceiling that the drive already has still holds.
func (d *Drive) WithinAdhesion(coefficient func(speed float64) float64, mass float64) *Drive {
	limited := *d
	limited.Ceiling = nil
	// The points lie closer at low speed, where adhesion changes fastest.
	for _, kmh := range []float64{0, 1, 2, 3.5, 5, 7.5, 10, 15, 20, 25, 30, 40, 50, 60, 80, 100, 120, 160, 200} {
		force := coefficient(kmh*KMH) * mass * Gravity
		if len(d.Ceiling) > 0 {
			force = min(force, d.Ceiling.At(kmh*KMH))
		}
		limited.Ceiling = append(limited.Ceiling, Point{X: kmh * KMH, Y: force})
	}
	return &limited
}

// FadeBelow makes a dynamic brake's greatest force fall evenly from a speed to none at rest.
// It replaces any ceiling that the drive had.
func (d *Drive) FadeBelow(speed float64) {
	// The ceiling is a straight line from the origin through the force at that speed. The line is extended to this many
	// times the speed, so that it keeps rising and does not hold the brake to that force at higher speeds.
	const extent = 100
	d.Ceiling = nil // the old ceiling must not limit the force that is read next
	force := d.greatestForce(speed)
	d.Ceiling = Table{{X: 0, Y: 0}, {X: extent * speed, Y: extent * force}}
}
