package routefile

import (
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"math"
	"slices"

	"github.com/drawbar-rail/drawbar/ingest/internal/geo"
	"github.com/drawbar-rail/drawbar/internal/charset"
	"github.com/drawbar-rail/drawbar/train"
)

const maxGeoJSONBytes = 64 << 20

// geoJSON is any object of RFC 7946.
type geoJSON struct {
	Type                 string
	Features, Geometries []geoJSON
	Geometry             *geoJSON
	Coordinates          json.RawMessage
}

func (b *Builder) addGeoJSON(file io.Reader) error {
	data, err := io.ReadAll(io.LimitReader(file, maxGeoJSONBytes+1))
	if err == nil && len(data) > maxGeoJSONBytes {
		return fmt.Errorf("the file is over the limit of %d MB", maxGeoJSONBytes>>20)
	}
	var root geoJSON
	if err == nil {
		err = json.Unmarshal(charset.Decode(data), &root)
	}
	if err != nil {
		return fmt.Errorf("it is not valid GeoJSON: %w", err)
	}
	before := len(b.tracks)
	if err := b.addGeometry(&root); err != nil || len(b.tracks) > before {
		return err
	}
	return errors.New("the GeoJSON has no LineString")
}

func (b *Builder) addGeometry(g *geoJSON) error {
	var lines [][][]float64
	var err error
	switch g.Type {
	case "LineString":
		lines = make([][][]float64, 1)
		err = json.Unmarshal(g.Coordinates, &lines[0])
	case "MultiLineString":
		err = json.Unmarshal(g.Coordinates, &lines)
	case "Feature":
		if g.Geometry != nil {
			return b.addGeometry(g.Geometry)
		}
	}
	for _, line := range lines {
		var places []geo.Place
		for _, point := range line {
			point = append(point, math.NaN(), math.NaN())
			places = append(places, geo.Place{Latitude: point[1], Longitude: point[0]})
		}
		if err == nil {
			err = b.addPlaces(places)
		}
	}
	for _, inner := range slices.Concat(g.Features, g.Geometries) {
		if err == nil {
			err = b.addGeometry(&inner)
		}
	}
	return err
}

func (b *Builder) addPlaces(track []geo.Place) error {
	if slices.ContainsFunc(track, func(p geo.Place) bool { return !p.Valid() }) {
		return errors.New("a point of the line is no latitude and longitude; export it in WGS 84 (EPSG:4326)")
	}
	// Points closer than this add nothing but work.
	const spacing, longest, mostTracks = 10.0, 100_000 * train.Kilometre, 200_000
	var thinned []geo.Place
	for i, p := range track {
		if i == 0 {
			thinned = append(thinned, p)
		} else if step := thinned[len(thinned)-1].Distance(p); step >= spacing || i == len(track)-1 && step > 0.01 {
			thinned, b.trackLength = append(thinned, p), b.trackLength+step
		}
	}
	if len(thinned) > 1 {
		b.tracks = append(b.tracks, thinned)
	}
	if b.trackLength > longest || len(b.tracks) > mostTracks {
		return fmt.Errorf("the line is over the limit of %d tracks or %.0f km; export only the part that is needed", mostTracks, longest/train.Kilometre)
	}
	return nil
}

// addLine lays a line from the route's start. One that is about as long as the route is stretched to fit it.
func (a *assembly) addLine(places []geo.Place) {
	const fitting = 0.03
	start, length := 0.0, 0.0
	if len(a.Gradients) > 0 {
		start = a.Start()
	}
	a.Line = nil
	for i, p := range places {
		if i > 0 {
			length += places[i-1].Distance(p)
		}
		if i == 0 || length > a.Line[len(a.Line)-1].Position+0.01 {
			a.Line = append(a.Line, train.Waypoint{Position: length, Latitude: p.Latitude, Longitude: p.Longitude})
		}
	}
	scale := (a.end - start) / length
	if math.IsInf(a.end, 1) {
		a.end, scale = start+length, 1
	} else if math.Abs(scale-1) > fitting {
		a.warn("the line is %.1f km long and the route %.1f km; it was laid from the route's start, so check that it begins there",
			length/train.Kilometre, (a.end-start)/train.Kilometre)
		scale = 1
	} else {
		a.warn("the line's first point was put at km %.3f and its last at km %.3f; if it is drawn the other way, reverse it", start/train.Kilometre, a.end/train.Kilometre)
	}
	for i := range a.Line {
		a.Line[i].Position = start + scale*a.Line[i].Position
	}
}
