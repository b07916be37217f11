package schemas

import (
	"github.com/drawbar-rail/drawbar/train"
)

type routeFile struct {
	Schema      string          `json:"$schema,omitempty"`
	Name        string          `json:"name,omitempty"`
	EndM        float64         `json:"end_m" jsonschema:"minimum=-20000000,maximum=20000000"`
	Gradients   []gradientRow   `json:"gradients" jsonschema_description:"A row holds until the next. The first starts the route."`
	SpeedLimits []speedLimitRow `json:"speed_limits" jsonschema_description:"A row holds until the next, and binds until the tail has cleared it."`
	Curves      []curveRow      `json:"curves,omitempty"`
	Stations    []stationRow    `json:"stations,omitempty"`
	PostBreaks  []postBreakRow  `json:"post_breaks,omitempty" jsonschema_description:"Where the kilometre posts jump."`
}

type gradientRow struct {
	FromM    float64 `json:"from_m" jsonschema:"minimum=-20000000,maximum=20000000"`
	Permille float64 `json:"permille" jsonschema:"minimum=-500,maximum=500" jsonschema_description:"Positive rises with position."`
}

type speedLimitRow struct {
	FromM     float64 `json:"from_m" jsonschema:"minimum=-20000000,maximum=20000000"`
	KMH       float64 `json:"kmh" jsonschema:"minimum=1,maximum=500"`
	Direction string  `json:"direction,omitempty" jsonschema:"enum=rising,enum=falling"`
}

type curveRow struct {
	FromM       float64 `json:"from_m" jsonschema:"minimum=-20000000,maximum=20000000"`
	ToM         float64 `json:"to_m" jsonschema:"minimum=-20000000,maximum=20000000"`
	RadiusM     float64 `json:"radius_m" jsonschema_description:"The sign is the side."`
	TransitionM float64 `json:"transition_m,omitempty" jsonschema:"minimum=0" jsonschema_description:"Inside each end."`
}

type stationRow struct {
	Name string  `json:"name"`
	AtM  float64 `json:"at_m"`
}

type postBreakRow struct {
	AtM   float64 `json:"at_m"`
	PostM float64 `json:"post_m" jsonschema_description:"What the posts read from here on."`
}

var directions = map[string]train.Direction{"rising": train.Rising, "falling": train.Falling}

// ParseRoute reads a route file in YAML or JSON. The error lists every fault.
func ParseRoute(data []byte) (*train.Route, error) {
	node, err := parse(data)
	if err != nil {
		return nil, err
	}
	var file routeFile
	if err := decode(node, &file); err != nil {
		return nil, err
	}
	route := &train.Route{
		Name: file.Name, End: file.EndM,
		Gradients: each(file.Gradients, func(g gradientRow) train.Gradient {
			return train.Gradient{From: g.FromM, Slope: g.Permille * train.Permille}
		}),
		SpeedLimits: each(file.SpeedLimits, func(l speedLimitRow) train.SpeedLimit {
			return train.SpeedLimit{From: l.FromM, Speed: l.KMH * train.KMH, Direction: directions[l.Direction]}
		}),
		Curves: each(file.Curves, func(c curveRow) train.Curve {
			return train.Curve{From: c.FromM, To: c.ToM, Radius: c.RadiusM, Transition: c.TransitionM}
		}),
		Stations:   each(file.Stations, func(s stationRow) train.Station { return train.Station{Name: s.Name, At: s.AtM} }),
		PostBreaks: each(file.PostBreaks, func(b postBreakRow) train.PostBreak { return train.PostBreak{At: b.AtM, Post: b.PostM} }),
	}
	if err := route.Validate(); err != nil {
		return nil, err
	}
	return route, nil
}

func each[From, To any](items []From, convert func(From) To) []To {
	var converted []To
	for _, item := range items {
		converted = append(converted, convert(item))
	}
	return converted
}
