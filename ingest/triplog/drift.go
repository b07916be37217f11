package triplog

import (
	"math"

	"github.com/drawbar-rail/drawbar/train"
)

// ties pairs odometer readings with true distances from the start, beginning with zero for both.
type ties train.Table

// correct interpolates between ties, and beyond the last goes on at the scale found so far.
func (t ties) correct(reading float64) float64 {
	last := t[len(t)-1]
	switch {
	case len(t) == 1 || reading < 0 || math.IsNaN(reading):
		return reading
	case reading > last.X:
		return reading * last.Y / last.X
	}
	return train.Table(t).At(reading)
}

// stationTies ties each stop to a station, if exactly one lies within the error that a worn wheel could have built up.
// Once the scale is known less is allowed, so that a stop at a signal outside a station is not taken for one in it.
func (t *Trip) stationTies(route *train.Route, start float64, direction train.Direction) ties {
	const (
		wear, settled      = 0.04, 0.01   // share of the distance since the last tie
		platform, shortest = 50.0, 2000.0 // m
	)
	found := ties{{}}
	for _, reading := range t.stops() {
		since, doubt := reading-found[len(found)-1].X, wear
		if len(found) > 1 {
			doubt = settled
		}
		var near []float64
		for _, station := range route.Stations {
			if distance := float64(direction) * (station.At - start); math.Abs(distance-found.correct(reading)) <= platform+doubt*since {
				near = append(near, distance)
			}
		}
		if since >= shortest && len(near) == 1 {
			found = append(found, train.Point{X: reading, Y: near[0]})
		}
	}
	return found
}

// stops gives the odometer's reading wherever the train stood a while, logged or not, and at the end if it is at rest there.
func (t *Trip) stops() (readings []float64) {
	const while, near, slow = 20.0, 3.0, 2.0 // s, m, m/s
	since, last := -1, -1
	for i, reading := range t.Position {
		if math.IsNaN(reading + t.Time[i]) {
			continue
		}
		if last >= 0 && t.Time[i]-t.Time[last] >= 3*while && reading-t.Position[last] < 30*near || since >= 0 && reading-t.Position[since] > near &&
			t.Time[last]-t.Time[since] >= while {
			readings = append(readings, t.Position[last])
		}
		if since < 0 || reading-t.Position[since] > near {
			since = i
		}
		last = i
	}
	if last >= 0 && (t.Speed[last] < slow || t.Time[last]-t.Time[since] >= while) {
		readings = append(readings, t.Position[last])
	}
	return readings
}
