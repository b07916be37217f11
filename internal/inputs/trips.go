package inputs

import (
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/spf13/pflag"

	"github.com/drawbar-rail/drawbar/ingest/triplog"
	"github.com/drawbar-rail/drawbar/internal/option"
	"github.com/drawbar-rail/drawbar/internal/phrase"
	"github.com/drawbar-rail/drawbar/replay"
	"github.com/drawbar-rail/drawbar/train"
)

// Trips says how logs are read, and how their trips are put on a route.
type Trips struct {
	Logs
	Model
	startAt   string
	startM    option.Number
	direction option.Direction
	// number chooses one trip of each log, from 1. Zero chooses none.
	number int
}

// Register adds the flags, with those of the logs and the model.
func (f *Trips) Register(flags *pflag.FlagSet) {
	f.Logs.Register(flags)
	f.Model.Register(flags)
	f.startM = option.Position()
	flags.StringVar(&f.startAt, "start-at", "", "the station or kilometre `POST` at which a log with no route positions starts")
	flags.Var(&f.startM, "start-m", "the same, as a position in metres")
	flags.Var(&f.direction, "direction", "which way such a log runs")
	flags.IntVar(&f.number, "trip", 0, "take only trip `N` of a log that has several")
}

// load checks the flags, and reads the route and the train.
func (f *Trips) load(c Console) error {
	switch {
	case f.startAt != "" && f.startM.Given:
		return option.Usagef("give either --start-at or --start-m")
	case f.direction != 0 && f.startAt == "" && !f.startM.Given:
		return option.Usagef("--direction goes with --start-at or --start-m")
	}
	if err := f.Logs.Load(); err != nil {
		return err
	}
	return f.Model.Load(c)
}

// One gives the chosen trip of a log, on its route, with its train.
func (f *Trips) One(c Console, path string) (Trip, *train.Consist, error) {
	if err := f.load(c); err != nil {
		return Trip{}, nil, err
	}
	t, err := f.chosenOnRoute(c, path)
	if err != nil {
		return t, nil, err
	}
	made, err := f.Train(&t)
	if err != nil {
		return t, nil, err
	}
	t.Warnings = slices.Concat(made.Warnings, t.Warnings)
	return t, made.Consist, nil
}

// chosenOnRoute places the trips in coordinates before it chooses, since that may split them.
func (f *Trips) chosenOnRoute(c Console, path string) (Trip, error) {
	logged, err := f.all(c, path)
	if err != nil {
		return Trip{}, err
	}
	var trips []Trip
	for _, t := range logged {
		parts := []Trip{t}
		if t.Basis == triplog.Coordinates {
			if parts, err = f.place(c, t); err != nil {
				return Trip{}, err
			}
		}
		trips = append(trips, parts...)
	}
	t, err := choose(trips, f.number)
	if err != nil || t.Route != nil {
		return t, Named(path, err)
	}
	placed, err := f.place(c, t)
	if err != nil {
		return Trip{}, err
	}
	return placed[0], nil
}

// place puts a trip on its route, which splits one in coordinates where it turns back.
func (f *Trips) place(c Console, t Trip) ([]Trip, error) {
	route, routeWarnings, err := f.Route(c, &t)
	if err != nil {
		return nil, err
	}
	anchor := triplog.Anchor{At: f.startAt, Direction: train.Direction(f.direction)}
	if f.startM.Given {
		anchor.At = strconv.FormatFloat(f.startM.Value, 'f', 4, 64) + " m"
	}
	parts, warnings, err := t.Place(route, anchor)
	if err != nil {
		return nil, Named(t.Path, err)
	}
	t.Route, t.Warnings = route, slices.Concat(routeWarnings, t.Warnings, warnings)
	var placed []Trip
	for _, t.Trip = range parts {
		placed = append(placed, t)
	}
	return placed, nil
}

// narrow keeps only the trip that --trip names, if it names one.
func (f *Trips) narrow(path string, trips []Trip) ([]Trip, error) {
	if f.number == 0 {
		return trips, nil
	}
	chosen, err := choose(trips, f.number)
	if err != nil {
		return nil, Named(path, err)
	}
	return []Trip{chosen}, nil
}

// choose picks the trip with a number from 1. With none given there must be only one.
func choose(trips []Trip, number int) (Trip, error) {
	const mostListed = 50
	switch {
	case len(trips) == 0:
		return Trip{}, errors.New("no trip could be read")
	case number == 0 && len(trips) == 1:
		return trips[0], nil
	case number >= 1 && number <= len(trips):
		return trips[number-1], nil
	}
	listing := []string{fmt.Sprintf("the log has %s; choose one with --trip N:", phrase.Count(len(trips), "trip"))}
	for i, t := range trips[:min(len(trips), mostListed)] {
		outline, err := replay.OutlineTrip(t.Recorded(), nil)
		text := t.describe(outline)
		if err != nil {
			text = err.Error()
		}
		listing = append(listing, fmt.Sprintf("  %d  %s", i+1, text))
	}
	return Trip{}, errors.New(strings.Join(listing, "\n"))
}
