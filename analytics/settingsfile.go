package analytics

import (
	"fmt"
	"io"

	"github.com/drawbar-rail/drawbar/analytics/handling"
	"github.com/drawbar-rail/drawbar/internal/document"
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
		if err := document.Amend(data, &settings, inherit); err != nil {
			return Settings{}, nil, err
		}
	}
	if p, usual := settings.Prices, DefaultSettings().Prices; p.Currency != usual.Currency && p.PerKWh == usual.PerKWh && p.PerLitre == usual.PerLitre {
		return Settings{}, nil, fmt.Errorf("prices: the default ones are in %s; give per_kwh and per_litre in %s", usual.Currency, p.Currency)
	}
	return settings, document.Doubts(data), settings.check()
}
