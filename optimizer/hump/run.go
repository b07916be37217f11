package hump

import "math"

// Point is where a cut's head is at a time.
type Point struct{ Time, Position, Speed float64 }

// run is a cut's motion on a clear way. Its points are a step apart but for the last, and the acceleration between them is constant.
type run struct {
	points []Point
	// end is where it stops, or else lies beyond anything that it can meet.
	end float64
}

func newRun(start, time float64, energy []float64) *run {
	at := Point{time, start, math.Sqrt(2 * energy[0])}
	points := append(make([]Point, 0, len(energy)), at)
	for k := 1; k < len(energy) && at.Speed > 0; k++ {
		length, speed := step, math.Sqrt(2*max(energy[k], 0))
		if speed == 0 {
			length *= energy[k-1] / (energy[k-1] - energy[k])
		}
		at = Point{at.Time + 2*length/(at.Speed+speed), at.Position + length, speed}
		points = append(points, at)
	}
	return &run{points, at.Position}
}

// at gives the passing of a place. Before its separation the cut is pushed, and beyond its end the time is infinite.
func (r *run) at(x float64) Point {
	first := r.points[0]
	switch {
	case x <= first.Position:
		return Point{first.Time - (first.Position-x)/first.Speed, x, first.Speed}
	case x > r.end:
		return Point{math.Inf(1), x, 0}
	}
	k := min(int((x-first.Position)/step), len(r.points)-2)
	a, b := r.points[k], r.points[k+1]
	speed := math.Sqrt(max(a.Speed*a.Speed+(b.Speed*b.Speed-a.Speed*a.Speed)*(x-a.Position)/(b.Position-a.Position), 0))
	return Point{a.Time + 2*(x-a.Position)/(a.Speed+speed), x, speed}
}
