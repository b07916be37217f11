// Package geo measures along lines on the earth, and finds places on them.
package geo

import (
	"math"

	"github.com/drawbar-rail/drawbar/train"
)

// Place is a latitude and longitude in degrees, on WGS 84.
type Place struct{ Latitude, Longitude float64 }

// Valid rejects missing values, and the 0, 0 that receivers give when they have no fix.
func (p Place) Valid() bool {
	return math.Abs(p.Latitude) <= 90 && math.Abs(p.Longitude) <= 360 && (p.Latitude != 0 || p.Longitude != 0)
}

// Of is where a waypoint lies.
func Of(w train.Waypoint) Place { return Place{w.Latitude, w.Longitude} }

const radian = math.Pi / 180

// offset gives metres east and north to another place, by the ellipsoid's radii of curvature between them.
// It is good to a part in a million over 10 km.
func (p Place) offset(to Place) (east, north float64) {
	const equator, eccentricity2 = 6378137.0, 6.69437999014e-3
	sin, cos := math.Sincos((p.Latitude + to.Latitude) / 2 * radian)
	w2 := 1 - eccentricity2*sin*sin
	normal := equator / math.Sqrt(w2)
	return normal * cos * math.Remainder(to.Longitude-p.Longitude, 360) * radian,
		normal * (1 - eccentricity2) / w2 * (to.Latitude - p.Latitude) * radian
}

// Distance is in metres.
func (p Place) Distance(to Place) float64 { return math.Hypot(p.offset(to)) }

// Onto gives how far along a segment, from 0 to 1, the point nearest to p lies, and how far p is from it.
// Beyond an end, overshoot is the distance past that end in the segment's own direction.
func (p Place) Onto(from, to Place) (share, distance, overshoot float64) {
	east, north := from.offset(to)
	x, y := from.offset(p)
	length := math.Hypot(east, north)
	if length == 0 {
		return 0, math.Hypot(x, y), 0
	}
	free := (x*east + y*north) / (length * length)
	share = min(max(free, 0), 1)
	return share, math.Hypot(x-share*east, y-share*north), (free - share) * length
}

// Along gives the distance along a path of fixes to each, or NaN for one that is not valid.
// Summing the steps would count a receiver's scatter as distance, so each is projected onto a chord some tens of metres long.
func Along(fixes []Place) []float64 {
	const chord = 50.0 // m; on a radius of 200 m it is 0.3 % short of the arc
	distances := make([]float64, len(fixes))
	anchor, total := -1, 0.0
	project := func(end int) {
		length := fixes[anchor].Distance(fixes[end])
		for i := anchor + 1; i <= end; i++ {
			if fixes[i].Valid() {
				share, _, overshoot := fixes[i].Onto(fixes[anchor], fixes[end])
				distances[i] = total + share*length + overshoot
			}
		}
		anchor, total = end, total+length
	}
	before := -1
	for i, fix := range fixes {
		switch {
		case !fix.Valid():
			distances[i] = math.NaN()
			continue
		case anchor < 0:
			anchor = i
		case fixes[anchor].Distance(fix) >= chord:
			if fixes[before].Distance(fix) >= chord {
				project(before) // a long step may be a jump, which must not turn the chord
			}
			project(i)
		}
		before = i
	}
	if before >= 0 {
		project(before)
	}
	return distances
}
