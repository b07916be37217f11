package hump

import "math"

// freeRun is the motion of a cut (the wagons that roll down together) when nothing is in its way.
type freeRun struct {
	// points are stepLength apart, except for a stop at the end. The acceleration between two points is constant.
	points []Point
	// end is the position at which the cut stops, or else a position beyond any wagons that it can meet.
	end float64
}

// newFreeRun works out the times of a run that starts at a position and a time, from v²/2 at each step.
func newFreeRun(start, time float64, energy []float64) *freeRun {
	now := Point{Time: time, Position: start, Speed: math.Sqrt(2 * energy[0])}
	points := append(make([]Point, 0, len(energy)), now)
	for k := 1; k < len(energy) && now.Speed > 0; k++ {
		length, speed := stepLength, math.Sqrt(2*max(energy[k], 0))
		if speed == 0 {
			length *= energy[k-1] / (energy[k-1] - energy[k]) // the cut stops within this step
		}
		now = Point{Time: now.Time + 2*length/(now.Speed+speed), Position: now.Position + length, Speed: speed}
		points = append(points, now)
	}
	return &freeRun{points: points, end: now.Position}
}

// at gives the time and speed at which the head passes a position. Until the cut separates from the train, it is
// pushed at its humping speed. Beyond the run's end, the time is infinite.
func (r *freeRun) at(x float64) Point {
	first := r.points[0]
	switch {
	case x <= first.Position:
		return Point{Time: first.Time - (first.Position-x)/first.Speed, Position: x, Speed: first.Speed}
	case x > r.end:
		return Point{Time: math.Inf(1), Position: x}
	}
	k := min(int((x-first.Position)/stepLength), len(r.points)-2)
	a, b := r.points[k], r.points[k+1]
	// At constant acceleration, v² is linear in distance.
	squared := a.Speed*a.Speed + (b.Speed*b.Speed-a.Speed*a.Speed)*(x-a.Position)/(b.Position-a.Position)
	speed := math.Sqrt(max(squared, 0))
	return Point{Time: a.Time + 2*(x-a.Position)/(a.Speed+speed), Position: x, Speed: speed}
}
