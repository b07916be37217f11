package train

import (
	"cmp"
	"math"
	"slices"
)

// Track is a route as a train meets it in one direction.
type Track struct {
	Route     *Route
	Direction Direction

	slope     steps
	curvature steps // 1/|radius|
	limit     steps
}

// NewTrack lays a valid route out in a direction.
//
// A falling track is laid by the same arithmetic as the rising one on the route mirrored about zero,
// so that the two give the same bits. Slack action can enlarge a difference in the last bit to a visible one.
func NewTrack(route *Route, direction Direction) *Track {
	t := &Track{Route: route, Direction: direction, limit: limitsOf(route, direction)}
	for _, g := range route.Gradients {
		t.slope.add(g.From, g.Slope)
	}
	if direction == Falling {
		t.slope = t.slope.mirrored(-1, route.End)
		t.limit = t.limit.mirrored(1, route.End)
		t.curvature = curvatureOf(mirroredCurves(route.Curves), -route.End)
	} else {
		t.curvature = curvatureOf(route.Curves, route.Start())
	}
	t.slope.index()
	t.curvature.index()
	t.limit.index()
	return t
}

// Along converts a position on the route to a distance along the track.
func (t *Track) Along(position float64) float64 { return float64(t.Direction) * position }

// Position converts a distance along the track to a position on the route.
func (t *Track) Position(along float64) float64 {
	if along == 0 {
		return 0 // never −0
	}
	return float64(t.Direction) * along
}

// End is the distance along the track at which the route ends.
func (t *Track) End() float64 { return max(t.Along(t.Route.Start()), t.Along(t.Route.End)) }

// Height is the height of the rail above the route's start.
func (t *Track) Height(along float64) float64 {
	start := t.Along(t.Route.Start())
	return t.slope.at(along).integralTo(along) - t.slope.at(start).integralTo(start)
}

func mirroredCurves(curves []Curve) []Curve {
	mirrored := make([]Curve, 0, len(curves))
	for _, c := range slices.Backward(curves) {
		mirrored = append(mirrored, Curve{From: -c.To, To: -c.From, Radius: -c.Radius, Transition: c.Transition})
	}
	return mirrored
}

// curvatureOf cuts each transition into short pieces of constant curvature.
func curvatureOf(curves []Curve, start float64) steps {
	const pieceLength, mostPieces = 10.0, 20
	var s steps
	if len(curves) > 0 {
		start = min(start, curves[0].From)
	}
	s.add(start-1, 0)
	for _, c := range curves {
		full := 1 / math.Abs(c.Radius)
		ramp := min(c.Transition, (c.To-c.From)/2)
		n := min(math.Ceil(ramp/pieceLength), mostPieces)
		for k := 0.0; k < n; k++ {
			s.add(c.From+k*ramp/n, full*(k+0.5)*ramp/n/c.Transition)
		}
		s.add(c.From+ramp, full)
		for k := n; k > 0; k-- {
			s.add(c.To-k*ramp/n, full*(k-0.5)*ramp/n/c.Transition)
		}
		s.add(c.To, 0)
	}
	return s
}

func limitsOf(route *Route, direction Direction) steps {
	rows := slices.DeleteFunc(slices.Clone(route.SpeedLimits), func(l SpeedLimit) bool { return l.Direction == -direction })
	if len(rows) == 0 {
		rows = slices.Clone(route.SpeedLimits) // a line described for one direction only
	}
	// At one position, the row for this direction overrides the row for both.
	slices.SortStableFunc(rows, func(a, b SpeedLimit) int {
		return cmp.Or(cmp.Compare(a.From, b.From), cmp.Compare(a.Direction*direction, b.Direction*direction))
	})
	var s steps
	for _, l := range rows {
		s.add(l.From, l.Speed)
	}
	return s
}
