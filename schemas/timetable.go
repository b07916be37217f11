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

// timetableFile has the keys of a timetable file.
type timetableFile struct {
	Name  string    `json:"name,omitempty"`
	Calls []callRow `json:"calls"`
}

// callRow is a call: a place where the train stops, or one that it passes without stopping. Its times are times of day,
// such as 08:15.
type callRow struct {
	Station string   `json:"station,omitempty"`
	AtM     *float64 `json:"at_m,omitempty" range:"position"`
	Pass    bool     `json:"pass,omitempty"`
	Arrive  string   `json:"arrive,omitempty"`
	Depart  string   `json:"depart,omitempty"`
	DwellS  *float64 `json:"dwell_s,omitempty" range:"0..86400 s"`
	// Earliest and Latest bound the time of arrival.
	Earliest string `json:"earliest,omitempty"`
	Latest   string `json:"latest,omitempty"`
}

// ParseTimetable reads a timetable in YAML or JSON. The stations that it names are looked up in the route. The
// timetable may run past midnight.
func ParseTimetable(data []byte, route *train.Route) (*train.Timetable, error) {
	var file timetableFile
	if err := document.Fill(data, &file, ranges.Of); err != nil {
		return nil, err
	}
	last := len(file.Calls) - 1
	if last < 1 || file.Calls[0].Depart == "" || file.Calls[last].Arrive == "" {
		return nil, errors.New("calls: give at least two; the first needs depart, and the last arrive")
	}
	departure, err := parseTimeOfDay(file.Calls[0].Depart)
	if err != nil {
		return nil, fmt.Errorf("calls row 1: %w", err)
	}
	timetable := &train.Timetable{Name: file.Name, Departure: departure}
	clock := timetableClock{departure: departure}
	for i, row := range file.Calls {
		call, err := row.call(route, clock)
		if err == nil {
			err = row.checkSequence(call, timetable.Calls, i == last, clock)
		}
		if err != nil {
			return nil, fmt.Errorf("calls row %d: %w", i+1, err)
		}
		timetable.Calls = append(timetable.Calls, call)
		clock.reached = max(clock.reached, call.Arrival+call.Dwell)
	}
	return timetable, nil
}

// call converts a row, and checks it by itself.
func (r *callRow) call(route *train.Route, clock timetableClock) (train.Call, error) {
	call := train.Call{Name: r.Station, Pass: r.Pass}
	if r.AtM != nil {
		call.At = *r.AtM
		call.Name = cmp.Or(r.Station, fmt.Sprintf("km %.10g", call.At/train.Kilometre))
	} else {
		named := func(s train.Station) bool { return strings.EqualFold(s.Name, r.Station) }
		i := slices.IndexFunc(route.Stations, named)
		if i < 0 {
			return call, fmt.Errorf("the route has no station %q; check its name, or give at_m", r.Station)
		}
		call.At = route.Stations[i].At
	}
	if err := r.setTimes(&call, clock); err != nil {
		return call, err
	}
	switch {
	case !route.Contains(call.At):
		return call, fmt.Errorf("%.10g m is not on the route", call.At)
	case r.DwellS != nil && r.hasBothTimes() || r.Pass && call.Dwell != 0:
		return call, errors.New("give dwell_s or both times, and neither for a place that is passed")
	case call.Dwell < 0 || call.Latest < call.Earliest:
		return call, errors.New("it is left before it is reached, or its window closes before it opens")
	}
	return call, nil
}

func (r *callRow) hasBothTimes() bool { return r.Arrive != "" && r.Depart != "" }

// setTimes sets a call's arrival, its dwell, and its earliest and latest arrival. Any two of arrive, depart and dwell_s
// give the third. If the row gives neither arrive nor depart, Arrival stays zero.
func (r *callRow) setTimes(call *train.Call, clock timetableClock) error {
	earliest, earliestErr := clock.elapsed(r.Earliest, math.Inf(-1))
	latest, latestErr := clock.elapsed(r.Latest, math.Inf(1))
	depart, departErr := clock.elapsed(r.Depart, 0)
	arrive, arriveErr := clock.elapsed(r.Arrive, 0)
	if err := cmp.Or(earliestErr, latestErr, departErr, arriveErr); err != nil {
		return err
	}
	call.Earliest, call.Latest = earliest, latest
	call.Arrival = arrive
	call.Dwell = valueOr(r.DwellS, 0)
	if r.hasBothTimes() {
		call.Dwell = depart - arrive
	} else if r.Depart != "" {
		call.Arrival = depart - call.Dwell
	}
	return nil
}

// checkSequence checks a row's call against the calls before it.
func (r *callRow) checkSequence(call train.Call, before []train.Call, isLast bool, clock timetableClock) error {
	isFirst := len(before) == 0
	hasIntermediateKeys := r.Pass || r.DwellS != nil || r.Earliest != "" || r.Latest != "" || r.hasBothTimes()
	if (isFirst || isLast) && hasIntermediateKeys {
		return errors.New("the first call takes only depart, and the last only arrive")
	}
	if isFirst {
		return nil
	}
	// The first two calls set the direction of travel.
	step := call.At - before[len(before)-1].At
	firstStep := step
	if len(before) > 1 {
		firstStep = before[1].At - before[0].At
	}
	// The product is positive only if both steps go the same way.
	if step*firstStep <= 0 {
		return errors.New("list the calls in the order of travel, each beyond the one before")
	}
	if r.Arrive != "" && call.Arrival <= clock.reached {
		return errors.New("it is reached no later than the call before is left")
	}
	return nil
}

// timetableClock turns times of day into seconds from the first departure.
type timetableClock struct {
	departure float64 // s from midnight
	reached   float64 // s from the first departure: the latest time of the calls read so far
}

// elapsed converts a time of day, or returns ifBlank for an empty text. A timetable gives no dates,
// so the day must be chosen. It is the day that puts the time between 6 hours before c.reached and 18 hours after it.
func (c timetableClock) elapsed(text string, ifBlank float64) (float64, error) {
	const forwardBias = 0.25 // of a day; rounding alone would give 12 hours each way, and this adds 6
	if text == "" {
		return ifBlank, nil
	}
	timeOfDay, err := parseTimeOfDay(text)
	if err != nil {
		return 0, err
	}
	// days is how many midnights lie between the first departure and this time.
	days := math.Round((c.reached-timeOfDay+c.departure)/day + forwardBias)
	return timeOfDay - c.departure + day*days, nil
}

// parseTimeOfDay returns seconds from midnight.
func parseTimeOfDay(text string) (float64, error) {
	for _, layout := range []string{time.TimeOnly, "15:04"} {
		if t, err := time.Parse(layout, text); err == nil {
			return float64(t.Hour()*hour + t.Minute()*minute + t.Second()), nil
		}
	}
	return 0, fmt.Errorf("%q is not a time such as 08:15 or 08:15:30", text)
}
