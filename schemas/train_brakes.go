package schemas

// This file converts the train's air brake, and each vehicle's friction brake. An entry is a section of the train file,
// and is nil if the file leaves it out.

import (
	"cmp"

	"github.com/drawbar-rail/drawbar/train"
)

// fill sets an air brake to the entry's preset, with its other keys laid over that. A nil entry gives the default.
func (e *airBrakeEntry) fill(b *train.AirBrake) error {
	if e == nil {
		e = &airBrakeEntry{}
	}
	preset, err := lookUpPreset("air_brake", "preset", cmp.Or(e.Preset, train.DefaultAirBrake), train.AirBrakes())
	if err != nil {
		return err
	}
	*b = preset
	setIfGiven(&b.Charge, e.Charge, train.Kilopascal)
	setIfGiven(&b.FullReduction, e.FullReduction, train.Kilopascal)
	setIfGiven(&b.FullCylinder, e.FullCylinder, train.Kilopascal)
	setIfGiven(&b.EmergencyCylinder, e.EmergencyCylinder, train.Kilopascal)
	setIfGiven(&b.ServiceWave, e.ServiceWave, inSI)
	setIfGiven(&b.EmergencyWave, e.EmergencyWave, inSI)
	setIfGiven(&b.ReleaseWave, e.ReleaseWave, inSI)
	setIfGiven(&b.Fill, e.Fill, inSI)
	setIfGiven(&b.EmergencyFill, e.EmergencyFill, inSI)
	setIfGiven(&b.Release, e.Release, inSI)
	setIfGiven(&b.Recharge, e.Recharge, inSI)
	setIfGiven(&b.Diffusivity, e.Diffusivity, inSI)
	b.GraduatedRelease = valueOr(e.GraduatedRelease, b.GraduatedRelease)
	return nil
}

// over merges two entries for one vehicle's brake: e from its row in the list of vehicles, and base from its type of
// vehicle. A key of the row wins. Either entry may be nil.
func (e *brakeEntry) over(base *brakeEntry) brakeEntry {
	ofRow := valueOr(e, brakeEntry{})
	ofType := valueOr(base, brakeEntry{})
	return brakeEntry{
		MaxForceKN: cmp.Or(ofRow.MaxForceKN, ofType.MaxForceKN),
		Shoes:      cmp.Or(ofRow.Shoes, ofType.Shoes),
		Mode:       cmp.Or(ofRow.Mode, ofType.Mode),
		CutOut:     cmp.Or(ofRow.CutOut, ofType.CutOut),
		VentsPipe:  cmp.Or(ofRow.VentsPipe, ofType.VentsPipe),
	}
}

// apply gives the brake to a vehicle that already has its mass and axles.
func (e *brakeEntry) apply(v *train.Vehicle) {
	v.Shoes = train.Shoes(e.Shoes)
	v.NoVent = !valueOr(e.VentsPipe, true)
	// The mode is the brake's setting for the wagon's load: empty, medium or loaded.
	mode := cmp.Or(train.LoadMode(e.Mode), train.LoadedMode)
	if e.Mode == "auto" {
		mode = train.ModeFor(v.AxleLoad())
	}
	switch {
	case valueOr(e.CutOut, false):
		v.BrakeForce = 0
	case e.MaxForceKN != nil: // the force that is given is that of the loaded mode
		shareOfLoaded := v.Shoes.AxleBrakeForce(mode) / v.Shoes.AxleBrakeForce(train.LoadedMode)
		v.BrakeForce = *e.MaxForceKN * train.Kilonewton * shareOfLoaded
	case e.Mode != "":
		v.BrakeForce = float64(v.Axles) * v.Shoes.AxleBrakeForce(mode)
	default:
		v.BrakeForce = defaultBraking * v.Mass
	}
}
