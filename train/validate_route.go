package train

import (
	"errors"
	"fmt"
)

// Validate reports the faults of the route. A route with no gradients gets only that fault, and the route's length is
// checked only if every number is in range. The rest of drawbar assumes that a route has no faults.
// A number that no real line has is a [RangeError].
func (r *Route) Validate() error {
	if len(r.Gradients) == 0 {
		return errors.New("gradients: give at least one row; the first starts the route")
	}
	var f faults
	r.checkRanges(place{faults: &f})
	if len(f) == 0 {
		r.checkLength(place{faults: &f})
	}
	r.checkOrder(&f)
	return f.err()
}

// checkRanges checks that each number, taken by itself, is one that a real line could have. The keys in the messages
// are those of a route file. A place (see validate.go) records the faults, with the table and row that each is in.
func (r *Route) checkRanges(route place) {
	route.within("end_m", r.End, positionRange)
	for i, gradient := range r.Gradients {
		row := route.atRow("gradients", i)
		row.within("from_m", gradient.From, positionRange)
		row.within("permille", gradient.Slope, gradientRange)
	}
	for i, limit := range r.SpeedLimits {
		row := route.atRow("speed_limits", i)
		row.within("from_m", limit.From, positionRange)
		row.speedLimitWithin("kmh", limit.Speed)
	}
	for i, curve := range r.Curves {
		row := route.atRow("curves", i)
		row.endsWithin(curve.From, curve.To)
		row.within("transition_m", curve.Transition, transitionRange)
		if curve.Radius == 0 {
			row.fail("radius_m", "radius_m is 0; leave straight track out")
		} else {
			row.within("radius_m", curve.Radius, radiusRange)
		}
	}
	for i, station := range r.Stations {
		route.atRow("stations", i).within("at_m", station.At, positionRange)
	}
	for i, jump := range r.PostBreaks {
		row := route.atRow("post_breaks", i)
		row.within("at_m", jump.At, positionRange)
		row.within("post_m", jump.Post, positionRange)
	}
	for i, restriction := range r.Restrictions {
		row := route.atRow("restrictions", i)
		row.endsWithin(restriction.From, restriction.To)
		row.speedLimitWithin("kmh", restriction.Speed)
	}
	for i, section := range r.NeutralSections {
		route.atRow("neutral_sections", i).endsWithin(section.From, section.To)
	}
	// Line is the route's coordinates. They are in degrees, and within takes SI units, so they are turned into radians.
	for i, waypoint := range r.Line {
		row := route.atRow("line", i)
		row.within("the position", waypoint.Position, positionRange)
		row.within("the latitude", waypoint.Latitude*degree, latitudeRange)
		row.within("the longitude", waypoint.Longitude*degree, longitudeRange)
	}
}

// endsWithin checks the two positions of a row that covers a stretch.
func (p place) endsWithin(from, to float64) {
	p.within("from_m", from, positionRange)
	p.within("to_m", to, positionRange)
}

// If positions in km are read as metres, all the rows lie within a few hundred metres. These bounds catch that.
const (
	shortestGradedRoute    = 100.0     // m, of a route that has more than one gradient
	shortestDetailedRoute  = Kilometre // m, of a route with more than mostPlacesOnShortRoute limits and stations
	mostPlacesOnShortRoute = 10        // speed limits and stations together
)

// checkLength refuses a route that is too short for the number of its rows.
func (r *Route) checkLength(route place) {
	shortest := 0.0
	if len(r.Gradients) > 1 {
		shortest = shortestGradedRoute
	}
	if len(r.SpeedLimits)+len(r.Stations) > mostPlacesOnShortRoute {
		shortest = shortestDetailedRoute
	}
	length := r.End - r.Start()
	if length > 0 && length < shortest {
		rows := len(r.Gradients) + len(r.SpeedLimits) + len(r.Stations)
		message := fmt.Sprintf(
			"end_m makes the route %.6g m long, which is too short for its %d gradients, limits and stations",
			length, rows)
		route.failWithUnitHints("end_m", message,
			unitCandidate{name: "it", si: length, least: shortest, most: unbounded, own: positionRange})
	}
}

// checkOrder requires each table to be listed by rising position, and each stretch to end beyond its start.
func (r *Route) checkOrder(f *faults) {
	f.require(r.End > r.Start(),
		"the route ends at %.10g m, which is not beyond its start at %.10g m", r.End, r.Start())
	for i := 1; i < len(r.Gradients); i++ {
		f.requireRising("gradients", i, r.Gradients[i-1].From, r.Gradients[i].From)
	}
	r.checkOrderOfLimits(f)
	for i, curve := range r.Curves {
		f.require(curve.To > curve.From,
			"curves row %d: it ends at %.10g m, not beyond its start at %.10g m", i+1, curve.To, curve.From)
		if i > 0 {
			endBefore := r.Curves[i-1].To
			f.require(curve.From >= endBefore,
				"curves row %d: it starts at %.10g m, before row %d ends at %.10g m", i+1, curve.From, i, endBefore)
		}
	}
	for i := 1; i < len(r.PostBreaks); i++ {
		f.requireRising("post_breaks", i, r.PostBreaks[i-1].At, r.PostBreaks[i].At)
	}
	for i, restriction := range r.Restrictions {
		f.require(restriction.To > restriction.From, "restrictions row %d: it must end beyond its start", i+1)
		since, until := restriction.Since, restriction.Until
		f.require(since.IsZero() || until.IsZero() || until.After(since),
			"restrictions row %d: it is lifted before it comes into force", i+1)
	}
	for i, section := range r.NeutralSections {
		f.require(section.To > section.From, "neutral_sections row %d: it must end beyond its start", i+1)
	}
	for i := 1; i < len(r.Line); i++ {
		f.requireRising("line", i, r.Line[i-1].Position, r.Line[i].Position)
	}
}

// checkOrderOfLimits compares each speed limit only with the one before it for the same direction.
func (r *Route) checkOrderOfLimits(f *faults) {
	lastPosition := map[Direction]float64{}
	for i, limit := range r.SpeedLimits {
		if before, seen := lastPosition[limit.Direction]; seen {
			f.requireRising("speed_limits", i, before, limit.From)
		}
		lastPosition[limit.Direction] = limit.From
	}
	f.require(len(r.SpeedLimits) > 0, "speed_limits: give at least one row")
}
