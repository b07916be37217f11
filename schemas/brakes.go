package schemas

import (
	"cmp"

	"github.com/drawbar-rail/drawbar/train"
)

// airBrakeEntry may be just the name of a preset.
type airBrakeEntry struct {
	Preset            string   `json:"preset,omitempty" jsonschema:"default=generic" jsonschema_description:"The other keys are laid over it."`
	Charge            *float64 `json:"charge_kpa,omitempty" range:"charge"`
	FullReduction     *float64 `json:"full_reduction_kpa,omitempty" range:"reduction"`
	FullCylinder      *float64 `json:"full_cylinder_kpa,omitempty" range:"cylinder"`
	EmergencyCylinder *float64 `json:"emergency_cylinder_kpa,omitempty" range:"cylinder"`
	ServiceWave       *float64 `json:"service_wave_m_s,omitempty" range:"wave speed"`
	EmergencyWave     *float64 `json:"emergency_wave_m_s,omitempty" range:"wave speed"`
	ReleaseWave       *float64 `json:"release_wave_m_s,omitempty" range:"wave speed"`
	Fill              *float64 `json:"fill_s,omitempty" range:"cylinder lag" jsonschema_description:"The time constant of a cylinder beside the locomotive."`
	EmergencyFill     *float64 `json:"emergency_fill_s,omitempty" range:"cylinder lag"`
	Release           *float64 `json:"release_s,omitempty" range:"cylinder lag"`
	Recharge          *float64 `json:"recharge_s,omitempty" range:"recharge"`
	Diffusivity       *float64 `json:"diffusivity_m2_s,omitempty" range:"diffusivity" jsonschema_description:"The lower it is, the more slowly the tail fills."`
	GraduatedRelease  *bool    `json:"graduated_release,omitempty"`
}

func (e *airBrakeEntry) SetName(name string) { e.Preset = name }

func (e *airBrakeEntry) fill(b *train.AirBrake) (err error) {
	e = cmp.Or(e, &airBrakeEntry{})
	*b, err = preset("air_brake", "preset", cmp.Or(e.Preset, train.DefaultAirBrake), train.AirBrakes())
	set(&b.Charge, e.Charge, train.Kilopascal)
	set(&b.FullReduction, e.FullReduction, train.Kilopascal)
	set(&b.FullCylinder, e.FullCylinder, train.Kilopascal)
	set(&b.EmergencyCylinder, e.EmergencyCylinder, train.Kilopascal)
	set(&b.ServiceWave, e.ServiceWave, 1)
	set(&b.EmergencyWave, e.EmergencyWave, 1)
	set(&b.ReleaseWave, e.ReleaseWave, 1)
	set(&b.Fill, e.Fill, 1)
	set(&b.EmergencyFill, e.EmergencyFill, 1)
	set(&b.Release, e.Release, 1)
	set(&b.Recharge, e.Recharge, 1)
	set(&b.Diffusivity, e.Diffusivity, 1)
	b.GraduatedRelease = or(e.GraduatedRelease, b.GraduatedRelease)
	return err
}

type brakeEntry struct {
	MaxForceKN *float64 `json:"max_force_kn,omitempty" range:"brake force" jsonschema_description:"In full service and loaded mode; with shoes, at 50 km/h."`
	Shoes      string   `json:"shoes,omitempty" jsonschema:"enum=iron,enum=composite"`
	Mode       string   `json:"mode,omitempty" jsonschema:"enum=empty,enum=medium,enum=loaded,enum=auto"`
	CutOut     *bool    `json:"cut_out,omitempty"`
	VentsPipe  *bool    `json:"vents_pipe,omitempty" jsonschema:"default=true" jsonschema_description:"Whether a remote locomotive works the brake pipe."`
}

// over lays a row's keys over those of its type. Either may be nil.
func (e *brakeEntry) over(base *brakeEntry) brakeEntry {
	e, base = cmp.Or(e, &brakeEntry{}), cmp.Or(base, &brakeEntry{})
	return brakeEntry{
		cmp.Or(e.MaxForceKN, base.MaxForceKN), cmp.Or(e.Shoes, base.Shoes), cmp.Or(e.Mode, base.Mode),
		cmp.Or(e.CutOut, base.CutOut), cmp.Or(e.VentsPipe, base.VentsPipe),
	}
}

// fit gives the brake to a vehicle whose mass and axles are settled.
func (e brakeEntry) fit(v *train.Vehicle) {
	v.Shoes, v.NoVent = train.Shoes(e.Shoes), !or(e.VentsPipe, true)
	mode := train.LoadMode(cmp.Or(e.Mode, string(train.LoadedMode)))
	if e.Mode == "auto" {
		mode = train.ModeFor(v.AxleLoad())
	}
	switch {
	case or(e.CutOut, false):
		v.BrakeForce = 0
	case e.MaxForceKN != nil:
		v.BrakeForce = *e.MaxForceKN * train.Kilonewton * (v.Shoes.AxleBrakeForce(mode) / v.Shoes.AxleBrakeForce(train.LoadedMode))
	case e.Mode != "":
		v.BrakeForce = float64(v.Axles) * v.Shoes.AxleBrakeForce(mode)
	default:
		v.BrakeForce = defaultBraking * v.Mass
	}
}
