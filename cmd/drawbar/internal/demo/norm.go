package demo

import (
	"context"

	"github.com/drawbar-rail/drawbar/analytics"
	"github.com/drawbar-rail/drawbar/examples"
	"github.com/drawbar-rail/drawbar/schemas"
)

// inventedNormKWh is the specific consumption that the demo expects, in kWh per 1,000 gross tonne-kilometres.
const inventedNormKWh = 8

// SetNorm gives the simulated line an invented norm, unless it has one. It changes no other setting.
func SetNorm(ctx context.Context, tables *analytics.Store) error {
	route, err := schemas.ParseRoute(examples.Route)
	if err != nil {
		return err
	}
	settings, err := tables.Settings(ctx)
	if err != nil {
		return err
	}
	if _, known := settings.LineNorms[route.Name]; known {
		return nil
	}
	settings.LineNorms[route.Name] = analytics.Norm{KWh: inventedNormKWh}
	return tables.SaveSettings(ctx, settings)
}
