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

// ParseRoute reads a route file in YAML or JSON. The file is checked in stages, and the error lists the faults of the
// first stage that fails.
func ParseRoute(data []byte) (*train.Route, error) {
	var file routeFile
	if err := document.Fill(data, &file, ranges.Of); err != nil {
		return nil, err
	}
	route, err := file.route()
	if err != nil {
		return nil, err
	}
	if err := route.Validate(); err != nil {
		return nil, withLineNumbers(data, err, func(fault *train.RangeError) []keyPath {
			return []keyPath{keysOf(fault)}
		})
	}
	return route, nil
}

// directions converts the text of a row's key "direction". Rising is travel toward higher positions, and has nothing to
// do with the gradient. A row that gives no direction gets zero, which means that it holds both ways.
var directions = map[string]train.Direction{"rising": train.Rising, "falling": train.Falling}

// route converts the file to SI units.
func (f *routeFile) route() (*train.Route, error) {
	route := &train.Route{
		Name:      f.Name,
		End:       f.EndM,
		Gradients: lists.Map(f.Gradients, gradientRow.gradient),
		SpeedLimits: lists.Map(f.SpeedLimits, func(r speedLimitRow) train.SpeedLimit {
			return train.SpeedLimit{From: r.FromM, Speed: r.KMH * train.KMH, Direction: directions[r.Direction]}
		}),
		Curves: lists.Map(f.Curves, func(r curveRow) train.Curve {
			return train.Curve{From: r.FromM, To: r.ToM, Radius: r.RadiusM, Transition: r.TransitionM}
		}),
		Stations: lists.Map(f.Stations, func(r stationRow) train.Station {
			return train.Station{Name: r.Name, At: r.AtM}
		}),
		PostBreaks: lists.Map(f.PostBreaks, func(r postBreakRow) train.PostBreak {
			return train.PostBreak{At: r.AtM, Post: r.PostM}
		}),
		NeutralSections: lists.Map(f.NeutralSections, func(r neutralRow) train.NeutralSection {
			return train.NeutralSection{From: r.FromM, To: r.ToM}
		}),
		// Line is the route's path on the map, as coordinates.
		Line: lists.Map(f.Line, func(point [3]float64) train.Waypoint {
			return train.Waypoint{Position: point[0], Latitude: point[1], Longitude: point[2]}
		}),
	}
	for i, row := range f.Restrictions {
		restriction, err := row.restriction()
		if err != nil {
			return nil, fmt.Errorf("restrictions row %d: %w", i+1, err)
		}
		route.Restrictions = append(route.Restrictions, restriction)
	}
	return route, nil
}

func (r gradientRow) gradient() train.Gradient {
	return train.Gradient{From: r.FromM, Slope: r.Permille * train.Permille}
}

func (r restrictionRow) restriction() (train.Restriction, error) {
	// A date with no time stands for the whole of that day. So Since is the day's start, and Until is its end.
	since, sinceErr := parseLocalTime(r.Since, 0)
	until, untilErr := parseLocalTime(r.Until, 24*time.Hour)
	restriction := train.Restriction{
		From:      r.FromM,
		To:        r.ToM,
		Speed:     r.KMH * train.KMH,
		Direction: directions[r.Direction],
		Since:     since,
		Until:     until,
	}
	return restriction, errors.Join(sinceErr, untilErr)
}

// parseLocalTime reads a date and time with no zone, as if in UTC.
// If the text is a date alone, timeOfDay is added to its midnight. An empty text gives the zero time.
func parseLocalTime(text string, timeOfDay time.Duration) (time.Time, error) {
	if text == "" {
		return time.Time{}, nil
	}
	if date, err := time.Parse(time.DateOnly, text); err == nil {
		return date.Add(timeOfDay), nil
	}
	for _, layout := range []string{time.DateTime, "2006-01-02 15:04"} {
		if instant, err := time.Parse(layout, strings.Replace(text, "T", " ", 1)); err == nil {
			return instant, nil
		}
	}
	return time.Time{}, fmt.Errorf("%q is not a date such as 2025-03-01 or 2025-03-01 08:00", text)
}

// FormatRoute writes a route file in YAML.
func FormatRoute(r *train.Route) ([]byte, error) {
	return document.Format(routeFile{
		Name: r.Name,
		EndM: r.End,
		Gradients: lists.Map(r.Gradients, func(g train.Gradient) gradientRow {
			return gradientRow{FromM: g.From, Permille: g.Slope / train.Permille}
		}),
		SpeedLimits: lists.Map(r.SpeedLimits, func(l train.SpeedLimit) speedLimitRow {
			return speedLimitRow{FromM: l.From, KMH: l.Speed / train.KMH, Direction: formatDirection(l.Direction)}
		}),
		Curves: lists.Map(r.Curves, func(c train.Curve) curveRow {
			return curveRow{FromM: c.From, ToM: c.To, RadiusM: c.Radius, TransitionM: c.Transition}
		}),
		Stations: lists.Map(r.Stations, func(s train.Station) stationRow {
			return stationRow{Name: s.Name, AtM: s.At}
		}),
		PostBreaks: lists.Map(r.PostBreaks, func(b train.PostBreak) postBreakRow {
			return postBreakRow{AtM: b.At, PostM: b.Post}
		}),
		Restrictions: lists.Map(r.Restrictions, restrictionRowOf),
		NeutralSections: lists.Map(r.NeutralSections, func(n train.NeutralSection) neutralRow {
			return neutralRow{FromM: n.From, ToM: n.To}
		}),
		Line: lists.Map(r.Line, func(w train.Waypoint) [3]float64 {
			return [3]float64{w.Position, w.Latitude, w.Longitude}
		}),
	})
}

func restrictionRowOf(r train.Restriction) restrictionRow {
	return restrictionRow{
		FromM:     r.From,
		ToM:       r.To,
		KMH:       r.Speed / train.KMH,
		Direction: formatDirection(r.Direction),
		Since:     formatLocalTime(r.Since),
		Until:     formatLocalTime(r.Until),
	}
}

// formatDirection returns "" for zero, which means both directions, so that the key is left out.
func formatDirection(d train.Direction) string {
	if d == 0 {
		return ""
	}
	return d.String()
}

func formatLocalTime(t time.Time) string {
	if t.IsZero() {
		return ""
	}
	return t.Format(time.DateTime)
}
