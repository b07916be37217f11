package triplog

import (
	"errors"
	"math"
	"slices"

	"github.com/drawbar-rail/drawbar/ingest/internal/cell"
	"github.com/drawbar-rail/drawbar/ingest/internal/geo"
	"github.com/drawbar-rail/drawbar/ingest/internal/heading"
	"github.com/drawbar-rail/drawbar/train"
)

// locate fills in position and speed, from the best kind of position that the log has.
// With only a speed, positions stay blank until the clock has been mended.
func (r *reading) locate(s *train.Samples) (Basis, error) {
	speed, length, basis := r.numbers[speedTerm], r.numbers[positionTerm], OnRoute
	s.Position, s.Speed = blanks(r.rows), blanks(r.rows)
	switch {
	case length != nil:
		r.addPickets(length)
	case hasCoordinates(r.Layout):
		basis = Coordinates
		length = &cell.Column{Values: chords(fixesOf(s))}
		length.Column = heading.Column{Match: heading.Match{Term: distanceTerm, Unit: heading.Length.Named("m")}, Heading: "latitude and longitude"}
	case r.numbers[distanceTerm] != nil:
		basis, length = Odometer, r.numbers[distanceTerm]
		if perRow(length, speed, s.Time) {
			accumulate(length.Values)
		}
	case speed == nil:
		return "", errors.New("the position and speed columns are empty")
	default:
		basis = Odometer
	}
	ratio := 0.0
	if length != nil && speed != nil {
		ratio, _ = travelRatio(s.Time, speed.Values, differences(length.Values))
	}
	if err := r.settleUnits(length, speed, ratio); err != nil {
		return "", err
	}
	if length != nil {
		s.Position = inSI(length)
	}
	if speed != nil {
		s.Speed = inSI(speed)
	}
	return basis, nil
}

func blanks(n int) []float64 { return slices.Repeat([]float64{math.NaN()}, n) }

func known(values []float64) bool {
	return slices.ContainsFunc(values, func(value float64) bool { return !math.IsNaN(value) })
}

func differences(values []float64) func(int) float64 {
	return func(row int) float64 { return values[row] - values[row-1] }
}

func accumulate(values []float64) {
	total := 0.0
	for i, value := range values {
		if i > 0 && !math.IsNaN(value) {
			total += value
		}
		values[i] = total
	}
}

// addPickets joins a kilometre column with those of its picket and metres.
func (r *reading) addPickets(position *cell.Column) {
	picket, metres := r.numbers[picketTerm], r.numbers[metresTerm]
	if picket == nil || slices.ContainsFunc(position.Values, func(km float64) bool { return km-math.Floor(km) > 0 }) || position.Unit.Name == "m" {
		delete(r.Columns, picketTerm)
		delete(r.Columns, metresTerm)
		return
	}
	fromZero := slices.Contains(picket.Values, 0) // pickets 0 to 9 count whole hundreds past the post
	for i, km := range position.Values {
		beyond := 0.0
		if metres != nil {
			beyond = metres.Values[i]
		}
		if position.Values[i] = cell.Picket(km, picket.Values[i], beyond); fromZero {
			position.Values[i] = cell.Picket(km+1, picket.Values[i]+1, beyond)
		}
	}
	position.Unit = heading.Length.Named("m")
}

// perRow tells distance since the row before from an odometer: by which goes better with the speed,
// or without a speed, by whether the values keep going one way.
func perRow(distance, speed *cell.Column, time []float64) bool {
	values := distance.Values
	rises, falls := 0, 0
	for i := 1; i < len(values); i++ {
		if values[i] > values[i-1] {
			rises++
		} else if values[i] < values[i-1] {
			falls++
		}
	}
	wavers := 20*min(rises, falls) > max(rises, falls)
	if speed == nil {
		return wavers
	}
	asTotal, totalSpread := travelRatio(time, speed.Values, differences(values))
	asRows, rowSpread := travelRatio(time, speed.Values, func(row int) float64 { return values[row] })
	totalFits, rowsFit := len(fittingUnits(asTotal, distance.Unit, speed.Unit)) > 0, len(fittingUnits(asRows, distance.Unit, speed.Unit)) > 0
	if totalFits != rowsFit {
		return rowsFit
	}
	return wavers || rowSpread < totalSpread
}

// fixesOf lists the coordinates of each row.
func fixesOf(s *train.Samples) []geo.Place {
	fixes := make([]geo.Place, s.Len())
	for i := range fixes {
		fixes[i] = geo.Place{Latitude: s.Channels[train.Latitude][i], Longitude: s.Channels[train.Longitude][i]}
	}
	return fixes
}

// chords sums the straight lines from fix to fix. A row with no fix gets NaN.
func chords(fixes []geo.Place) []float64 {
	distances, total, before := blanks(len(fixes)), 0.0, -1
	for i, fix := range fixes {
		if !fix.Valid() {
			continue
		}
		if before >= 0 {
			total += fixes[before].Distance(fix)
		}
		distances[i], before = total, i
	}
	return distances
}
