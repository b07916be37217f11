package events

import (
	"github.com/drawbar-rail/drawbar/internal/lists"
	"github.com/drawbar-rail/drawbar/train"
)

// newForceLimits converts a train's limits on coupler force for storage.
func newForceLimits(l *train.ForceLimits) *Consist_ForceLimits {
	return &Consist_ForceLimits{
		Name:           l.Name,
		LateralRatio:   l.LateralRatio,
		CouplerPlayRad: l.CouplerPlay,
		Rules: lists.Map(l.Rules, func(r train.ForceRule) *Consist_ForceLimits_Rule {
			return &Consist_ForceLimits_Rule{
				Hazard:          string(r.Hazard),
				DraftN:          r.Draft,
				BuffN:           r.Buff,
				Types:           r.Types,
				AxleLoadBelowKg: r.AxleLoadBelow,
				RadiusBelowM:    r.RadiusBelow,
			}
		}),
	}
}

// model converts stored limits back. A consist that was stored without any gets the default.
func (x *Consist_ForceLimits) model() train.ForceLimits {
	if x == nil {
		return train.ForceLimitSets()[train.DefaultForceLimits]
	}
	return train.ForceLimits{
		Name:         x.Name,
		LateralRatio: x.LateralRatio,
		CouplerPlay:  x.CouplerPlayRad,
		Rules: lists.Map(x.Rules, func(r *Consist_ForceLimits_Rule) train.ForceRule {
			return train.ForceRule{
				Hazard:        train.Hazard(r.Hazard),
				Draft:         r.DraftN,
				Buff:          r.BuffN,
				Types:         r.Types,
				AxleLoadBelow: r.AxleLoadBelowKg,
				RadiusBelow:   r.RadiusBelowM,
			}
		}),
	}
}
