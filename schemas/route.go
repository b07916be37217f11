package schemas

import (
	"errors"
	"fmt"
	"strings"
	"time"

	"github.com/drawbar-rail/drawbar/internal/document"
	"github.com/drawbar-rail/drawbar/internal/lists"
	"github.com/drawbar-rail/drawbar/schemas/ranges"
	"github.com/drawbar-rail/drawbar/train"
)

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

func (r restrictionRow) restriction() (train.Restriction, error) {
	since, sinceErr := wallTime(r.Since, 0)
	until, untilErr := wallTime(r.Until, 24*time.Hour)
	return train.Restriction{
		From: r.FromM, To: r.ToM, Speed: r.KMH * train.KMH, Direction: directions[r.Direction], Since: since, Until: until,
	}, errors.Join(sinceErr, untilErr)
}

// wallTime reads a date and time with no zone. A date alone gets a time of day.
func wallTime(text string, timeOfDay time.Duration) (time.Time, error) {
	if text == "" {
		return time.Time{}, nil
	}
	if day, err := time.Parse(time.DateOnly, text); err == nil {
		return day.Add(timeOfDay), nil
	}
	for _, layout := range []string{time.DateTime, "2006-01-02 15:04"} {
		if instant, err := time.Parse(layout, strings.Replace(text, "T", " ", 1)); err == nil {
			return instant, nil
		}
	}
	return time.Time{}, fmt.Errorf("%q is not a date such as 2025-03-01 or 2025-03-01 08:00", text)
}

type gradientRow struct {
	FromM    float64 `json:"from_m" range:"position"`
	Permille float64 `json:"permille" range:"gradient" jsonschema_description:"Positive rises with position."`
}

func (g gradientRow) gradient() train.Gradient {
	return train.Gradient{From: g.FromM, Slope: g.Permille * train.Permille}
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

type neutralRow struct {
	FromM float64 `json:"from_m" range:"position"`
	ToM   float64 `json:"to_m" range:"position"`
}

type stationRow struct {
	Name string  `json:"name"`
	AtM  float64 `json:"at_m" range:"position"`
}

type postBreakRow struct {
	AtM   float64 `json:"at_m" range:"position"`
	PostM float64 `json:"post_m" range:"position" jsonschema_description:"What the posts read from here on."`
}

var directions = map[string]train.Direction{"rising": train.Rising, "falling": train.Falling}

// ParseRoute reads a route file in YAML or JSON. The error lists every fault.
func ParseRoute(data []byte) (*train.Route, error) {
	var file routeFile
	if err := document.Fill(data, &file, ranges.Of); err != nil {
		return nil, err
	}
	route := &train.Route{
		Name: file.Name, End: file.EndM,
		Gradients: lists.Map(file.Gradients, gradientRow.gradient),
		SpeedLimits: lists.Map(file.SpeedLimits, func(l speedLimitRow) train.SpeedLimit {
			return train.SpeedLimit{From: l.FromM, Speed: l.KMH * train.KMH, Direction: directions[l.Direction]}
		}),
		Curves: lists.Map(file.Curves, func(c curveRow) train.Curve {
			return train.Curve{From: c.FromM, To: c.ToM, Radius: c.RadiusM, Transition: c.TransitionM}
		}),
		Stations:   lists.Map(file.Stations, func(s stationRow) train.Station { return train.Station{Name: s.Name, At: s.AtM} }),
		PostBreaks: lists.Map(file.PostBreaks, func(b postBreakRow) train.PostBreak { return train.PostBreak{At: b.AtM, Post: b.PostM} }),
	}
	route.NeutralSections = lists.Map(file.NeutralSections, func(n neutralRow) train.NeutralSection { return train.NeutralSection{From: n.FromM, To: n.ToM} })
	route.Line = lists.Map(file.Line, func(p [3]float64) train.Waypoint {
		return train.Waypoint{Position: p[0], Latitude: p[1], Longitude: p[2]}
	})
	for i, row := range file.Restrictions {
		restriction, err := row.restriction()
		if err != nil {
			return nil, fmt.Errorf("restrictions row %d: %w", i+1, err)
		}
		route.Restrictions = append(route.Restrictions, restriction)
	}
	if err := route.Validate(); err != nil {
		return nil, withLines(data, err, func(fault *train.RangeError) [][]string { return [][]string{keysOf(fault)} })
	}
	return route, nil
}

// FormatRoute writes a route file in YAML.
func FormatRoute(r *train.Route) ([]byte, error) {
	direction := func(d train.Direction) string {
		if d == 0 {
			return ""
		}
		return d.String()
	}
	wall := func(t time.Time) string {
		if t.IsZero() {
			return ""
		}
		return t.Format(time.DateTime)
	}
	return document.Format(routeFile{
		Name: r.Name, EndM: r.End,
		Gradients: lists.Map(r.Gradients, func(g train.Gradient) gradientRow { return gradientRow{g.From, g.Slope / train.Permille} }),
		SpeedLimits: lists.Map(r.SpeedLimits, func(l train.SpeedLimit) speedLimitRow {
			return speedLimitRow{l.From, l.Speed / train.KMH, direction(l.Direction)}
		}),
		Curves:     lists.Map(r.Curves, func(c train.Curve) curveRow { return curveRow{c.From, c.To, c.Radius, c.Transition} }),
		Stations:   lists.Map(r.Stations, func(s train.Station) stationRow { return stationRow{s.Name, s.At} }),
		PostBreaks: lists.Map(r.PostBreaks, func(b train.PostBreak) postBreakRow { return postBreakRow{b.At, b.Post} }),
		Restrictions: lists.Map(r.Restrictions, func(x train.Restriction) restrictionRow {
			return restrictionRow{x.From, x.To, x.Speed / train.KMH, direction(x.Direction), wall(x.Since), wall(x.Until)}
		}),
		NeutralSections: lists.Map(r.NeutralSections, func(n train.NeutralSection) neutralRow { return neutralRow{n.From, n.To} }),
		Line:            lists.Map(r.Line, func(w train.Waypoint) [3]float64 { return [3]float64{w.Position, w.Latitude, w.Longitude} }),
	})
}
