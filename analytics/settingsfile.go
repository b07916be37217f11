package analytics

import (
	"io"

	"github.com/drawbar-rail/drawbar/analytics/handling"
	"github.com/drawbar-rail/drawbar/internal/document"
	"github.com/drawbar-rail/drawbar/schemas/ranges"
)

// ReadSettings reads a YAML or JSON file. What it leaves out has its default, and what a depot's thresholds leave out has the file's.
func ReadSettings(file io.Reader) (settings Settings, warnings []string, err error) {
	data, err := document.Read(file)
	if err != nil {
		return Settings{}, nil, err
	}
	settings = DefaultSettings()
	inherit := func(item any) {
		if depot, ok := item.(*handling.Thresholds); ok {
			*depot = settings.Thresholds
		}
	}
	// The first pass finds the thresholds that the depots' start from.
	for range 2 {
		if err := document.Amend(data, &settings, ranges.Of, inherit); err != nil {
			return Settings{}, nil, err
		}
	}
	// The default prices hold only in their own currency. In another, the file's are read again over none.
	if !settings.Prices.InDefaultCurrency() {
		settings.Prices.PerKWh, settings.Prices.PerLitre = 0, 0
		if err := document.Amend(data, &settings, ranges.Of, inherit); err != nil {
			return Settings{}, nil, err
		}
	}
	return settings, append(document.Warnings(data), priceDoubts(settings.Prices)...), settings.check()
}
