package triplog

import (
	"math"
	"sort"

	"github.com/drawbar-rail/drawbar/ingest/internal/geo"
	"github.com/drawbar-rail/drawbar/train"
)

// turns lists the indices among some rows at which a train starts back, where its distances go on rising:
// by its coordinates, its reverser, or the sign of its speed.
func (r *reading) turns(s *train.Samples, rows []int, distances []float64, basis Basis) (turns []int) {
	if basis == Coordinates {
		return retracings(pick(s.Channels[train.Latitude], rows), pick(s.Channels[train.Longitude], rows), distances)
	}
	if rises, falls := trend(distances); 100*falls > rises {
		return nil // the odometer itself runs back
	}
	const moving = 1.0 // m/s
	type setting struct {
		reverser int32
		backward bool
	}
	var last setting
	started := false
	for k, row := range rows {
		if !(math.Abs(s.Speed[row]) > moving) {
			continue
		}
		now := setting{backward: s.Speed[row] < 0}
		if l := r.labels[directionTerm]; l != nil {
			now.reverser = l.codes[row]
		}
		// No train turns back at speed, so a change there is a fault, or a reverser that was centred.
		if started && now != last && (!(math.Abs(s.Speed[rows[k-1]]) > moving) || s.Time[row]-s.Time[rows[k-1]] > 20) {
			turn := k
			for turn > 1 && math.Abs(s.Speed[rows[turn-1]]) > 0 && math.Abs(s.Speed[rows[turn-1]]) < math.Abs(s.Speed[rows[turn]]) {
				turn-- // back to where it started from rest
			}
			turns = append(turns, turn)
		}
		last, started = now, true
	}
	return turns
}

// retracings finds where a path runs back over itself for more than shunting would.
func retracings(latitudes, longitudes, distances []float64) (turns []int) {
	const stride, sameTrack = 25.0, 30.0 // m
	var path []geo.Place
	var along []float64
	var rows []int
	for i, distance := range distances {
		if fix := (geo.Place{Latitude: latitudes[i], Longitude: longitudes[i]}); fix.Valid() && (distance >= lastOr(along, -stride)+stride) {
			path, along, rows = append(path, fix), append(along, distance), append(rows, i)
		}
	}
	retraced := func(k int, reach float64) bool {
		after := sort.SearchFloat64s(along, along[k]+reach)
		if after == len(along) || along[k]-reach < along[0] {
			return false
		}
		if away := path[k].Distance(path[after]); away < reach/2 || away > 2*(along[after]-along[k]) {
			return false // a wandering receiver, or a false fix
		}
		before := sort.SearchFloat64s(along, 2*along[k]-along[after])
		for i := max(before-3, 0); i < min(before+2, k); i++ {
			if _, aside, _ := path[after].Onto(path[i], path[i+1]); aside < sameTrack && path[i].Distance(path[i+1]) < 2*(along[i+1]-along[i]) {
				return true
			}
		}
		return false
	}
	for k := 1; k < len(path); k++ {
		if !retraced(k, shunting) || !retraced(k, shunting/2) {
			continue
		}
		// The turn is the fix farthest from where the train was a little before.
		from, turn := path[sort.SearchFloat64s(along, along[k]-shunting/2)], rows[k]
		end := min(sort.SearchFloat64s(along, along[k]+shunting/2), len(rows)-1)
		farthest := 0.0
		for i := rows[k-1]; i < rows[end]; i++ {
			if away := from.Distance(geo.Place{Latitude: latitudes[i], Longitude: longitudes[i]}); away > farthest && away < 2*shunting {
				turn, farthest = i, away
			}
		}
		turns, k = append(turns, turn+1), end
	}
	return turns
}

func lastOr(values []float64, otherwise float64) float64 {
	if len(values) == 0 {
		return otherwise
	}
	return values[len(values)-1]
}
