package events

import (
	"time"

	"google.golang.org/protobuf/types/known/timestamppb"

	"github.com/drawbar-rail/drawbar/internal/lists"
	"github.com/drawbar-rail/drawbar/train"
)

// NewRoute converts a route for storage.
func NewRoute(r *train.Route) *Route {
	return &Route{
		Name: r.Name, EndM: r.End,
		Gradients: lists.Map(r.Gradients, func(g train.Gradient) *Route_Gradient { return &Route_Gradient{FromM: g.From, Slope: g.Slope} }),
		SpeedLimits: lists.Map(r.SpeedLimits, func(l train.SpeedLimit) *Route_SpeedLimit {
			return &Route_SpeedLimit{FromM: l.From, SpeedMS: l.Speed, Direction: int32(l.Direction)}
		}),
		Curves: lists.Map(r.Curves, func(c train.Curve) *Route_Curve {
			return &Route_Curve{FromM: c.From, ToM: c.To, RadiusM: c.Radius, TransitionM: c.Transition}
		}),
		Stations:   lists.Map(r.Stations, func(s train.Station) *Route_Station { return &Route_Station{Name: s.Name, AtM: s.At} }),
		PostBreaks: lists.Map(r.PostBreaks, func(b train.PostBreak) *Route_PostBreak { return &Route_PostBreak{AtM: b.At, PostM: b.Post} }),
		NeutralSections: lists.Map(r.NeutralSections, func(n train.NeutralSection) *Route_NeutralSection {
			return &Route_NeutralSection{FromM: n.From, ToM: n.To}
		}),
		Restrictions: lists.Map(r.Restrictions, func(x train.Restriction) *Route_Restriction {
			return &Route_Restriction{
				FromM: x.From, ToM: x.To, SpeedMS: x.Speed, Direction: int32(x.Direction), Since: stamp(x.Since), Until: stamp(x.Until),
			}
		}),
	}
}

// Model converts a stored route back. The result is still to be validated.
func (x *Route) Model() *train.Route {
	return &train.Route{
		Name: x.GetName(), End: x.GetEndM(),
		Gradients: lists.Map(x.GetGradients(), func(g *Route_Gradient) train.Gradient { return train.Gradient{From: g.FromM, Slope: g.Slope} }),
		SpeedLimits: lists.Map(x.GetSpeedLimits(), func(l *Route_SpeedLimit) train.SpeedLimit {
			return train.SpeedLimit{From: l.FromM, Speed: l.SpeedMS, Direction: train.Direction(l.Direction)}
		}),
		Curves: lists.Map(x.GetCurves(), func(c *Route_Curve) train.Curve {
			return train.Curve{From: c.FromM, To: c.ToM, Radius: c.RadiusM, Transition: c.TransitionM}
		}),
		Stations:   lists.Map(x.GetStations(), func(s *Route_Station) train.Station { return train.Station{Name: s.Name, At: s.AtM} }),
		PostBreaks: lists.Map(x.GetPostBreaks(), func(b *Route_PostBreak) train.PostBreak { return train.PostBreak{At: b.AtM, Post: b.PostM} }),
		NeutralSections: lists.Map(x.GetNeutralSections(), func(n *Route_NeutralSection) train.NeutralSection {
			return train.NeutralSection{From: n.FromM, To: n.ToM}
		}),
		Restrictions: lists.Map(x.GetRestrictions(), func(r *Route_Restriction) train.Restriction {
			return train.Restriction{
				From: r.FromM, To: r.ToM, Speed: r.SpeedMS, Direction: train.Direction(r.Direction), Since: instant(r.Since), Until: instant(r.Until),
			}
		}),
	}
}

func stamp(t time.Time) *timestamppb.Timestamp {
	if t.IsZero() {
		return nil
	}
	return timestamppb.New(t)
}

func instant(t *timestamppb.Timestamp) time.Time {
	if t == nil {
		return time.Time{}
	}
	return t.AsTime()
}

// Date is when the trip started, at the offset from UTC at which it was recorded.
func (x *TripStarted) Date() time.Time {
	if x.GetUtcOffsetS() == 0 {
		return instant(x.GetStart())
	}
	return instant(x.GetStart()).In(time.FixedZone("", int(x.GetUtcOffsetS())))
}
