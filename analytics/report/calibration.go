package report

import (
	"github.com/drawbar-rail/drawbar/internal/rounded"
	"github.com/drawbar-rail/drawbar/replay"
	"github.com/drawbar-rail/drawbar/train"
)

// Calibration is the model fitted to trips. Each error is one standard error of the fit, and takes the line's gradients as right.
type Calibration struct {
	// ResistanceFactor multiplies the declared running resistance.
	ResistanceFactor      float64 `json:"resistance_factor"`
	ResistanceFactorError float64 `json:"resistance_factor_error"`
	// Efficiency is nil where no trip has both controls and a meter.
	Efficiency      *float64         `json:"efficiency"`
	EfficiencyError float64          `json:"efficiency_error,omitempty"`
	Trips           []CalibratedTrip `json:"trips"`
	Warnings        []string         `json:"warnings"`
}

// CalibratedTrip is the fit of one trip.
type CalibratedTrip struct {
	Source string `json:"source"`
	// Evidence is the channel that said what the locomotives supplied.
	Evidence           train.Channel `json:"evidence"`
	UsedS              float64       `json:"used_s"`
	DeclaredMassT      float64       `json:"declared_mass_t"`
	DeclaredEfficiency float64       `json:"declared_efficiency"`
	MassT              float64       `json:"mass_t"`
	MassErrorT         float64       `json:"mass_error_t"`
	MassContradicted   bool          `json:"mass_contradicted"`
	// The energy from the source. MeterKWh is nil where there is no meter.
	MeterKWh         *float64 `json:"meter_kwh"`
	DeclaredModelKWh float64  `json:"declared_model_kwh"`
	FittedModelKWh   float64  `json:"fitted_model_kwh"`
}

// OfCalibration converts a fit, given a name for each of its trips.
func OfCalibration(fit *replay.Calibration, sources []string) *Calibration {
	c := &Calibration{ResistanceFactor: rounded.To(fit.Resistance.Value, 3), ResistanceFactorError: rounded.To(fit.Resistance.Error, 3), Warnings: []string{}}
	if e := fit.Efficiency; e != nil {
		if c.Efficiency, c.EfficiencyError = new(rounded.To(e.Value, 4)), rounded.To(e.Error, 4); e.Value > 1 {
			c.Warnings = append(c.Warnings, "the efficiency is above 1: the meter may cover only some of the locomotives, or have another unit")
		}
	}
	for i, t := range fit.Trips {
		trip := CalibratedTrip{
			Source: sources[i], Evidence: t.Evidence, UsedS: rounded.To(t.Duration, 0), DeclaredMassT: rounded.To(t.DeclaredMass/train.Tonne, 1),
			DeclaredEfficiency: rounded.To(t.DeclaredEfficiency, 4), MassT: rounded.To(t.Mass.Value/train.Tonne, 1), MassErrorT: rounded.To(t.Mass.Error/train.Tonne, 1),
			MassContradicted: t.Contradicted, DeclaredModelKWh: rounded.KWh(t.DeclaredEnergy), FittedModelKWh: rounded.KWh(t.FittedEnergy),
		}
		if t.Meter != "" {
			trip.MeterKWh = new(rounded.KWh(t.MeterEnergy))
		}
		for _, warning := range t.Warnings {
			c.Warnings = append(c.Warnings, sources[i]+": "+warning)
		}
		c.Trips = append(c.Trips, trip)
	}
	return c
}
