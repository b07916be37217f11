// This file corrects an odometer's drift, which comes from the wear of its wheel, by the train's stops at stations.

package triplog

import (
	"math"

	"github.com/drawbar-rail/drawbar/train"
)

// calibration pairs odometer readings (X) with true distances from the start (Y), in metres. It begins with 0, 0.
type calibration train.Table

// correct interpolates between the pairs. Beyond the last pair it goes on at the scale found so far.
func (c calibration) correct(reading float64) float64 {
	last := c[len(c)-1]
	switch {
	case len(c) == 1 || reading < 0 || math.IsNaN(reading):
		return reading
	case reading > last.X:
		return reading * last.Y / last.X
	}
	return train.Table(c).At(reading)
}

// calibrateAtStations pairs each stop with a station, if exactly one lies within the error that the odometer could
// have built up. After the first such pair the odometer's scale is known, and less error is allowed. That is so that a
// stop at a signal outside a station is not taken for a stop in the station.
func (t *Trip) calibrateAtStations(route *train.Route, start float64, direction train.Direction) calibration {
	// All are judgements, not measured values.
	const (
		firstError    = 0.04   // the odometer's error before the first pair, as a share of the distance
		laterError    = 0.01   // its error after that, as a share of the distance since the last pair
		platformError = 50.0   // m; between where a train stops and the station's position
		minSpacing    = 2000.0 // m; between pairs, since a shorter distance shows the scale poorly
	)
	pairs := calibration{{}}
	for _, reading := range t.stopReadings() {
		sinceLast := reading - pairs[len(pairs)-1].X
		scaleError := firstError
		if len(pairs) > 1 {
			scaleError = laterError
		}
		var candidates []float64
		for _, station := range route.Stations {
			distance := float64(direction) * (station.At - start)
			if math.Abs(distance-pairs.correct(reading)) <= platformError+scaleError*sinceLast {
				candidates = append(candidates, distance)
			}
		}
		if sinceLast >= minSpacing && len(candidates) == 1 {
			pairs = append(pairs, train.Point{X: reading, Y: candidates[0]})
		}
	}
	return pairs
}

// stopReadings returns the odometer's reading at each stop, including the stops during which the recorder wrote no
// rows. It adds the last reading if the train is at rest there.
func (t *Trip) stopReadings() (readings []float64) {
	// All are judgements, not measured values.
	const (
		minStop       = 20.0 // s
		maxCreep      = 3.0  // m; moved during a stop
		minGap        = 60.0 // s; between rows, for a stop that was not logged
		maxMoveInGap  = 90.0 // m; a train that moved further between those rows is not taken to have stopped
		maxFinalSpeed = 2.0  // m/s; of a train that is about to stop when its log ends
	)
	arrived := -1 // the first row at the present place
	previous := -1
	for i, reading := range t.Position {
		// The sum is NaN if either value is missing.
		if math.IsNaN(reading + t.Time[i]) {
			continue
		}
		if previous < 0 {
			arrived, previous = i, i
			continue
		}
		movedOn := reading-t.Position[arrived] > maxCreep
		loggedStop := movedOn && t.Time[previous]-t.Time[arrived] >= minStop
		unloggedStop := t.Time[i]-t.Time[previous] >= minGap && reading-t.Position[previous] < maxMoveInGap
		if loggedStop || unloggedStop {
			readings = append(readings, t.Position[previous])
		}
		if movedOn {
			arrived = i
		}
		previous = i
	}
	if previous >= 0 && (t.Speed[previous] < maxFinalSpeed || t.Time[previous]-t.Time[arrived] >= minStop) {
		readings = append(readings, t.Position[previous])
	}
	return readings
}
