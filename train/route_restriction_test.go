package train_test

import (
	"testing"
	"time"

	. "github.com/drawbar-rail/drawbar/internal/testkit/fixture"
	"github.com/drawbar-rail/drawbar/train"
)

func TestRestrictionsApplyByDateAndDirection(t *testing.T) {
	route := Route(t, `{end_m: 9000, speed_limits: [{from_m: 0, kmh: 80}], gradients: [{from_m: 0, permille: 0}],
		restrictions: [{from_m: 0, to_m: 3000, kmh: 25, direction: falling, since: 2025-03-01, until: 2025-03-10}]}`)
	india := time.FixedZone("", 19800) // UTC+5:30, in seconds
	for _, c := range []struct {
		start     time.Time
		direction train.Direction
		position  float64
		kmh       float64
	}{
		{start: time.Date(2025, 3, 10, 22, 0, 0, 0, india), direction: train.Falling, position: 2000, kmh: 25},
		{start: time.Date(2025, 2, 28, 23, 30, 0, 0, india), direction: train.Falling, position: 2000, kmh: 25},
		{start: time.Date(2025, 3, 11, 0, 30, 0, 0, india), direction: train.Falling, position: 2000, kmh: 80},
		{start: time.Date(2025, 3, 5, 0, 0, 0, 0, india), direction: train.Rising, position: 2000, kmh: 80},
		{start: time.Date(2025, 3, 5, 0, 0, 0, 0, india), direction: train.Falling, position: 3100, kmh: 80},
		{start: time.Time{}, direction: train.Falling, position: 2000, kmh: 80},
	} {
		track := train.NewTrack(route.During(c.start, time.Hour), c.direction)
		limit := train.NewBody(Train(t, Unit), track).Limit(track.Along(c.position))
		Near(t, c.start.String(), limit/train.KMH, c.kmh, 1e-9)
	}
}
