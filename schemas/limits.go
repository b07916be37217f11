package schemas

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/drawbar-rail/drawbar/internal/spelling"
	"github.com/drawbar-rail/drawbar/train"
)

// limitsEntry may be just the name of a preset.
type limitsEntry struct {
	Preset       string      `json:"preset,omitempty" jsonschema:"default=generic" jsonschema_description:"The other keys are laid over it."`
	Rules        []ruleEntry `json:"rules,omitempty" jsonschema_description:"In place of the preset's. The lowest limit that applies binds."`
	LateralRatio *float64    `json:"lateral_ratio,omitempty" range:"lateral ratio" jsonschema:"default=0.4" jsonschema_description:"The sideways force that couplers may put on a bogie in a curve, over its weight. 0 turns that check off."`
	CouplerPlay  *float64    `json:"coupler_play_deg,omitempty" range:"coupler play" jsonschema:"default=2.5"`
}

type ruleEntry struct {
	Hazard        string   `json:"hazard" jsonschema:"enum=coupler-strength,enum=squeeze-out,enum=stringlining,enum=jackknifing"`
	DraftKN       float64  `json:"draft_kn,omitempty" range:"force limit"`
	BuffKN        float64  `json:"buff_kn,omitempty" range:"force limit"`
	Types         []string `json:"types,omitempty"`
	AxleLoadBelow float64  `json:"axle_load_below_t,omitempty" range:"axle load"`
	RadiusBelow   float64  `json:"radius_below_m,omitempty" range:"rule radius"`
}

func (e *limitsEntry) SetName(name string) { e.Preset = name }

// fill refuses a rule for a type that is not among the known, since it would never bind.
func (e *limitsEntry) fill(l *train.ForceLimits, typeNames func() []string) (err error) {
	e = cmp.Or(e, &limitsEntry{})
	if *l, err = preset("force_limits", "preset", cmp.Or(e.Preset, train.DefaultForceLimits), train.ForceLimitSets()); err != nil {
		return err
	}
	set(&l.LateralRatio, e.LateralRatio, 1)
	set(&l.CouplerPlay, e.CouplerPlay, math.Pi/180)
	if e.Rules == nil {
		return nil
	}
	l.Name, l.Rules = "own", nil
	known := typeNames()
	for row, r := range e.Rules {
		for _, name := range r.Types {
			if !slices.Contains(known, name) {
				return fmt.Errorf("force_limits: rules row %d: unknown type %q; did you mean %q?", row+1, name, spelling.Nearest(name, known))
			}
		}
		l.Rules = append(l.Rules, train.ForceRule{
			Hazard: train.Hazard(r.Hazard), Draft: r.DraftKN * train.Kilonewton, Buff: r.BuffKN * train.Kilonewton,
			Types: r.Types, AxleLoadBelow: r.AxleLoadBelow * train.Tonne, RadiusBelow: r.RadiusBelow,
		})
	}
	return nil
}
