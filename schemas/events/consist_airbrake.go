package events

import "github.com/drawbar-rail/drawbar/train"

// newAirBrake converts a train's air brake for storage.
func newAirBrake(b *train.AirBrake) *Consist_AirBrake {
	return &Consist_AirBrake{
		ChargePa:            b.Charge,
		FullReductionPa:     b.FullReduction,
		FullCylinderPa:      b.FullCylinder,
		EmergencyCylinderPa: b.EmergencyCylinder,
		ServiceWaveMS:       b.ServiceWave,
		EmergencyWaveMS:     b.EmergencyWave,
		ReleaseWaveMS:       b.ReleaseWave,
		FillS:               b.Fill,
		EmergencyFillS:      b.EmergencyFill,
		ReleaseS:            b.Release,
		RechargeS:           b.Recharge,
		DiffusivityM2S:      b.Diffusivity,
		GraduatedRelease:    b.GraduatedRelease,
	}
}

// model converts a stored air brake back. A consist that was stored without one gets the default.
func (x *Consist_AirBrake) model() train.AirBrake {
	if x == nil {
		return train.AirBrakes()[train.DefaultAirBrake]
	}
	return train.AirBrake{
		Charge:            x.ChargePa,
		FullReduction:     x.FullReductionPa,
		FullCylinder:      x.FullCylinderPa,
		EmergencyCylinder: x.EmergencyCylinderPa,
		ServiceWave:       x.ServiceWaveMS,
		EmergencyWave:     x.EmergencyWaveMS,
		ReleaseWave:       x.ReleaseWaveMS,
		Fill:              x.FillS,
		EmergencyFill:     x.EmergencyFillS,
		Release:           x.ReleaseS,
		Recharge:          x.RechargeS,
		Diffusivity:       x.DiffusivityM2S,
		GraduatedRelease:  x.GraduatedRelease,
	}
}
