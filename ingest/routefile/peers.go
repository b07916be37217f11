package routefile

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"

	"go.yaml.in/yaml/v3"

	"github.com/drawbar-rail/drawbar/ingest/internal/heading"
	"github.com/drawbar-rail/drawbar/internal/document"
	"github.com/drawbar-rail/drawbar/schemas/ranges"
	"github.com/drawbar-rail/drawbar/train"
)

// ttobenchTable has its numbers as text, because a radius may be "infinity".
type ttobenchTable struct {
	Units  map[string]string
	Values [][]string
}

// rows converts the table to SI, given each column's key among the units and its quantity.
func (t ttobenchTable) rows(name string, keys []string, quantities ...heading.Units) ([][]float64, error) {
	rows := make([][]float64, len(t.Values))
	for i, written := range t.Values {
		if len(written) != len(keys) {
			return nil, fmt.Errorf("%s, row %d: there must be %d values", name, i+1, len(keys))
		}
		for column, text := range written {
			unit, known := quantities[column].Find(t.Units[keys[column]])
			value, err := strconv.ParseFloat(text, 64)
			if !known || err != nil || math.IsNaN(value) {
				return nil, fmt.Errorf("%s, row %d: %q in unit %q cannot be read", name, i+1, text, t.Units[keys[column]])
			}
			rows[i] = append(rows[i], value*unit.Factor)
		}
	}
	return rows, nil
}

func (b *Builder) fromTTOBench(data []byte) (*train.Route, error) {
	var file struct {
		Metadata struct{ ID string }
		Stops    struct {
			Unit   string
			Values []float64
		}
		Limits                         ttobenchTable `yaml:"speed limits"`
		Gradients, Curvatures, Tunnels ttobenchTable
	}
	if err := document.Decode(data, &file); err != nil {
		return nil, fmt.Errorf("as a TTOBench track: %w", err)
	}
	stopUnit, known := heading.Length.Find(file.Stops.Unit)
	if len(file.Stops.Values) < 2 || !known {
		return nil, errors.New(`a TTOBench track needs "stops", with a unit and two values or more; is this a train?`)
	}
	limits, limitsErr := file.Limits.rows("speed limits", []string{"position", "velocity"}, heading.Length, heading.Speed)
	gradients, gradientsErr := file.Gradients.rows("gradients", []string{"position", "slope"}, heading.Length, slopeUnits)
	curves, curvesErr := file.Curvatures.rows("curvatures", []string{"position", "radius at start", "radius at end"},
		heading.Length, heading.Length, heading.Length)
	if err := errors.Join(limitsErr, gradientsErr, curvesErr); err != nil {
		return nil, err
	}
	route := &train.Route{Name: file.Metadata.ID}
	for i, stop := range file.Stops.Values {
		route.End = stop * stopUnit.Factor
		route.Stations = append(route.Stations, train.Station{Name: fmt.Sprintf("Stop %d", i+1), At: route.End})
	}
	for _, row := range limits {
		route.SpeedLimits = append(route.SpeedLimits, train.SpeedLimit{From: row[0], Speed: row[1]})
	}
	for _, row := range gradients {
		route.Gradients = append(route.Gradients, train.Gradient{From: row[0], Slope: row[1]})
	}
	if gradients == nil {
		route.Gradients = []train.Gradient{{}}
	}
	route.Curves = curvesOf(curves, route.End)
	if file.Tunnels.Values != nil {
		b.warn("the resistance of tunnels is not modelled")
	}
	return route, checkWhole(route)
}

// curvesOf takes rows of position, first radius and last radius. A transition becomes a few curves of its mean curvature.
func curvesOf(rows [][]float64, end float64) (curves []train.Curve) {
	for i, row := range rows {
		to, first, last, parts := end, 1/row[1], 1/row[2], 4.0
		if i+1 < len(rows) {
			to = rows[i+1][0]
		}
		if first == last {
			parts = 1
		}
		at := func(k float64) float64 { return toMillimetre(row[0] + (to-row[0])*k/parts) }
		for k := 0.0; k < parts; k++ {
			if curvature := first + (last-first)*(k+0.5)/parts; math.Abs(curvature) > 1e-6 && at(k+1) > at(k) {
				curves = append(curves, train.Curve{From: at(k), To: at(k + 1), Radius: 1 / curvature})
			}
		}
	}
	return curves
}

// railtoolkitSection is a list of three numbers, or in later schemas a mapping in which speed and resistance may be left out.
type railtoolkitSection struct{ Position, Speed, Resistance *float64 }

func (s *railtoolkitSection) UnmarshalYAML(node *yaml.Node) error {
	if node.Kind == yaml.MappingNode {
		return node.Decode((*struct{ Position, Speed, Resistance *float64 })(s))
	}
	var row [3]float64
	s.Position, s.Speed, s.Resistance = &row[0], &row[1], &row[2]
	return node.Decode(&row)
}

func (b *Builder) fromRailtoolkit(data []byte) (*train.Route, error) {
	var file struct {
		Paths []struct {
			Name     string
			Sections []railtoolkitSection `yaml:"characteristic_sections"`
		}
	}
	if err := document.Decode(data, &file); err != nil {
		return nil, fmt.Errorf("as a railtoolkit path: %w", err)
	}
	if len(file.Paths) == 0 || len(file.Paths[0].Sections) < 2 ||
		slices.ContainsFunc(file.Paths[0].Sections, func(s railtoolkitSection) bool { return s.Position == nil }) {
		return nil, errors.New("a railtoolkit path needs two characteristic_sections or more, each with a position")
	}
	if len(file.Paths) > 1 {
		b.warn("the file has %d paths, and the first was taken", len(file.Paths))
	}
	sections := file.Paths[0].Sections
	slices.SortStableFunc(sections, func(x, y railtoolkitSection) int { return cmp.Compare(*x.Position, *y.Position) })
	route := &train.Route{Name: file.Paths[0].Name, End: *sections[len(sections)-1].Position}
	for _, s := range sections[:len(sections)-1] {
		if s.Resistance != nil {
			route.Gradients = append(route.Gradients, train.Gradient{From: *s.Position, Slope: *s.Resistance * train.Permille})
		}
		if n := len(route.SpeedLimits); s.Speed != nil && (n == 0 || route.SpeedLimits[n-1].Speed != *s.Speed*train.KMH) {
			route.SpeedLimits = append(route.SpeedLimits, train.SpeedLimit{From: *s.Position, Speed: *s.Speed * train.KMH})
		}
	}
	return route, checkWhole(route)
}

// checkWhole validates another tool's route, and holds its limits to the range of a route file.
func checkWhole(route *train.Route) error {
	for _, limit := range route.SpeedLimits {
		if err := ranges.Named("speed limit").Check("the limit", limit.Speed/train.KMH); err != nil {
			return fmt.Errorf("at %.10g m: %w", limit.From, err)
		}
	}
	return route.Validate()
}
