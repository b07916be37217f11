package datasource

import (
	"cmp"
	"context"
	"slices"

	"github.com/drawbar-rail/drawbar/analytics"
	"github.com/drawbar-rail/drawbar/analytics/report"
)

type gridPoint = report.GridPoint

var trajectoryKind = answering(kind{
	Name: "trajectory", Title: "A trip against its plan", About: "Recorded and recommended speed along the latest chosen trip, for a trend panel", Parameters: scoped(),
}, trajectory,
	number("km", "Position", post, func(p gridPoint) float64 { return p.PositionM / 1000 }),
	number("recorded_kmh", "Recorded", kmh, func(p gridPoint) float64 { return p.Recorded.SpeedKMH }),
	optional("recommended_kmh", "Recommended", kmh, func(p gridPoint) *float64 {
		if p.Regime == "" { // the leg was not compared
			return nil
		}
		return &p.Recommended.SpeedKMH
	}),
	number("limit_kmh", "Limit", kmh, func(p gridPoint) float64 { return p.LimitKMH }),
	number("height_m", "Height", metres, func(p gridPoint) float64 { return p.HeightM }),
)

// trajectory gives each position once, and rising: a trend panel shows nothing otherwise.
func trajectory(ctx context.Context, r *request) ([]gridPoint, error) {
	trips, err := r.store.Choices(ctx, r.scope(), analytics.ByTrip)
	if err != nil || len(trips) == 0 {
		return nil, err
	}
	trip, err := r.store.Trip(ctx, trips[0].Value)
	if err != nil {
		return nil, err
	}
	r.tell("This is %s, run with %s kilometres.", trips[0].Label, trip.Analysis.Direction)
	slices.SortStableFunc(trip.Grid, func(a, b gridPoint) int { return cmp.Compare(a.PositionM, b.PositionM) })
	return slices.CompactFunc(trip.Grid, func(a, b gridPoint) bool { return b.PositionM/1000 == a.PositionM/1000 }), nil
}
