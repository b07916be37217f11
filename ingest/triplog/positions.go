package triplog

import (
	"cmp"
	"errors"
	"math"
	"slices"
	"strings"

	"github.com/drawbar-rail/drawbar/ingest/internal/cell"
	"github.com/drawbar-rail/drawbar/ingest/internal/geo"
	"github.com/drawbar-rail/drawbar/ingest/internal/heading"
	"github.com/drawbar-rail/drawbar/train"
)

// locate fills in position and speed, from the best kind of position that the log has.
// With only a speed, positions stay blank until the clock has been mended.
func (r *reading) locate(s *train.Samples, timeUnitOpen bool) (Basis, error) {
	r.joinPostColumns()
	r.checkCoordinates(s)
	r.leaveOutDead(s.Time)
	speed := r.numbers[speedTerm]
	if speed != nil && fillSparse(s.Time, speed.Values, 3) {
		r.warn("many rows have no speed, so it was filled in from those around them")
	}
	length, basis := r.length(s)
	if length == nil && speed == nil {
		return "", errors.New("the position and speed columns are empty")
	}
	err := r.settleUnits(s.Time, length, speed, timeUnitOpen)
	for _, c := range []*cell.Column{length, speed} {
		if err != nil && length != nil && speed != nil && c.Guessed {
			r.warn("%q might be the %s, but was left out: %v", c.Heading, c.Term.Name, err)
			r.leaveOut(c.Term)
			return r.locate(s, timeUnitOpen)
		}
	}
	if err != nil {
		return "", err
	}
	s.Position, s.Speed = inSI(length, r.rows), inSI(speed, r.rows)
	if length == nil {
		r.warn("there is no position column, so distance was worked out from the speed")
	}
	return basis, nil
}

// length gives the best column of distance, as a running total, or nil.
func (r *reading) length(s *train.Samples) (*cell.Column, Basis) {
	position, distance := r.numbers[positionTerm], r.numbers[distanceTerm]
	if distance != nil && distance.Guessed && (position != nil || hasCoordinates(r.Layout)) {
		r.leaveOut(distanceTerm)
	}
	switch {
	case position != nil:
		if fillSparse(s.Time, position.Values, 0) {
			r.warn("many rows have no position, so it was filled in from those around them")
		}
		return position, OnRoute
	case hasCoordinates(r.Layout):
		path := heading.Column{Match: heading.Match{Term: distanceTerm, Unit: heading.Length.Named("m")}, Heading: "latitude and longitude"}
		return &cell.Column{Column: path, Values: geo.Along(fixesOf(s))}, Coordinates
	case distance != nil && perRow(distance, r.numbers[speedTerm], s.Time):
		accumulate(distance.Values)
		distance.Doubtful = false
	}
	return distance, Odometer
}

// leaveOutDead drops a column of position or speed that never changes while another shows the train to move.
func (r *reading) leaveOutDead(time []float64) {
	terms := []*heading.Term{positionTerm, distanceTerm, speedTerm, channelTerms[train.Latitude], channelTerms[train.Longitude]}
	alive := func(term *heading.Term) bool {
		c := r.numbers[term]
		return c != nil && (varies(c.Values) || term == speedTerm && median(c.Values) != 0)
	}
	if !slices.ContainsFunc(terms, alive) || !varies(time) {
		return
	}
	for _, term := range terms[:3] {
		if c := r.numbers[term]; c != nil && !alive(term) && (term != distanceTerm || median(c.Values) == 0 || varies(r.valuesOf(speedTerm))) {
			r.warn("column %q never changes while the train moves, and was left out", c.Heading)
			r.leaveOut(term)
		}
	}
}

func (r *reading) valuesOf(term *heading.Term) []float64 {
	if c := r.numbers[term]; c != nil {
		return c.Values
	}
	return nil
}

// checkCoordinates converts the forms in which receivers write them, and leaves out any that are still no places.
func (r *reading) checkCoordinates(s *train.Samples) {
	if !hasCoordinates(r.Layout) {
		return
	}
	latitudes, longitudes := s.Channels[train.Latitude], s.Channels[train.Longitude]
	size := math.Abs(median(latitudes))
	for _, values := range [][]float64{latitudes, longitudes} {
		for i := 0; i < len(values) && size > 180; i++ {
			if size > 9e7 {
				values[i] /= 1e7
			} else if size < 9000 {
				degrees, minutes := math.Modf(values[i] / 100) // NMEA's ddmm.mmmm
				values[i] = degrees + minutes*100/60
			}
		}
	}
	if fixes := slices.DeleteFunc(fixesOf(s), func(p geo.Place) bool { return !p.Valid() }); len(slices.Compact(fixes)) < 2 && r.rows > 1 {
		r.warn("latitude and longitude show no movement in degrees, and were left out")
		r.leaveOut(channelTerms[train.Latitude], channelTerms[train.Longitude])
		delete(s.Channels, train.Latitude)
		delete(s.Channels, train.Longitude)
	}
}

// joinPostColumns joins a column of whole kilometres or miles with those of the picket, and of the metres or chains past it.
func (r *reading) joinPostColumns() {
	post, picket, past := r.numbers[positionTerm], r.numbers[picketTerm], r.numbers[metresTerm]
	if miles := r.numbers[distanceTerm]; post == nil && past != nil && miles != nil && miles.Unit.Name == "mi" {
		post = miles
	}
	if post == nil || picket == nil && past == nil || post.Unit.Name == "m" ||
		slices.ContainsFunc(post.Values, func(km float64) bool { return km-math.Floor(km) > 0 }) {
		r.leaveOut(picketTerm, metresTerm)
		return
	}
	fromOne := picket != nil && !slices.Contains(picket.Values, 0) // pickets 0 to 9 count whole hundreds past the post
	for i, whole := range post.Values {
		beyond := 0.0
		if past != nil {
			beyond = past.Values[i] * cmp.Or(past.Unit.Factor, 1)
		}
		switch {
		case picket == nil:
			post.Values[i] = whole*cmp.Or(post.Unit.Factor, train.Kilometre) + beyond
		case fromOne:
			post.Values[i] = cell.Picket(whole, picket.Values[i], beyond)
		default:
			post.Values[i] = cell.Picket(whole+1, picket.Values[i]+1, beyond)
		}
	}
	r.leaveOut(post.Term)
	post.Term, post.Unit = positionTerm, heading.Length.Named("m")
	r.numbers[positionTerm], r.Columns[positionTerm] = post, post.Column
	delete(r.numbers, picketTerm)
	delete(r.numbers, metresTerm)
}

// perRow tells distance since the row before from an odometer: by which goes better with the speed,
// or without a speed, by whether the values keep going one way.
func perRow(distance, speed *cell.Column, time []float64) bool {
	values := distance.Values
	rises, falls := trend(values)
	wavers := 20*min(rises, falls) > max(rises, falls)
	if speed == nil {
		return wavers || strings.Contains(heading.Key(distance.Heading), "since") || strings.Contains(heading.Key(distance.Heading), "prev")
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
