package triplog

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/drawbar-rail/drawbar/ingest/internal/cell"
	"github.com/drawbar-rail/drawbar/ingest/internal/geo"
	"github.com/drawbar-rail/drawbar/ingest/internal/heading"
	"github.com/drawbar-rail/drawbar/internal/spelling"
	"github.com/drawbar-rail/drawbar/train"
)

// Anchor says where on the route a trip starts, for a log that does not say so itself.
type Anchor struct {
	// At is a station's name, or a kilometre post such as "K12+340" or "12.34". Empty means none.
	At string
	// Direction may be zero if the trip fits on the route only one way.
	Direction train.Direction
}

// Place returns the trip with positions on a route, and warnings. A trip in coordinates may prove to be several.
func (t Trip) Place(route *train.Route, anchor Anchor) ([]Trip, []string, error) {
	switch {
	case t.Basis == Coordinates && len(route.Line) > 1:
		return t.match(route.Line)
	case anchor.At != "":
		return t.anchor(route, anchor)
	case t.Basis == OnRoute:
		return []Trip{t}, nil, nil
	case t.Basis == Coordinates:
		return nil, nil, errors.New("the log has latitude and longitude but no position column, and the route has no line to match them to; " +
			"add its GeoJSON or GPX with a second --route, or give --start-at POST and --direction")
	}
	return nil, nil, errors.New("the log has no position column (position_m, position_km or position_mi), so it does not say where on the route it starts; " +
		"give --start-at POST or STATION and --direction, or name a column of route positions with --column position_km=HEADING")
}

func (t Trip) match(line []train.Waypoint) ([]Trip, []string, error) {
	fixes := fixesOf(&t.Samples)
	t.Position, t.Basis = geo.Match(line, fixes), OnRoute
	countAstray := func(rows []int) (astray int) {
		for _, i := range rows {
			if fixes[i].Valid() && math.IsNaN(t.Position[i]) {
				astray++
			}
		}
		return astray
	}
	rows := everyRow(t.Len())
	// A receiver that reckons on without satellites may drift back across the line. That is no trip.
	if parts := split(&t.Samples, rows, 0); len(parts) > 1 {
		firstFalls := mostlyFalls(t.Position[:len(parts[0])])
		for _, part := range parts[1:] {
			if positions := t.Position[part[0] : part[len(part)-1]+1]; 4*countAstray(part) > len(part) && mostlyFalls(positions) != firstFalls {
				fill(positions, math.NaN())
			}
		}
	}
	astray := countAstray(rows)
	if !known(t.Position) {
		return nil, nil, fmt.Errorf("the log is not on the route: no fix lies within %d m of its line; are latitude and longitude swapped?", geo.Reach)
	}
	var warnings []string
	if astray > 0 {
		warnings = append(warnings, fmt.Sprintf("fixes more than %d m from the route's line were set aside: %d", geo.Reach, astray))
	}
	var trips []Trip
	for _, part := range split(&t.Samples, rows, 0) {
		trip := t
		trip.Samples = t.Pick(part)
		trip.rebase()
		trips = append(trips, trip)
	}
	return trips, warnings, nil
}

func (t Trip) anchor(route *train.Route, anchor Anchor) ([]Trip, []string, error) {
	start, err := positionOf(route, anchor.At)
	if err != nil {
		return nil, nil, err
	}
	t.Position = slices.Clone(t.Position)
	if t.Basis == OnRoute {
		countUp(t.Position)
	}
	length := 0.0
	for _, distance := range t.Position {
		if distance > length {
			length = distance
		}
	}
	direction := anchor.Direction
	if direction == 0 {
		rising, falling := route.Contains(start+0.9*length), route.Contains(start-0.9*length)
		if rising == falling {
			return nil, nil, fmt.Errorf("the trip of %.1f km could run either way from km %.3f; give --direction rising or --direction falling",
				length/train.Kilometre, start/train.Kilometre)
		}
		if direction = train.Rising; falling {
			direction = train.Falling
		}
	}
	ties := t.stationTies(route, start, direction)
	for i, distance := range t.Position {
		t.Position[i] = start + float64(direction)*ties.correct(distance)
	}
	t.Basis = OnRoute
	if len(ties) == 1 {
		return []Trip{t}, nil, nil
	}
	last := ties[len(ties)-1]
	return []Trip{t}, []string{fmt.Sprintf("the odometer reads %+.1f %% against the stops at %d stations, and was corrected",
		100*(last.X/last.Y-1), len(ties)-1)}, nil
}

// positionOf gives the position on a route of a station, or of a kilometre post such as "K12+340" or "12.34".
func positionOf(route *train.Route, place string) (float64, error) {
	var names []string
	for _, s := range route.Stations {
		if names = append(names, s.Name); heading.Key(s.Name) == heading.Key(place) {
			return s.At, nil
		}
	}
	post, unit, ok := cell.Post(strings.TrimSpace(place))
	post *= heading.Length.Named(unit).Factor
	if n, number := cell.ParseNumber(strings.TrimSpace(place)); !ok && number {
		unit, known := heading.Length.Find(cmp.Or(n.Suffix, "km"))
		if post, ok = n.Value*unit.Factor, known; unit.Name == "m" && route.Contains(post) {
			return post, nil // metres are a position, not a post
		}
	}
	if !ok {
		hint := "it lists no stations"
		if len(names) > 0 {
			hint = fmt.Sprintf("did you mean %q?", spelling.Nearest(place, names))
		}
		return 0, fmt.Errorf("%q is neither a kilometre post, such as 12.34 or K12+340, nor a station of the route; %s", place, hint)
	}
	for _, b := range slices.Concat([]train.PostBreak{{}}, route.PostBreaks) {
		if position := post - b.Post + b.At; route.Contains(position) && math.Abs(route.Post(position)-post) < 1e-6 {
			return position, nil
		}
	}
	return 0, fmt.Errorf("km %.3f is not on the route, which runs from km %.3f to km %.3f",
		post/train.Kilometre, route.Post(route.Start())/train.Kilometre, route.Post(route.End)/train.Kilometre)
}
