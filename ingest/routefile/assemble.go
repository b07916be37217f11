package routefile

import (
	"cmp"
	"math"
	"slices"
	"strings"

	"github.com/drawbar-rail/drawbar/ingest/internal/geo"
	"github.com/drawbar-rail/drawbar/ingest/internal/heading"
	"github.com/drawbar-rail/drawbar/ingest/internal/table"
	"github.com/drawbar-rail/drawbar/train"
)

// addTables lays tables over the route, the profile first. Tables of one kind are joined.
func (a *assembly) addTables(tables []*lineTable) error {
	profiles := slices.DeleteFunc(slices.Clone(tables), func(t *lineTable) bool { return !t.isProfile() })
	if len(profiles) == 0 && !a.whole {
		profiles = slices.DeleteFunc(slices.Clone(tables), func(t *lineTable) bool { return !t.Has(elevationTerm) || len(t.Rows) < 2 })
		for _, t := range profiles {
			a.warn("%s: the route has no profile, so gradients were worked out from the heights of the stations, and it runs only between them", t.name)
		}
	}
	var gradients, curves []span
	for _, t := range profiles {
		a.settleLengths(t)
		slopes, err := a.slopes(t)
		if err != nil {
			return err
		}
		gradients = append(gradients, slopes...)
	}
	if err := a.layGradients(gradients); err != nil {
		return err
	}
	limits := map[train.Direction][]span{}
	var transitions []float64
	for _, t := range tables {
		if !slices.Contains(profiles, t) {
			a.settleLengths(t)
		}
		if err := cmp.Or(a.readLimits(t, limits), a.readCurves(t, &curves, &transitions), a.readStations(t)); err != nil {
			return err
		}
		a.readWaypoints(t)
	}
	a.layCurves(curves, transitions)
	return a.layLimits(limits)
}

func (t *lineTable) isProfile() bool {
	return t.Has(gradientTerm) || t.Has(elevationTerm) && t.unnamedRows()
}

// unnamedRows tells a profile that names its stations from a list of stations that gives their heights.
func (t *lineTable) unnamedRows() bool {
	return slices.ContainsFunc(t.Rows, func(row table.Row) bool { return t.Text(row, stationTerm) == "" })
}

// readWaypoints takes the line from a table that gives coordinates beside its positions. Stations lie too far apart for that.
func (a *assembly) readWaypoints(t *lineTable) {
	if !t.unnamedRows() {
		return
	}
	var line []train.Waypoint
	for row := range t.Rows {
		w := train.Waypoint{Position: t.Value(row, fromTerm), Latitude: t.Value(row, latitudeTerm), Longitude: t.Value(row, longitudeTerm)}
		if geo.Of(w).Valid() && !math.IsNaN(w.Position) {
			line, a.farthest = append(line, w), max(a.farthest, w.Position)
		}
	}
	slices.SortStableFunc(line, func(v, w train.Waypoint) int { return cmp.Compare(v.Position, w.Position) })
	if line = slices.CompactFunc(line, func(v, w train.Waypoint) bool { return v.Position == w.Position }); len(line) > 1 {
		a.Line = line
	}
}

func (a *assembly) readStations(t *lineTable) error {
	// In a table of other things, a column headed "name" names those.
	if !t.Has(stationTerm) || !t.Has(fromTerm) || among(t.Columns[stationTerm].Heading, "name название наименование nom nombre nome") &&
		slices.ContainsFunc([]*heading.Term{gradientTerm, limitTerm, radiusTerm}, t.Has) {
		return nil
	}
	spans, err := t.spans(stationTerm)
	for _, s := range spans {
		if name := t.Text(t.Rows[s.row], stationTerm); name != "" {
			a.Stations = append(a.Stations, train.Station{Name: strings.ToValidUTF8(name, "\uFFFD"), At: s.from})
			a.farthest = max(a.farthest, s.from)
		}
	}
	return err
}
