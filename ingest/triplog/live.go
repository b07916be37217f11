package triplog

import (
	"bytes"
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"
	"time"

	"github.com/drawbar-rail/drawbar/ingest/internal/cell"
	"github.com/drawbar-rail/drawbar/ingest/internal/geo"
	"github.com/drawbar-rail/drawbar/ingest/internal/heading"
	"github.com/drawbar-rail/drawbar/train"
)

// Live reads samples a line at a time, as JSON Lines, CSV or NMEA. A stream cannot be seen whole, so nothing is inferred:
// headings state their units, and dates start with the year unless the options give their order.
type Live struct {
	options Options
	mapping heading.Mapping
	matcher *geo.Matcher

	liveLayout
	// former is the layout before the latest headings, kept until a row has shown that those were not cut short.
	former liveLayout
}

// Sample is one row of a stream.
type Sample struct {
	train.Samples
	// At is its timestamp, and its time then counts from 1970. It is zero where the time is seconds from a start.
	At time.Time
	// Driver, Locomotive and TrainNumber are empty where the stream does not give them.
	Driver, Locomotive, TrainNumber string
}

// NewLive starts on a stream. Coordinates are matched to the route's line; the route may be nil.
func NewLive(options Options, route *train.Route) (*Live, error) {
	mapping, err := mappingOf(options.Columns)
	l := &Live{options: options, mapping: mapping}
	if route != nil && len(route.Line) > 1 {
		l.matcher = geo.NewMatcher(route.Line)
	}
	return l, err
}

// Line gives nil for a line that holds no sample, such as the headings. After an error the next line can still be read.
// The bytes of flow control, and noise before the start of a line, are passed over.
func (l *Live) Line(line []byte) (*Sample, error) {
	line = bytes.TrimRight(bytes.TrimLeft(withoutFlowControl(line), "\ufeff\x00 "), "\r\n\x00")
	if len(bytes.Trim(line, ",;|\t \x1a")) == 0 || line[0] == '#' {
		return nil, nil
	}
	if noiseEnd := endOfNoise(line); noiseEnd > 0 {
		return l.noisyLine(line, noiseEnd)
	}
	return l.textLine(line)
}

func (l *Live) textLine(line []byte) (*Sample, error) {
	switch line[0] {
	case '$':
		return l.nmea(string(line))
	case '{':
		return l.object(line)
	}
	return l.delimited(string(line))
}

func (l *Live) object(line []byte) (*Sample, error) {
	var values map[string]json.RawMessage
	if json.Unmarshal(line, &values) != nil {
		return nil, errors.New("it is not a whole JSON object")
	}
	if keys := slices.Sorted(maps.Keys(values)); !slices.Equal(keys, l.headings) {
		layout, err := l.layoutOf(keys, 0)
		if err != nil {
			return nil, err
		}
		l.liveLayout = layout
	}
	cells := make([]string, len(l.headings))
	for i, key := range l.headings {
		if json.Unmarshal(values[key], &cells[i]) != nil {
			cells[i] = string(values[key])
		}
	}
	return l.sample(cells)
}

var errNoLine = errors.New("it has only coordinates, and the route has no line to match them to; add its GeoJSON or GPX with a second --route")

func (l *Live) sample(cells []string) (*Sample, error) {
	text := func(term *heading.Term) string {
		if column, found := l.columns[term]; found && !cell.Blank(cells[column.Index]) {
			return cells[column.Index]
		}
		return ""
	}
	var fault error
	number := func(term *heading.Term) []float64 {
		value, err := l.number(text(term), l.columns[term])
		fault = cmp.Or(fault, err)
		return []float64{value}
	}
	s := &Sample{Driver: text(driverTerm), Locomotive: text(locomotiveTerm), TrainNumber: text(trainTerm)}
	s.Position, s.Speed, s.Channels = number(positionTerm), number(speedTerm), map[train.Channel][]float64{}
	for channel, term := range channelTerms {
		if _, found := l.columns[term]; found {
			s.Channels[channel] = number(term)
		}
	}
	if _, found := l.columns[signalTerm]; found {
		s.Signal = []string{text(signalTerm)}
	}
	if err := cmp.Or(l.setTime(s, strings.TrimSpace(text(dateTerm)+" "+text(timeTerm))), fault); err != nil {
		return nil, err
	}
	if _, found := l.columns[positionTerm]; !found {
		l.place(s)
	}
	return s, nil
}

func (l *Live) place(s *Sample) {
	s.Position = []float64{l.matcher.Next(geo.Place{Latitude: s.Channels[train.Latitude][0], Longitude: s.Channels[train.Longitude][0]})}
}

func (l *Live) number(text string, column heading.Column) (float64, error) {
	if text == "" {
		return math.NaN(), nil
	}
	n, ok := cell.ParseNumber(text)
	if n.Mark == cell.AmbiguousPoint && l.separator == ';' && column.Term == positionTerm && column.Unit.Factor == 1 {
		return 0, fmt.Errorf("the point of %q m may stand between thousands; leave such marks out, or send commas between the values", text)
	}
	if ok && n.Suffix == "" && n.Mark != cell.AmbiguousComma {
		return n.Value * cmp.Or(column.Unit.Factor, 1), nil
	}
	if notch, _, ok := cell.Notch(text); ok && strings.HasSuffix(column.Term.Name, "notch") {
		return notch, nil
	}
	return 0, fmt.Errorf("%s is %q; write a plain number, with a decimal point", column.Term.Name, cell.Shorten(text))
}

func (l *Live) setTime(s *Sample, text string) error {
	const earliestUnix, latestUnix = 1e9, 4e9 // the years 2001 and 2096
	if n, ok := cell.ParseNumber(text); ok && n.Suffix == "" && !isCompactStamp(text) {
		seconds := n.Value * cmp.Or(l.columns[timeTerm].Unit.Factor, 1)
		if seconds > 1e3*earliestUnix {
			seconds /= 1e3
		}
		if !(seconds >= 0 && seconds < latestUnix) {
			return fmt.Errorf("the time %s is neither seconds from a start nor a Unix time", text)
		} else if seconds < earliestUnix {
			s.Time = []float64{seconds}
			return nil
		}
		s.stamp(time.UnixMilli(int64(math.Round(seconds * 1e3))).In(cmp.Or(l.options.Zone, time.UTC)))
		return nil
	}
	stamp, ok := cell.ParseStamp(text)
	order := cmp.Or(stamp.Date.Order, cell.Order(l.options.DateOrder))
	if stamp.Date.Dotted {
		order = cmp.Or(order, cell.DayFirst)
	}
	midnight, exists := stamp.Date.Midnight(order)
	if !ok || !stamp.HasClock || order == "" || !exists {
		return fmt.Errorf("the time is %q; write it as 2025-02-19T23:57:10Z, or as seconds", cell.Shorten(text))
	}
	zone := cmp.Or(l.options.Zone, time.UTC)
	if stamp.Zoned {
		zone = time.FixedZone("", stamp.Offset)
	}
	whole, fraction := math.Modf(stamp.Seconds)
	s.stamp(time.Date(midnight.Year(), midnight.Month(), midnight.Day(), 0, 0, int(whole), int(math.Round(fraction*1e3))*1e6, zone))
	return nil
}

func (s *Sample) stamp(at time.Time) {
	s.At, s.Time = neverZero(at), []float64{float64(at.UnixMilli()) / 1e3}
}
