package train

// AirBrake is a train's automatic brake: the pipe, and the valves that answer to it.
// The brake's strength belongs to each vehicle; see [Vehicle.BrakeForce].
type AirBrake struct {
	// Charge is the pipe's pressure with the brake released.
	Charge float64
	// A fall of FullReduction in the pipe puts FullCylinder in the cylinders, and a smaller fall its share of that.
	FullReduction, FullCylinder, EmergencyCylinder float64
	// The speeds at which a change travels along the pipe.
	ServiceWave, EmergencyWave, ReleaseWave float64
	// Time constants of a cylinder beside a locomotive that vents the pipe, and of its reservoir.
	Fill, EmergencyFill, Release, Recharge float64
	// Diffusivity, in m²/s, says how freely air flows along the pipe; see [AirBrake.PipeLag].
	Diffusivity float64
	// GraduatedRelease lets the brake be eased. Without it any rise in the pipe releases it fully.
	GraduatedRelease bool
}

// PipeLag is what the pipe adds to a time constant at a distance from a vent that serves a reach of it:
// x·(2L − x)/2D, the mean delay of diffusion in a pipe closed at its far end.
func (b *AirBrake) PipeLag(distance, reach float64) float64 {
	return distance * (2*reach - distance) / (2 * b.Diffusivity)
}

// DefaultAirBrake names the preset of a train that gives none.
const DefaultAirBrake = "generic"

// AirBrakes returns the presets by name. docs/investigator/brakes.md has the source of each figure, and says which are unverified.
func AirBrakes() map[string]AirBrake {
	const (
		kPa        = Kilopascal
		atOnce     = 1e9
		fullyAfter = 3 // time constants to 95 %, which is how standards state a time
	)
	return map[string]AirBrake{
		DefaultAirBrake: {500 * kPa, 150 * kPa, 350 * kPa, 420 * kPa, 270, 280, 163, 9.7, 10.0 / fullyAfter, 8, 40, 38_000, false},
		"aar":           {620 * kPa, 180 * kPa, 440 * kPa, 530 * kPa, 170, 280, 163, 9.7, 10.0 / fullyAfter, 8, 40, 38_000, false},
		"1520":          {510 * kPa, 150 * kPa, 410 * kPa, 410 * kPa, 280, 300, 163, 20.0 / fullyAfter, 20.0 / fullyAfter, 12, 40, 76_000, false},
		"uic-g":         {500 * kPa, 150 * kPa, 380 * kPa, 380 * kPa, 250, 250, 163, 24.0 / fullyAfter, 24.0 / fullyAfter, 52.0 / fullyAfter, 40, 76_000, true},
		"uic-p":         {500 * kPa, 150 * kPa, 380 * kPa, 380 * kPa, 250, 250, 163, 4.0 / fullyAfter, 4.0 / fullyAfter, 18.0 / fullyAfter, 40, 76_000, true},
		"ecp":           {620 * kPa, 180 * kPa, 440 * kPa, 530 * kPa, atOnce, atOnce, atOnce, 3, 3, 3, 40, atOnce, true},
	}
}

func (b *AirBrake) check(f *faults) {
	f.unless(b.FullReduction <= b.Charge/2, "air_brake: the full service reduction must be at most half the pipe's charge")
	f.unless(b.EmergencyCylinder >= b.FullCylinder, "air_brake: the cylinder's pressure in emergency must be at least that of full service")
}

// Shoes is the material of a vehicle's brake blocks. With the zero value the friction does not depend on speed.
type Shoes string

// The materials.
const (
	IronShoes      Shoes = "iron"
	CompositeShoes Shoes = "composite"
)

// RatedBrakeSpeed is the speed at which a vehicle with shoes gives its BrakeForce.
const RatedBrakeSpeed = 50 * KMH

// Grip is the friction at a speed over that at [RatedBrakeSpeed]. By the 1520 mm traction rules, with V in km/h,
// it goes as (V + 100)/(5V + 100) for iron and (V + 150)/(2V + 150) for composite.
func (s Shoes) Grip(speed float64) float64 {
	const rated = RatedBrakeSpeed / KMH
	switch v := speed / KMH; s {
	case IronShoes:
		return (v + 100) / (5*v + 100) * ((5*rated + 100) / (rated + 100))
	case CompositeShoes:
		return (v + 150) / (2*v + 150) * ((2*rated + 150) / (rated + 150))
	}
	return 1
}

// LoadMode is the setting of a wagon's brake for its load.
type LoadMode string

// The load modes.
const (
	EmptyMode  LoadMode = "empty"
	MediumMode LoadMode = "medium"
	LoadedMode LoadMode = "loaded"
)

// LightAxleLoad is the gross mass on an axle below which a wagon counts as empty or light.
const LightAxleLoad = 9 * Tonne

// ModeFor is the load mode that suits a gross mass on each axle.
func ModeFor(axleLoad float64) LoadMode {
	switch {
	case axleLoad < LightAxleLoad:
		return EmptyMode
	case axleLoad < 12*Tonne:
		return MediumMode
	}
	return LoadedMode
}

// AxleBrakeForce is the brake force of one axle of a 1520 mm gondola at [RatedBrakeSpeed]: the calculated shoe force
// of the mode, in cast-iron equivalents, times iron's calculated friction, 0.27·(V + 100)/(5V + 100).
func (s Shoes) AxleBrakeForce(mode LoadMode) float64 {
	tonnesForce := map[LoadMode]float64{EmptyMode: 3.5, MediumMode: 5, LoadedMode: 7}
	if s == CompositeShoes {
		tonnesForce = map[LoadMode]float64{EmptyMode: 3.5, MediumMode: 7, LoadedMode: 8.5}
	}
	return tonnesForce[mode] * Tonne * Gravity * 0.27 / IronShoes.Grip(0)
}
