package inputs

import (
	"bytes"
	"cmp"

	"github.com/drawbar-rail/drawbar/ingest/triplog"
	"github.com/drawbar-rail/drawbar/internal/option"
	"github.com/drawbar-rail/drawbar/schemas"
)

// Convert writes the "log", the "route" or the "train" in drawbar's own format; with none named, the first of those that is given.
// The log's path may be empty. Beside a route or a train, a log supplies the coordinates or the totals.
func (f *Trips) Convert(c Console, log, to string) (converted []byte, warnings []string, err error) {
	if err := f.load(c); err != nil {
		return nil, nil, err
	}
	switch {
	case log != "" && (to == "" || to == "log"):
		return f.convertLog(c, log)
	case to == "" && f.HasRoute(), to == "route":
		t, err := f.chosen(c, log, cmp.Or(f.number, 1))
		if err != nil {
			return nil, nil, err
		}
		route, warnings, err := f.Route(c, t)
		if err == nil {
			converted, err = schemas.FormatRoute(route)
		}
		return converted, warnings, err
	case to == "" && (f.train != nil || f.mass.Given), to == "train":
		t, err := f.chosen(c, log, f.number)
		if err != nil {
			return nil, nil, err
		}
		made, err := f.Train(t)
		if err != nil {
			return nil, nil, err
		}
		return made.File, made.Warnings, nil
	}
	return nil, nil, option.Usagef("give a log, --route or --train; --to must be log, route or train")
}

// chosen gives a trip as it was logged, or nil for no path.
func (f *Trips) chosen(c Console, path string, number int) (*Trip, error) {
	if path == "" {
		return nil, nil
	}
	trips, err := f.all(c, path)
	if err != nil {
		return nil, err
	}
	t, err := choose(trips, number)
	return &t, Named(path, err)
}

func (f *Trips) convertLog(c Console, path string) (_ []byte, warnings []string, err error) {
	t := &Trip{}
	if f.HasRoute() {
		*t, err = f.chosenOnRoute(c, path)
	} else {
		t, err = f.chosen(c, path, f.number)
	}
	if err != nil {
		return nil, nil, err
	}
	var converted bytes.Buffer
	err = triplog.Write(&converted, t.Trip)
	return converted.Bytes(), t.Warnings, err
}
