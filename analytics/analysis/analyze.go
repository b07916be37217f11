// Package analysis analyses one trip: its replay, its saving and its handling. It does no input or output.
package analysis

import (
	"context"

	"github.com/drawbar-rail/drawbar/analytics/internal/result"
	"github.com/drawbar-rail/drawbar/replay"
	"github.com/drawbar-rail/drawbar/train"
)

// Analyze replays a trip, and compares it with the least-energy run that would have kept its times.
func Analyze(
	ctx context.Context, trip *train.Trip, route *train.Route, consist *train.Consist, options replay.Options,
) (*result.Trip, error) {
	return result.AnalyzeContext(ctx, trip, route, consist, options)
}
