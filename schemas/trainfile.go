package schemas

type trainFile struct {
	Schema          string                 `json:"$schema,omitempty"`
	Name            string                 `json:"name,omitempty"`
	MaxSpeedKMH     *float64               `json:"max_speed_kmh,omitempty" jsonschema:"minimum=1,maximum=500"`
	MaxDeceleration *float64               `json:"max_deceleration_m_s2,omitempty" jsonschema:"exclusiveMinimum=0,maximum=5,default=0.3" jsonschema_description:"The net deceleration that a plan may use."`
	Deceleration    [][2]float64           `json:"deceleration_by_speed,omitempty" jsonschema_description:"[km/h, m/s²], where the deceleration that a plan may use depends on speed."`
	CurveResistance *float64               `json:"curve_resistance_n_m_per_t,omitempty" jsonschema:"minimum=0,maximum=100000,default=6116" jsonschema_description:"Divided by the radius it gives N/t."`
	LineVoltageV    *float64               `json:"line_voltage_v,omitempty" jsonschema:"minimum=300,maximum=60000" jsonschema_description:"At the pantograph, where it is not the rated one."`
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
	Count      *int   `json:"count,omitempty" jsonschema:"minimum=0,maximum=1000,default=1"`
	DrawbarSet *int   `json:"drawbar_set,omitempty" jsonschema:"minimum=1,maximum=1000,default=1" jsonschema_description:"Vehicles in each set on slack-free bars."`
	vehicleType
}

type vehicleType struct {
	MassT              *float64         `json:"mass_t,omitempty" jsonschema:"minimum=1,maximum=200000" jsonschema_description:"Gross, of one vehicle."`
	LengthM            *float64         `json:"length_m,omitempty" jsonschema:"minimum=0,maximum=10000" jsonschema_description:"0 makes a point mass."`
	Axles              *int             `json:"axles,omitempty" jsonschema:"minimum=1,maximum=10000"`
	RotatingMassFactor *float64         `json:"rotating_mass_factor,omitempty" jsonschema:"minimum=1,maximum=2"`
	Resistance         *resistanceEntry `json:"resistance,omitempty"`
	Traction           *tractionEntry   `json:"traction,omitempty"`
	DynamicBrake       *dynamicEntry    `json:"dynamic_brake,omitempty"`
	Adhesion           *adhesionEntry   `json:"adhesion,omitempty"`
	AuxiliaryKW        *float64         `json:"auxiliary_kw,omitempty" jsonschema:"minimum=0,maximum=100000" jsonschema_description:"Drawn from the source while the train runs."`
	Brake              *brakeEntry      `json:"brake,omitempty"`
	Coupler            *couplerEntry    `json:"coupler,omitempty"`
	RemoteDelayS       *float64         `json:"remote_delay_s,omitempty" jsonschema:"minimum=0,maximum=120"`
}

// resistanceEntry is three coefficients, or the name of a formula.
type resistanceEntry struct {
	Formula string  `json:"formula,omitempty"`
	A       float64 `json:"a_n,omitempty" jsonschema:"minimum=0,maximum=100000000"`
	B       float64 `json:"b_n_s_per_m,omitempty" jsonschema:"minimum=-1000000,maximum=10000000"`
	C       float64 `json:"c_n_s2_per_m2,omitempty" jsonschema:"minimum=0,maximum=1000000"`
}

func (r *resistanceEntry) SetName(name string) { r.Formula = name }

type driveEntry struct {
	MaxForceKN *float64       `json:"max_force_kn,omitempty" jsonschema:"exclusiveMinimum=0,maximum=50000"`
	MaxPowerKW *float64       `json:"max_power_kw,omitempty" jsonschema:"exclusiveMinimum=0,maximum=1000000" jsonschema_description:"At the wheel."`
	NotchCount *int           `json:"notch_count,omitempty" jsonschema:"minimum=1,maximum=100,default=8" jsonschema_description:"Even steps up to the two maxima."`
	Notches    [][][2]float64 `json:"notches,omitempty" jsonschema_description:"In place of the maxima: one curve of [km/h, kN] a notch, from notch 1."`
	LagS       *float64       `json:"lag_s,omitempty" jsonschema:"minimum=0,maximum=120,default=1"`
}

type tractionEntry struct {
	driveEntry
	supplyEntry
	Efficiency *float64 `json:"efficiency,omitempty" jsonschema:"exclusiveMinimum=0,maximum=1,default=1" jsonschema_description:"Wheel energy over source energy."`
}

type dynamicEntry struct {
	driveEntry
	FadeKMH      *float64 `json:"fade_kmh,omitempty" jsonschema:"minimum=1,maximum=100" jsonschema_description:"Below this speed the force falls evenly to none at rest."`
	Regeneration *float64 `json:"regeneration,omitempty" jsonschema:"minimum=0,maximum=1,default=0" jsonschema_description:"The share returned to the line."`
}

// couplerEntry may be just the name of a gear.
type couplerEntry struct {
	Gear           string       `json:"gear,omitempty" jsonschema_description:"From the library; the other keys are laid over it."`
	SlackMM        *float64     `json:"slack_mm,omitempty" jsonschema:"minimum=0,maximum=1000" jsonschema_description:"Free play of one joint, in all."`
	Locked         *float64     `json:"locked_kn_per_mm,omitempty" jsonschema:"minimum=0.1,maximum=10000" jsonschema_description:"Stiffness of a joint between the two curves."`
	Loading        [][2]float64 `json:"loading,omitempty" jsonschema_description:"[mm, kN] of one gear; a joint is two in series."`
	Unloading      [][2]float64 `json:"unloading,omitempty"`
	DraftLoading   [][2]float64 `json:"draft_loading,omitempty" jsonschema_description:"The curves in tension, where they differ."`
	DraftUnloading [][2]float64 `json:"draft_unloading,omitempty"`
}

func (e *couplerEntry) SetName(name string) { e.Gear = name }
