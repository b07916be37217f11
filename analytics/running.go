package analytics

import (
	"context"
	"math"
	"time"

	"github.com/drawbar-rail/drawbar/internal/lists"
	"github.com/drawbar-rail/drawbar/train"
)

// Running is a trip of which more is awaited.
type Running struct {
	Identity
	Samples   uint64    `json:"samples"`
	LastHeard time.Time `json:"last_heard"`
	// PositionM and SpeedKMH are those of the latest sample, and nil while there is none.
	PositionM *float64 `json:"position_m"`
	SpeedKMH  *float64 `json:"speed_kmh"`
}

// locateRunning fills in where some trips have got to.
func (s *Store) locateRunning(ctx context.Context, trips []Running) error {
	type latest struct {
		TripID   string    `ch:"trip_id"`
		Samples  uint64    `ch:"samples"`
		Heard    time.Time `ch:"last_heard"`
		Position float64   `ch:"position"`
		Speed    float64   `ch:"speed"`
	}
	rows, err := selectOf[latest](ctx, s, `
		WITH kind = 'samples' AND isFinite(last_position_m) AS placed
		SELECT trip_id, toUInt64(least(sum(row_count), max(first_row + row_count))) AS samples, max(heard) AS last_heard,
			if(countIf(placed) > 0, argMaxIf(last_position_m, first_row + row_count, placed), nan) AS position,
			if(countIf(placed) > 0, argMaxIf(last_speed_m_s, first_row + row_count, placed), nan) AS speed
		FROM events FINAL WHERE trip_id IN {ids:Array(String)} GROUP BY trip_id`, lists.Map(trips, func(r Running) string { return r.ID }))
	byID := map[string]latest{}
	for _, row := range rows {
		byID[row.TripID] = row
	}
	known := func(value float64) *float64 {
		if math.IsNaN(value) || math.IsInf(10*value, 0) {
			return nil
		}
		return new(math.Round(10*value) / 10)
	}
	for i := range trips {
		if row, found := byID[trips[i].ID]; found {
			trips[i].Samples, trips[i].LastHeard, trips[i].PositionM, trips[i].SpeedKMH = row.Samples, row.Heard, known(row.Position), known(row.Speed/train.KMH)
		}
	}
	return err
}
