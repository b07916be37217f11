package schemas

type trainFile struct {
	Schema          string                 `json:"$schema,omitempty"`
	Name            string                 `json:"name,omitempty"`
	MaxSpeedKMH     *float64               `json:"max_speed_kmh,omitempty" range:"speed limit"`
	MaxDeceleration *float64               `json:"max_deceleration_m_s2,omitempty" range:"deceleration" jsonschema:"default=0.3" jsonschema_description:"The net deceleration that a plan may use."`
	Deceleration    [][2]float64           `json:"deceleration_by_speed,omitempty" range:"table speed, deceleration" jsonschema_description:"[km/h, m/s²], where the deceleration that a plan may use depends on speed."`
	CurveResistance *float64               `json:"curve_resistance_n_m_per_t,omitempty" range:"curve resistance" jsonschema:"default=6116" jsonschema_description:"Divided by the radius it gives N/t."`
	LineVoltageV    *float64               `json:"line_voltage_v,omitempty" range:"voltage" jsonschema_description:"At the pantograph, where it is not the rated one."`
	Weather         *weatherEntry          `json:"weather,omitempty"`
	Coupler         *couplerEntry          `json:"coupler,omitempty"`
	AirBrake        *airBrakeEntry         `json:"air_brake,omitempty"`
	ForceLimits     *limitsEntry           `json:"force_limits,omitempty"`
	Vehicles        []vehicleGroup         `json:"vehicles" jsonschema_description:"From the head."`
	Types           map[string]vehicleType `json:"types,omitempty"`
}

// vehicleGroup may override any key of its type.
type vehicleGroup struct {
	Type       string `json:"type" jsonschema_description:"From types, or from the built-in library."`
	Count      *int   `json:"count,omitempty" range:"0..1000" jsonschema:"default=1"`
	DrawbarSet *int   `json:"drawbar_set,omitempty" range:"1..1000" jsonschema:"default=1" jsonschema_description:"Vehicles in each set on slack-free bars."`
	vehicleType
}

type vehicleType struct {
	MassT              *float64         `json:"mass_t,omitempty" range:"mass" jsonschema_description:"Gross, of one vehicle."`
	LengthM            *float64         `json:"length_m,omitempty" range:"length" jsonschema_description:"0 makes a point mass."`
	Axles              *int             `json:"axles,omitempty" range:"axles"`
	RotatingMassFactor *float64         `json:"rotating_mass_factor,omitempty" range:"rotating mass"`
	Resistance         *resistanceEntry `json:"resistance,omitempty"`
	Traction           *tractionEntry   `json:"traction,omitempty"`
	DynamicBrake       *dynamicEntry    `json:"dynamic_brake,omitempty"`
	Adhesion           *adhesionEntry   `json:"adhesion,omitempty"`
	AuxiliaryKW        *float64         `json:"auxiliary_kw,omitempty" range:"auxiliary power" jsonschema_description:"Drawn from the source while the train runs."`
	Brake              *brakeEntry      `json:"brake,omitempty"`
	Coupler            *couplerEntry    `json:"coupler,omitempty"`
	RemoteDelayS       *float64         `json:"remote_delay_s,omitempty" range:"delay"`
}

// resistanceEntry is three coefficients, or the name of a formula.
type resistanceEntry struct {
	Formula string  `json:"formula,omitempty"`
	A       float64 `json:"a_n,omitempty" range:"resistance a"`
	B       float64 `json:"b_n_s_per_m,omitempty" range:"resistance b"`
	C       float64 `json:"c_n_s2_per_m2,omitempty" range:"resistance c"`
}

func (r *resistanceEntry) SetName(name string) { r.Formula = name }

type driveEntry struct {
	MaxForceKN *float64       `json:"max_force_kn,omitempty" range:"max force"`
	MaxPowerKW *float64       `json:"max_power_kw,omitempty" range:"max power" jsonschema_description:"At the wheel."`
	NotchCount *int           `json:"notch_count,omitempty" range:"notch count" jsonschema:"default=8" jsonschema_description:"Even steps up to the two maxima."`
	Notches    [][][2]float64 `json:"notches,omitempty" range:"table speed, notch force" jsonschema_description:"In place of the maxima: one curve of [km/h, kN] a notch, from notch 1."`
	LagS       *float64       `json:"lag_s,omitempty" range:"delay" jsonschema:"default=1"`
}

type tractionEntry struct {
	driveEntry
	supplyEntry
	Efficiency *float64 `json:"efficiency,omitempty" range:"efficiency" jsonschema:"default=1" jsonschema_description:"Wheel energy over source energy."`
}

type dynamicEntry struct {
	driveEntry
	FadeKMH      *float64 `json:"fade_kmh,omitempty" range:"1..100 km/h" jsonschema_description:"Below this speed the force falls evenly to none at rest."`
	Regeneration *float64 `json:"regeneration,omitempty" range:"regeneration" jsonschema:"default=0" jsonschema_description:"The share returned to the line."`
}

// couplerEntry may be just the name of a gear.
type couplerEntry struct {
	Gear           string       `json:"gear,omitempty" jsonschema_description:"From the library; the other keys are laid over it."`
	SlackMM        *float64     `json:"slack_mm,omitempty" range:"slack" jsonschema_description:"Free play of one joint, in all."`
	Locked         *float64     `json:"locked_kn_per_mm,omitempty" range:"locked stiffness" jsonschema_description:"Stiffness of a joint between the two curves."`
	Loading        [][2]float64 `json:"loading,omitempty" range:"stroke, gear force" jsonschema_description:"[mm, kN] of one gear; a joint is two in series."`
	Unloading      [][2]float64 `json:"unloading,omitempty" range:"stroke, gear force"`
	DraftLoading   [][2]float64 `json:"draft_loading,omitempty" range:"stroke, gear force" jsonschema_description:"The curves in tension, where they differ."`
	DraftUnloading [][2]float64 `json:"draft_unloading,omitempty" range:"stroke, gear force"`
}

func (e *couplerEntry) SetName(name string) { e.Gear = name }
