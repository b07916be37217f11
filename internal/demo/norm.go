package demo

import (
	"context"

	"github.com/drawbar-rail/drawbar/analytics"
)

// SetNorm gives the simulated line an invented norm, unless it has one. It changes no other setting.
func SetNorm(ctx context.Context, tables *analytics.Store, line string) error {
	settings, err := tables.Settings(ctx)
	if _, known := settings.LineNorms[line]; err != nil || known {
		return err
	}
	settings.LineNorms[line] = analytics.Norm{KWh: 8}
	return tables.SaveSettings(ctx, settings)
}
