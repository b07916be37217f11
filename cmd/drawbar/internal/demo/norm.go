package demo

import (
	"context"

	"github.com/drawbar-rail/drawbar/analytics"
	"github.com/drawbar-rail/drawbar/examples"
	"github.com/drawbar-rail/drawbar/schemas"
)

// SetNorm gives the simulated line an invented norm, unless it has one. It changes no other setting.
func SetNorm(ctx context.Context, tables *analytics.Store) error {
	route, err := schemas.ParseRoute(examples.Route)
	if err != nil {
		return err
	}
	settings, err := tables.Settings(ctx)
	if _, known := settings.LineNorms[route.Name]; err != nil || known {
		return err
	}
	settings.LineNorms[route.Name] = analytics.Norm{KWh: 8}
	return tables.SaveSettings(ctx, settings)
}
