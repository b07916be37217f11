package analytics

import (
	"errors"
	"fmt"
)

func (s Settings) check() error {
	var faults []error
	under := func(key string, err error) {
		if err != nil {
			faults = append(faults, fmt.Errorf("%s: %w", key, err))
		}
	}
	if p := s.Prices; !(min(p.PerKWh, p.PerLitre) > 0 && min(p.CO2KgPerKWh, p.CO2KgPerLitre) >= 0 && max(p.PerKWh, p.PerLitre, p.CO2KgPerKWh, p.CO2KgPerLitre) < 1e9) {
		under("prices", errors.New("per_kwh and per_litre must be above 0, and the CO2 not below it"))
	}
	if n := len(s.Prices.Currency); n == 0 || n > 12 {
		under("prices", errors.New("give the currency as a short code, such as EUR"))
	}
	under("norm", s.Norm.check())
	for line, norm := range s.LineNorms {
		under("line_norms: "+line, norm.check())
	}
	under("investment", s.Investment.check())
	under("thresholds", s.Thresholds.Check())
	for depot, thresholds := range s.DepotThresholds {
		under("depot_thresholds: "+depot, thresholds.Check())
	}
	if s.LeastTrips < 3 {
		under("least_trips", errors.New("give at least 3"))
	}
	return errors.Join(faults...)
}

func (n Norm) check() error {
	if !(min(n.KWh, n.Litres) >= 0 && max(n.KWh, n.Litres) <= 1000) {
		return errors.New("a norm is from 0 to 1,000, per 1,000 gross tonne-km")
	}
	return nil
}
