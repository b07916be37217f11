package detect

import (
	"context"

	"github.com/drawbar-rail/drawbar/internal/interrupt"
	"github.com/drawbar-rail/drawbar/replay/internal/estimate"
	"github.com/drawbar-rail/drawbar/train"
)

// A speedometer is allowed an error, so an overspeed is reported only if the train is more than overspeedMargin over
// the limit for at least overspeedTime. The figures are judgements, not measured values.
const (
	overspeedMargin = 3 * train.KMH
	overspeedTime   = 5.0 // s beyond the margin
)

// Overspeeds gives one finding for each spell above the speed limit that was far enough over it for long enough.
// Gaps in the log are left out, because the speed there is only an estimate.
func Overspeeds(ctx context.Context, body *train.Body, runs [][]estimate.Point) ([]Finding, error) {
	var findings []Finding
	for _, run := range runs {
		var worst Finding
		timeBeyondMargin := 0.0
		for i := 1; i < len(run); i++ {
			if err := interrupt.Poll(ctx, i); err != nil {
				return nil, err
			}
			point := &run[i]
			limit := body.Limit(point.Along)
			over := point.Speed > limit && !estimate.InGap(point)
			if over {
				dt, excess := point.Time-run[i-1].Time, point.Speed-limit
				worst.Duration += dt
				if excess > overspeedMargin {
					timeBeyondMargin += dt
				}
				if excess > worst.Speed-worst.Limit {
					worst.Kind = Overspeed
					worst.State = point.State
					worst.Limit = limit
				}
			}
			if !over || i == len(run)-1 {
				if timeBeyondMargin >= overspeedTime {
					findings = append(findings, worst)
				}
				worst = Finding{}
				timeBeyondMargin = 0
			}
		}
	}
	return findings, nil
}
