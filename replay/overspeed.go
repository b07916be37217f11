package replay

import (
	"context"

	"github.com/drawbar-rail/drawbar/internal/interrupt"
	"github.com/drawbar-rail/drawbar/train"
)

// A speedometer is allowed an error, so a smaller or shorter excess is no finding.
const (
	overspeedMargin = 3 * train.KMH
	overspeedTime   = 5.0 // s
)

// overspeeds gives one finding for each spell above the limit that went beyond the margin. Holes are no evidence.
func overspeeds(ctx context.Context, body *train.Body, runs [][]Point) ([]Finding, error) {
	var findings []Finding
	for _, run := range runs {
		var worst Finding
		beyondMargin := 0.0
		for i := 1; i < len(run); i++ {
			if err := interrupt.Poll(ctx, i); err != nil {
				return nil, err
			}
			p, limit := &run[i], body.Limit(run[i].Along)
			over := p.Speed > limit && p.Hole == 0
			if over {
				dt := p.Time - run[i-1].Time
				worst.Duration += dt
				if p.Speed-limit > overspeedMargin {
					beyondMargin += dt
				}
				if p.Speed-limit > worst.Speed-worst.Limit {
					worst.Kind, worst.State, worst.Limit = Overspeed, p.State, limit
				}
			}
			if !over || i == len(run)-1 {
				if beyondMargin >= overspeedTime {
					findings = append(findings, worst)
				}
				worst, beyondMargin = Finding{}, 0
			}
		}
	}
	return findings, nil
}
