package report

import (
	"github.com/drawbar-rail/drawbar/internal/rounded"
	"github.com/drawbar-rail/drawbar/replay"
	"github.com/drawbar-rail/drawbar/train"
)

// Calibration is the model fitted to trips: one resistance and one efficiency for all, and a mass for each.
// Each error is one standard error of the fit, and takes the line's gradients as right.
type Calibration struct {
	// ResistanceFactor multiplies the declared running resistance, which is the one in the train's file.
	ResistanceFactor      float64 `json:"resistance_factor"`
	ResistanceFactorError float64 `json:"resistance_factor_error"`
	// Efficiency is nil where no trip's log has both the controls and an energy meter or fuel gauge.
	Efficiency      *float64         `json:"efficiency"`
	EfficiencyError float64          `json:"efficiency_error,omitempty"`
	Trips           []CalibratedTrip `json:"trips"`
	Warnings        []string         `json:"warnings"`
}

// CalibratedTrip is the fit of one trip.
type CalibratedTrip struct {
	// Source names the trip's log.
	Source string `json:"source"`
	// Evidence is the column of the log from which the fit took the locomotives' effort or energy.
	Evidence train.Channel `json:"evidence"`
	// UsedS is how much of the trip's time went into the fit.
	UsedS              float64 `json:"used_s"`
	DeclaredMassT      float64 `json:"declared_mass_t"`
	DeclaredEfficiency float64 `json:"declared_efficiency"`
	// MassT is the fitted mass.
	MassT      float64 `json:"mass_t"`
	MassErrorT float64 `json:"mass_error_t"`
	// MassContradicted says that the declared mass does not fit the recorded motion. Either the mass is wrong, or the
	// locomotives are not as described.
	MassContradicted bool `json:"mass_contradicted"`
	// MeterKWh is the energy from the source by the locomotive's meter, or nil where there is none.
	MeterKWh *float64 `json:"meter_kwh"`
	// DeclaredModelKWh and FittedModelKWh are the same energy by the model, before and after the fit.
	DeclaredModelKWh float64 `json:"declared_model_kwh"`
	FittedModelKWh   float64 `json:"fitted_model_kwh"`
}

// OfCalibration converts a fit from SI units. Sources has a name for each of the fit's trips.
func OfCalibration(fit *replay.Calibration, sources []string) *Calibration {
	c := &Calibration{
		ResistanceFactor:      rounded.To(fit.Resistance.Value, 3),
		ResistanceFactorError: rounded.To(fit.Resistance.Error, 3),
		Warnings:              []string{},
	}
	if fit.Efficiency != nil {
		c.Efficiency = new(rounded.To(fit.Efficiency.Value, 4))
		c.EfficiencyError = rounded.To(fit.Efficiency.Error, 4)
		if fit.Efficiency.Value > 1 {
			c.Warnings = append(c.Warnings,
				"the efficiency is above 1: the meter may cover only some of the locomotives, or have another unit")
		}
	}
	for i, fitted := range fit.Trips {
		trip := CalibratedTrip{
			Source:             sources[i],
			Evidence:           fitted.Evidence,
			UsedS:              rounded.To(fitted.Duration, 0),
			DeclaredMassT:      rounded.To(fitted.DeclaredMass/train.Tonne, 1),
			DeclaredEfficiency: rounded.To(fitted.DeclaredEfficiency, 4),
			MassT:              rounded.To(fitted.Mass.Value/train.Tonne, 1),
			MassErrorT:         rounded.To(fitted.Mass.Error/train.Tonne, 1),
			MassContradicted:   fitted.Contradicted,
			DeclaredModelKWh:   rounded.KWh(fitted.DeclaredEnergy),
			FittedModelKWh:     rounded.KWh(fitted.FittedEnergy),
		}
		if fitted.Meter != "" {
			trip.MeterKWh = new(rounded.KWh(fitted.MeterEnergy))
		}
		c.Trips = append(c.Trips, trip)
		for _, warning := range fitted.Warnings {
			c.Warnings = append(c.Warnings, sources[i]+": "+warning)
		}
	}
	return c
}
