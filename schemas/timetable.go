package schemas

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"
	"time"

	"github.com/drawbar-rail/drawbar/internal/document"
	"github.com/drawbar-rail/drawbar/schemas/ranges"
	"github.com/drawbar-rail/drawbar/train"
)

type timetableFile struct {
	Name  string    `json:"name,omitempty"`
	Calls []callRow `json:"calls"`
}

type callRow struct {
	Station  string   `json:"station,omitempty"`
	AtM      *float64 `json:"at_m,omitempty" range:"position"`
	Pass     bool     `json:"pass,omitempty"`
	Arrive   string   `json:"arrive,omitempty"`
	Depart   string   `json:"depart,omitempty"`
	DwellS   *float64 `json:"dwell_s,omitempty" range:"0..86400 s"`
	Earliest string   `json:"earliest,omitempty"`
	Latest   string   `json:"latest,omitempty"`
}

// ParseTimetable reads a timetable in YAML or JSON, whose stations are the route's. It may run past midnight.
func ParseTimetable(data []byte, route *train.Route) (*train.Timetable, error) {
	var file timetableFile
	if err := document.Fill(data, &file, ranges.Of); err != nil {
		return nil, err
	}
	last := len(file.Calls) - 1
	if last < 1 || file.Calls[0].Depart == "" || file.Calls[last].Arrive == "" {
		return nil, errors.New("calls: give at least two; the first needs depart, and the last arrive")
	}
	t, reached := &train.Timetable{Name: file.Name}, 0.0
	var err error
	if t.Departure, err = timeOfDay(file.Calls[0].Depart); err != nil {
		return nil, fmt.Errorf("calls row 1: %w", err)
	}
	for i, row := range file.Calls {
		call, err := row.call(route, t.Departure, reached)
		switch {
		case err != nil:
		case (i == 0 || i == last) && (row.Pass || row.DwellS != nil || row.Earliest+row.Latest != "" || row.Arrive != "" && row.Depart != ""):
			err = errors.New("the first call takes only depart, and the last only arrive")
		case i > 0 && (call.At-t.Calls[i-1].At)*(cmp.Or(t.Calls[min(1, i-1)].At-t.Calls[0].At, call.At-t.Calls[0].At)) <= 0:
			err = errors.New("list the calls in the order of travel, each beyond the one before")
		case i > 0 && row.Arrive != "" && call.Arrival <= reached:
			err = errors.New("it is reached no later than the call before is left")
		}
		if err != nil {
			return nil, fmt.Errorf("calls row %d: %w", i+1, err)
		}
		t.Calls, reached = append(t.Calls, call), max(reached, call.Arrival+call.Dwell)
	}
	return t, nil
}

func (r *callRow) call(route *train.Route, departure, reached float64) (train.Call, error) {
	const day = 86400
	call := train.Call{Name: r.Station, Pass: r.Pass, Dwell: or(r.DwellS, 0)}
	station := slices.IndexFunc(route.Stations, func(s train.Station) bool { return strings.EqualFold(s.Name, r.Station) })
	switch {
	case r.AtM != nil:
		call.At, call.Name = *r.AtM, cmp.Or(r.Station, fmt.Sprintf("km %.10g", *r.AtM/train.Kilometre))
	case station < 0:
		return call, fmt.Errorf("the route has no station %q; check its name, or give at_m", r.Station)
	default:
		call.At = route.Stations[station].At
	}
	var fault error
	// A time of day is taken on the day that puts it nearest to the time reached so far.
	since := func(text string, otherwise float64) float64 {
		if text == "" {
			return otherwise
		}
		clock, err := timeOfDay(text)
		fault = cmp.Or(fault, err)
		return clock - departure + day*math.Round((reached-clock+departure)/day+0.25)
	}
	call.Earliest, call.Latest = since(r.Earliest, math.Inf(-1)), since(r.Latest, math.Inf(1))
	call.Arrival = since(r.Arrive, since(r.Depart, call.Dwell)-call.Dwell)
	if r.Arrive != "" && r.Depart != "" {
		call.Dwell = since(r.Depart, 0) - call.Arrival
	}
	switch {
	case fault != nil:
		return call, fault
	case !route.Contains(call.At):
		return call, fmt.Errorf("%.10g m is not on the route", call.At)
	case r.DwellS != nil && r.Arrive != "" && r.Depart != "" || r.Pass && call.Dwell != 0:
		return call, errors.New("give dwell_s or both times, and neither for a place that is passed")
	case call.Dwell < 0 || call.Latest < call.Earliest:
		return call, errors.New("it is left before it is reached, or its window closes before it opens")
	}
	return call, nil
}

func timeOfDay(text string) (float64, error) {
	for _, layout := range []string{time.TimeOnly, "15:04"} {
		if t, err := time.Parse(layout, text); err == nil {
			return float64(t.Hour()*3600 + t.Minute()*60 + t.Second()), nil
		}
	}
	return 0, fmt.Errorf("%q is not a time such as 08:15 or 08:15:30", text)
}
