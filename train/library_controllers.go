package train

// This file turns the published characteristics of an electric locomotive into a Drive,
// with a notch for each position of its controller. The figures are in library_characteristics.go.

import (
	"math"
	"slices"
)

// characteristics is an electric locomotive with series motors, as its data sheet gives it.
type characteristics struct {
	voltage float64 // V, of the line
	// envelope is the limit that adhesion and current set. It holds until a position's own curve falls below it.
	envelope  []operatingPoint
	positions []controllerPosition
	heating   *Heating // nil where the sheet does not give it
}

// controllerPosition is a running position of the controller, with its curve by rising speed.
type controllerPosition struct {
	name  string
	curve []operatingPoint
}

// operatingPoint is a speed, with the force of the whole locomotive and the current of one motor.
type operatingPoint struct{ kmh, kgf, amperes float64 }

const (
	electricEfficiency = 0.85 // a judgement, not a measured value
	// A series motor's force is roughly proportional to its current raised to this exponent.
	forceExponent = 1.5
)

// drive makes a notch of each running position. Before those it puts three steps of the starting resistors, R1 to R3,
// which give a quarter, a half and three quarters of the first running position's force. These steps are a judgement,
// and do not come from the data sheet.
func (c characteristics) drive() *Drive {
	d := &Drive{
		Efficiency: electricEfficiency,
		Lag:        builtInEffortLag,
		Source:     Electric,
		Voltage:    c.voltage,
		Heating:    c.heating,
	}
	resistorSteps := []string{"R1", "R2", "R3"}
	firstRunning := c.overAllSpeeds(c.positions[0].curve)
	for i, name := range resistorSteps {
		d.addPosition(name, firstRunning, float64(i+1)/float64(len(resistorSteps)+1))
	}
	for _, position := range c.positions {
		d.addPosition(position.name, c.overAllSpeeds(position.curve), 1)
	}
	return d
}

// addPosition appends a notch that gives a share of a curve's force.
func (d *Drive) addPosition(name string, curve []operatingPoint, share float64) {
	currentShare := math.Pow(share, 1/forceExponent)
	var force, current Table
	for _, p := range curve {
		force = append(force, Point{X: p.kmh * KMH, Y: math.Round(p.kgf * kgf * share)})
		current = append(current, Point{X: p.kmh * KMH, Y: math.Round(p.amperes * currentShare)})
	}
	d.Positions = append(d.Positions, name)
	d.Notches = append(d.Notches, force)
	d.Currents = append(d.Currents, current)
}

// overAllSpeeds extends a position's curve, which the sheet gives for a few speeds only.
// At lower speeds it follows the envelope. At higher speeds the force falls as 1/v² and the current as 1/v.
func (c characteristics) overAllSpeeds(curve []operatingPoint) (extended []operatingPoint) {
	const (
		topKMH    = 120
		speedStep = 1.25 // the ratio of each added speed to the one before
	)
	var greatestKgf Table
	for _, p := range c.envelope {
		greatestKgf = append(greatestKgf, Point{X: p.kmh, Y: p.kgf})
	}
	aboveEnvelope := func(p operatingPoint) bool { return p.kgf > greatestKgf.At(p.kmh) }
	curve = slices.DeleteFunc(slices.Clone(curve), aboveEnvelope)

	for _, p := range c.envelope {
		if p.kmh < curve[0].kmh {
			extended = append(extended, p)
		}
	}
	extended = append(extended, curve...)
	last := curve[len(curve)-1]
	for last.kmh < topKMH {
		last.kmh *= speedStep
		last.kgf /= speedStep * speedStep
		last.amperes /= speedStep
		extended = append(extended, last)
	}
	return extended
}
