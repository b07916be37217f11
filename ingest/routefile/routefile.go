// Package routefile builds a route from the files that a railway has: drawbar's own, tables in CSV or XLSX,
// TTOBench and railtoolkit files, and lines in GeoJSON or GPX. docs/depot/tables.md says what it understands.
package routefile

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"io"
	"math"
	"path/filepath"
	"slices"
	"strings"

	"github.com/drawbar-rail/drawbar/ingest/internal/geo"
	"github.com/drawbar-rail/drawbar/ingest/internal/sniff"
	"github.com/drawbar-rail/drawbar/internal/document"
	"github.com/drawbar-rail/drawbar/schemas"
	"github.com/drawbar-rail/drawbar/train"
)

// Builder gathers the parts of a route. The zero value is ready.
type Builder struct {
	// Columns gives the heading for a name such as "gradient_percent", in tables whose headings are not recognised.
	Columns map[string]string

	name        string
	whole       *train.Route // from a file that is a route in itself
	tables      []*lineTable
	rows        int
	tracks      [][]geo.Place
	trackLength float64
	warnings    []string
}

// ErrNoTable is wrapped by the error for a file that holds no part of a route.
var ErrNoTable = errors.New("it has no table of gradients, elevations, speed limits, curves or stations")

// Add reads a file, whose format is told by its content. The name is used in messages, and for a route that has none.
func (b *Builder) Add(name string, file io.Reader) error {
	b.name = cmp.Or(b.name, strings.TrimSuffix(filepath.Base(name), filepath.Ext(name)))
	text, content := sniff.Document(file)
	if text == nil {
		return b.addTables(filepath.Base(name), content)
	}
	has := func(mark string) bool { return bytes.Contains(text, []byte(mark)) }
	if has(`"coordinates"`) || has(`"FeatureCollection"`) {
		return b.addGeoJSON(content)
	}
	data, err := document.Read(content)
	b.warnings = append(b.warnings, document.Warnings(data)...)
	switch {
	case err != nil:
		return err
	case b.whole != nil:
		return errors.New("it is a second whole route; give one, with only tables or a line beside it")
	case has(`"library version"`) || has(`"speed limits"`) && has(`"stops"`):
		b.whole, err = b.fromTTOBench(data)
	case has("characteristic_sections") || has("railtoolkit.org/schema/running-path"):
		b.whole, err = b.fromRailtoolkit(data)
	default:
		b.whole, err = schemas.ParseRoute(data)
	}
	return err
}

func (b *Builder) warn(format string, args ...any) {
	b.warnings = append(b.warnings, fmt.Sprintf(format, args...))
}

// Route puts the parts together, and says what was mended or assumed.
// Where the line is a network, the coordinates of a trip choose the way through it; otherwise the trip may be nil.
func (b *Builder) Route(trip *train.Trip) (*train.Route, []string, error) {
	a := &assembly{warnings: slices.Clone(b.warnings), end: math.Inf(1)}
	if b.whole != nil {
		a.Route = *b.whole
		a.whole = true
		a.end, a.Stations, a.Restrictions = a.End, slices.Clone(a.Stations), slices.Clone(a.Restrictions)
	}
	a.Name = cmp.Or(a.Name, b.name)
	if err := a.addTables(b.tables); err != nil {
		return nil, nil, err
	}
	if b.tracks != nil {
		line, err := wayThrough(b.tracks, trip)
		if err != nil {
			return nil, nil, err
		}
		a.addLine(line)
	}
	if err := a.complete(); err != nil {
		return nil, nil, err
	}
	return &a.Route, a.warnings, a.Validate()
}

// assembly is a route on its way to being whole.
type assembly struct {
	train.Route
	// end is the lowest of the ends that were stated, and farthest the highest position that was mentioned.
	end, farthest float64
	// whole says that the tables are laid over a whole route.
	whole    bool
	warnings []string
}

func (a *assembly) warn(format string, args ...any) {
	a.warnings = append(a.warnings, fmt.Sprintf(format, args...))
}

func (a *assembly) complete() error {
	const assumedLimit = 160 * train.KMH
	if a.End = a.end; math.IsInf(a.end, 1) {
		a.End = a.farthest
		a.warn("no table says where the route ends, so it ends at the last position given, km %.3f", a.End/train.Kilometre)
	}
	if len(a.Gradients) == 0 {
		switch {
		case len(a.SpeedLimits) > 0:
			a.Gradients = []train.Gradient{{From: a.SpeedLimits[0].From}}
		case len(a.Line) > 0:
			a.Gradients = []train.Gradient{{From: a.Line[0].Position}}
		default:
			return errors.New("the route has no gradients, speed limits or line; add the file that has them with another --route")
		}
		a.warn("the route has no gradients, so it is taken as level; energies and forces will be wrong if it is not")
	}
	if len(a.SpeedLimits) == 0 {
		a.SpeedLimits = []train.SpeedLimit{{From: a.Start(), Speed: assumedLimit}}
		a.warn("the route has no speed limits, so 160 km/h is assumed; the saving is overstated if they are lower")
	}
	return nil
}
