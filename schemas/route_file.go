package schemas

// routeFile has the keys of a route file. The types below it are the rows of its lists. A range tag names the values
// that drawbar accepts for a number; see the package ranges. In a direction, "rising" means travel toward higher
// positions, whatever the gradient.
type routeFile struct {
	Schema          string           `json:"$schema,omitempty"`
	Name            string           `json:"name,omitempty"`
	EndM            float64          `json:"end_m" range:"position"`
	Gradients       []gradientRow    `json:"gradients" jsonschema_description:"A row holds until the next. The first starts the route."`
	SpeedLimits     []speedLimitRow  `json:"speed_limits" jsonschema_description:"A row holds until the next, and binds until the tail has cleared it."`
	Curves          []curveRow       `json:"curves,omitempty"`
	Stations        []stationRow     `json:"stations,omitempty"`
	PostBreaks      []postBreakRow   `json:"post_breaks,omitempty" jsonschema_description:"Where the kilometre posts jump."`
	Restrictions    []restrictionRow `json:"restrictions,omitempty" jsonschema_description:"Temporary speed restrictions."`
	NeutralSections []neutralRow     `json:"neutral_sections,omitempty" jsonschema_description:"Where the contact line has no supply."`
	Line            [][3]float64     `json:"line,omitempty" range:"position, latitude, longitude" jsonschema_description:"[position in m, latitude, longitude], to place logs that have only coordinates."`
}

type restrictionRow struct {
	FromM     float64 `json:"from_m" range:"position"`
	ToM       float64 `json:"to_m" range:"position"`
	KMH       float64 `json:"kmh" range:"speed limit"`
	Direction string  `json:"direction,omitempty" jsonschema:"enum=rising,enum=falling"`
	Since     string  `json:"since,omitempty" jsonschema_description:"2025-03-01, or 2025-03-01 08:00, in the trip's local time."`
	Until     string  `json:"until,omitempty" jsonschema_description:"A date alone includes that day."`
}

type gradientRow struct {
	FromM    float64 `json:"from_m" range:"position"`
	Permille float64 `json:"permille" range:"gradient" jsonschema_description:"Positive rises with position."`
}

type speedLimitRow struct {
	FromM     float64 `json:"from_m" range:"position"`
	KMH       float64 `json:"kmh" range:"speed limit"`
	Direction string  `json:"direction,omitempty" jsonschema:"enum=rising,enum=falling"`
}

type curveRow struct {
	FromM       float64 `json:"from_m" range:"position"`
	ToM         float64 `json:"to_m" range:"position"`
	RadiusM     float64 `json:"radius_m" range:"radius" jsonschema_description:"The sign is the side."`
	TransitionM float64 `json:"transition_m,omitempty" range:"transition" jsonschema_description:"Inside each end."`
}

// neutralRow is a neutral section: a stretch of an electrified line with no supply.
type neutralRow struct {
	FromM float64 `json:"from_m" range:"position"`
	ToM   float64 `json:"to_m" range:"position"`
}

type stationRow struct {
	Name string  `json:"name"`
	AtM  float64 `json:"at_m" range:"position"`
}

// postBreakRow is a place where the figures on the kilometre posts jump.
type postBreakRow struct {
	AtM   float64 `json:"at_m" range:"position"`
	PostM float64 `json:"post_m" range:"position" jsonschema_description:"What the posts read from here on."`
}
