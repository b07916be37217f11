// Package kinetic converts between a speed v, in m/s, and the kinetic energy per kilogram e = v²/2, in J/kg.
//
// The optimizer works in e because de/dx is the acceleration. At constant acceleration, e is linear in distance.
package kinetic

import "math"

// Energy returns e = v²/2.
func Energy(speed float64) float64 { return speed * speed / 2 }

// Speed returns v = √(2e). The energy must not be negative.
func Speed(energy float64) float64 { return math.Sqrt(2 * energy) }
