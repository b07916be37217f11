package train

import (
	"errors"
	"math"
)

// Direction says which way positions run as a train moves.
type Direction int

// The directions of travel. The zero Direction, on a speed limit, means both.
const (
	Rising  Direction = 1
	Falling Direction = -1
)

func (d Direction) String() string {
	switch d {
	case Rising:
		return "rising"
	case Falling:
		return "falling"
	}
	return "both"
}

// Route is a line. Beyond either end, where a tail may stand, the nearest row holds.
type Route struct {
	Name            string
	End             float64
	Gradients       []Gradient // the first starts the route
	SpeedLimits     []SpeedLimit
	Curves          []Curve
	Stations        []Station
	PostBreaks      []PostBreak
	NeutralSections []NeutralSection
	// Restrictions take effect only through [Route.During].
	Restrictions []Restriction
	// Line, if given, is where the route lies on the earth, by rising position.
	Line []Waypoint
}

// Waypoint ties a position to a latitude and longitude, in degrees.
type Waypoint struct{ Position, Latitude, Longitude float64 }

// Gradient holds until the next. A positive slope, in m/m, rises with position.
type Gradient struct{ From, Slope float64 }

// SpeedLimit holds until the next that applies in the same direction, and binds until the tail has cleared it.
type SpeedLimit struct {
	From, Speed float64
	Direction   Direction
}

// Curve has a radius whose sign is the side. Its curvature builds up evenly over Transition, inside each end.
type Curve struct{ From, To, Radius, Transition float64 }

// Station is a named place.
type Station struct {
	Name string
	At   float64
}

// PostBreak says that at position At the kilometre posts jump to Post.
type PostBreak struct{ At, Post float64 }

// Start is the lowest position on the route.
func (r *Route) Start() float64 { return r.Gradients[0].From }

// Contains reports whether a position is on the route.
func (r *Route) Contains(position float64) bool { return position >= r.Start() && position <= r.End }

// Post returns what the kilometre posts read at a position, in metres.
func (r *Route) Post(position float64) float64 {
	post := position
	for _, b := range r.PostBreaks {
		if position >= b.At {
			post = b.Post + position - b.At
		}
	}
	return post
}

// AtPost returns the first position at which the kilometre posts have reached a reading.
func (r *Route) AtPost(post float64) float64 {
	position := post
	for _, b := range r.PostBreaks {
		if position >= b.At {
			position = b.At + max(post-b.Post, 0)
		}
	}
	return position
}

// SharpestCurvature is 1/|radius| of the route's sharpest curve, or zero if it has none.
func (r *Route) SharpestCurvature() (curvature float64) {
	for _, c := range r.Curves {
		curvature = max(curvature, 1/math.Abs(c.Radius))
	}
	return curvature
}

// Validate reports every fault of the route. The other functions of this module assume that there is none.
// A number that no real line has is a [RangeError].
func (r *Route) Validate() error {
	if len(r.Gradients) == 0 {
		return errors.New("gradients: give at least one row; the first starts the route")
	}
	var f faults
	r.checkRanges(&f)
	f.unless(r.End > r.Start(), "the route ends at %.10g m, which is not beyond its start at %.10g m", r.End, r.Start())
	for i := 1; i < len(r.Gradients); i++ {
		f.inOrder("gradients", i, r.Gradients[i-1].From, r.Gradients[i].From)
	}
	r.checkLimits(&f)
	for i, c := range r.Curves {
		f.unless(c.To > c.From, "curves row %d: it ends at %.10g m, not beyond its start at %.10g m", i+1, c.To, c.From)
		if i > 0 {
			f.unless(c.From >= r.Curves[i-1].To, "curves row %d: it starts at %.10g m, before row %d ends at %.10g m",
				i+1, c.From, i, r.Curves[i-1].To)
		}
	}
	for i := 1; i < len(r.PostBreaks); i++ {
		f.inOrder("post_breaks", i, r.PostBreaks[i-1].At, r.PostBreaks[i].At)
	}
	for i, x := range r.Restrictions {
		f.unless(x.To > x.From, "restrictions row %d: it must end beyond its start", i+1)
		f.unless(x.Since.IsZero() || x.Until.IsZero() || x.Until.After(x.Since), "restrictions row %d: it is lifted before it comes into force", i+1)
	}
	for i, n := range r.NeutralSections {
		f.unless(n.To > n.From, "neutral_sections row %d: it must end beyond its start", i+1)
	}
	for i := 1; i < len(r.Line); i++ {
		f.inOrder("line", i, r.Line[i-1].Position, r.Line[i].Position)
	}
	return f.err()
}

func (r *Route) checkLimits(f *faults) {
	last := map[Direction]float64{}
	for i, l := range r.SpeedLimits {
		if before, seen := last[l.Direction]; seen {
			f.inOrder("speed_limits", i, before, l.From)
		}
		last[l.Direction] = l.From
	}
	f.unless(len(last) > 0, "speed_limits: give at least one row")
}
