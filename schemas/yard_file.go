package schemas

// yardFile has the keys of a hump yard's file. Positions are metres from the crest.
// The names of these Go types are published in yard.schema.json, so do not rename them.
type yardFile struct {
	Schema          string                 `json:"$schema,omitempty"`
	Name            string                 `json:"name,omitempty"`
	Gradients       []gradientRow          `json:"gradients" jsonschema_description:"The crest is at 0 m. A row holds until the next, and a falling grade is negative."`
	Tracks          []yardTrackRow         `json:"tracks"`
	Switches        []switchRow            `json:"switches,omitempty"`
	Curves          []yardCurveRow         `json:"curves,omitempty"`
	Retarders       []retarderRow          `json:"retarders,omitempty"`
	Locomotives     []vehicleGroup         `json:"locomotives" jsonschema_description:"As the vehicles of a train file."`
	Wagon           *vehicleGroup          `json:"wagon,omitempty" jsonschema_description:"Gives cuts their length, rotating mass and draft gear. Its mass is that of standing wagons."`
	Types           map[string]vehicleType `json:"types,omitempty"`
	CurveResistance *float64               `json:"curve_resistance_n_m_per_t,omitempty" range:"curve resistance" jsonschema:"default=6116"`
	Rolling         rollingEntry           `json:"rolling,omitempty"`
	Humping         humpingEntry           `json:"humping,omitempty"`
	Economics       economicsEntry         `json:"economics,omitempty"`
}

// yardTrackRow is one classification track, or several that have the same lengths.
type yardTrackRow struct {
	Tracks    string   `json:"tracks" jsonschema:"oneof_type=string;integer" jsonschema_description:"Numbers and ranges, such as 1-8, 12."`
	FromM     float64  `json:"from_m" range:"1..3000 m" jsonschema_description:"Beyond its last switch and retarder."`
	StandingM *float64 `json:"standing_m,omitempty" range:"1..3000 m" jsonschema_description:"Where the first cut meets wagons; by default the end."`
	EndM      float64  `json:"end_m" range:"1..3000 m"`
}

// switchRow is a set of points. Left and Right list the tracks that each side leads to, and the circuit is the track
// circuit that must be clear before the switch is thrown.
type switchRow struct {
	Name         string   `json:"name"`
	Left         string   `json:"left" jsonschema:"oneof_type=string;integer" jsonschema_description:"The tracks to one side."`
	Right        string   `json:"right" jsonschema:"oneof_type=string;integer"`
	CircuitFromM float64  `json:"circuit_from_m" range:"0..3000 m"`
	CircuitToM   float64  `json:"circuit_to_m" range:"0..3000 m"`
	FoulingM     *float64 `json:"fouling_m,omitempty" range:"0..3000 m" jsonschema_description:"Where cuts can pass each other; by default the circuit's end."`
}

type yardCurveRow struct {
	Tracks  string  `json:"tracks,omitempty" jsonschema:"oneof_type=string;integer" jsonschema_description:"Those that it is on the way to; by default all."`
	FromM   float64 `json:"from_m" range:"-20000..3000 m"`
	ToM     float64 `json:"to_m" range:"-20000..3000 m"`
	RadiusM float64 `json:"radius_m" range:"radius"`
}

type retarderRow struct {
	Tracks        string  `json:"tracks,omitempty" jsonschema:"oneof_type=string;integer" jsonschema_description:"Those that it is on the way to; by default all."`
	FromM         float64 `json:"from_m" range:"0..3000 m"`
	ToM           float64 `json:"to_m" range:"0..3000 m"`
	EnergyHeightM float64 `json:"energy_height_m" range:"0..10 m" jsonschema_description:"The most that it can take from a cut."`
	ExitSpeed     float64 `json:"exit_speed_m_s,omitempty" range:"0..15 m/s" jsonschema_description:"Without it, the retarder aims at the coupling speed."`
}

// rollingEntry is what resists a cut, which is one or more wagons that roll down together; see [train.Rolling]. Good
// and Bad are the resistances of a wagon that runs easily, and of one that runs badly.
type rollingEntry struct {
	Good         *float64 `json:"good_kgf_t,omitempty" range:"0..50 kgf/t" jsonschema:"default=1"`
	Bad          *float64 `json:"bad_kgf_t,omitempty" range:"0..50 kgf/t" jsonschema:"default=5"`
	Spread       *float64 `json:"spread_kgf_t,omitempty" range:"0..10 kgf/t" jsonschema:"default=0.5" jsonschema_description:"How far a listed resistance may be out."`
	Headwind     float64  `json:"headwind_m_s,omitempty" range:"-40..40 m/s" jsonschema_description:"Negative from behind."`
	TemperatureC *float64 `json:"temperature_c,omitempty" range:"-70..60 °C" jsonschema:"default=15"`
	Cold         *float64 `json:"cold_kgf_t_per_c,omitempty" range:"0..1 kgf/t" jsonschema:"default=0.02" jsonschema_description:"Added for each degree of frost."`
	LeadingDrag  *float64 `json:"leading_drag_m2,omitempty" range:"0..50 m²" jsonschema:"default=11.5"`
	TrailingDrag *float64 `json:"trailing_drag_m2,omitempty" range:"0..50 m²" jsonschema:"default=2"`
	SwitchLoss   *float64 `json:"switch_loss_s2_per_m,omitempty" range:"0..0.01 s²/m" jsonschema:"default=0.00056" jsonschema_description:"Times the speed squared, the energy height lost in a switch."`
	OverhangM    *float64 `json:"overhang_m,omitempty" range:"0..5 m" jsonschema:"default=1.7" jsonschema_description:"From a coupler to the nearest axle."`
}

// humpingEntry is the rules by which trains are pushed over the hump; see [train.Humping]. Its first two speeds bound
// the speed of pushing, and MinGapM is how near two rolling cuts may come to each other.
type humpingEntry struct {
	MinSpeed         *float64 `json:"min_speed_m_s,omitempty" range:"0.1..10 m/s" jsonschema:"default=0.5"`
	MaxSpeed         *float64 `json:"max_speed_m_s,omitempty" range:"0.1..10 m/s" jsonschema:"default=3"`
	MaxAcceleration  *float64 `json:"max_acceleration_m_s2,omitempty" range:"0..0.2 m/s²" jsonschema:"default=0.05"`
	ThrowTimeS       *float64 `json:"throw_time_s,omitempty" range:"0..60 s" jsonschema:"default=1"`
	MinGapM          *float64 `json:"min_gap_m,omitempty" range:"0..20 m" jsonschema:"default=1"`
	ExitTolerance    *float64 `json:"exit_tolerance_m_s,omitempty" range:"0..2 m/s" jsonschema:"default=0.3" jsonschema_description:"How far a retarder may miss its exit speed."`
	CouplingSpeed    *float64 `json:"coupling_speed_m_s,omitempty" range:"0.1..5 m/s" jsonschema:"default=1.2"`
	MaxCouplingSpeed *float64 `json:"max_coupling_speed_m_s,omitempty" range:"0.1..5 m/s" jsonschema:"default=1.4"`
}

// economicsEntry is what time at the hump costs; see [train.YardEconomics]. LocomotiveHour and WagonHour are the cost
// of one hour of a locomotive and of a wagon.
type economicsEntry struct {
	Currency         string   `json:"currency,omitempty"`
	TrainsPerDay     *float64 `json:"trains_per_day,omitempty" range:"0..1000" jsonschema:"default=40"`
	HoursPerDay      *float64 `json:"hours_per_day,omitempty" range:"1..24" jsonschema:"default=22"`
	BetweenTrainsMin *float64 `json:"between_trains_min,omitempty" range:"0..600 min" jsonschema:"default=8"`
	LocomotiveHour   float64  `json:"locomotive_hour,omitempty" range:"0..1e9"`
	WagonHour        float64  `json:"wagon_hour,omitempty" range:"0..1e9"`
	FixedCosts       float64  `json:"fixed_costs_per_year,omitempty" range:"0..1e15" jsonschema_description:"Give it only if the added capacity would be used."`
	Investment       float64  `json:"investment,omitempty" range:"0..1e15"`
	UpkeepPercent    *float64 `json:"upkeep_percent,omitempty" range:"0..100 per cent" jsonschema:"default=10" jsonschema_description:"Of the investment, a year."`
}
