package main

import (
	"slices"
	"strconv"

	"github.com/spf13/cobra"

	"github.com/drawbar-rail/drawbar/ingest/triplog"
	"github.com/drawbar-rail/drawbar/train"
)

// tripFlags are those of the commands that put logged trips on a route.
type tripFlags struct {
	logFlags
	modelFlags
	startAt   string
	startM    numberFlag
	direction directionFlag
	number    int
}

func (f *tripFlags) register(command *cobra.Command) {
	f.logFlags.register(command)
	f.modelFlags.register(command)
	f.startM = anyPosition()
	flags := command.Flags()
	flags.StringVar(&f.startAt, "start-at", "", "the station or kilometre `POST` at which a log with no route positions starts")
	flags.Var(&f.startM, "start-m", "the same, as a position in metres")
	flags.Var(&f.direction, "direction", "which way such a log runs")
	flags.IntVar(&f.number, "trip", 0, "take only trip `N` of a log that has several")
	command.MarkFlagsMutuallyExclusive("start-at", "start-m")
}

func (f *tripFlags) prepare(c *console) error {
	if f.direction != 0 && f.startAt == "" && !f.startM.given {
		return usagef("--direction goes with --start-at or --start-m")
	}
	if err := f.logFlags.prepare(); err != nil {
		return err
	}
	return f.load(c)
}

// placedTrip is a trip on its route.
type placedTrip struct {
	loggedTrip
	route *train.Route
}

func (f *tripFlags) place(c *console, t loggedTrip) ([]placedTrip, error) {
	route, routeWarnings, err := f.route(c, &t)
	if err != nil {
		return nil, err
	}
	anchor := triplog.Anchor{At: f.startAt, Direction: train.Direction(f.direction)}
	if f.startM.given {
		anchor.At = strconv.FormatFloat(f.startM.value, 'f', 4, 64) + " m"
	}
	parts, warnings, err := t.Place(route, anchor)
	if err != nil {
		return nil, named(t.path, err)
	}
	t.warnings = slices.Concat(routeWarnings, t.warnings, warnings)
	var placed []placedTrip
	for _, t.Trip = range parts {
		placed = append(placed, placedTrip{t, route})
	}
	return placed, nil
}

// all reads every trip of a file or a folder. Those in coordinates are placed at once, since that may split them.
func (f *tripFlags) all(c *console, path string, placing bool) (trips []loggedTrip, routes []*train.Route, err error) {
	var skipped []string
	err = f.readAll(c, path, func(_ *triplog.Log, found []loggedTrip) error {
		for _, t := range found {
			if !placing || t.Basis != triplog.Coordinates {
				trips, routes = append(trips, t), append(routes, nil)
				continue
			}
			placed, err := f.place(c, t)
			if err != nil {
				return err
			}
			for _, p := range placed {
				trips, routes = append(trips, p.loggedTrip), append(routes, p.route)
			}
		}
		return nil
	}, func(fault error) { skipped = append(skipped, fault.Error()) })
	c.warn(skipped)
	return trips, routes, err
}

// one gives the chosen trip of a log, on its route.
func (f *tripFlags) one(c *console, path string) (placedTrip, error) {
	trips, routes, err := f.all(c, path, true)
	if err != nil {
		return placedTrip{}, err
	}
	t, err := choose(trips, f.number)
	if err != nil {
		return placedTrip{}, named(path, err)
	}
	if route := routes[max(f.number-1, 0)]; route != nil {
		return placedTrip{t, route}, nil
	}
	placed, err := f.place(c, t)
	if err != nil {
		return placedTrip{}, err
	}
	return placed[0], nil
}

// withTrain gives the chosen trip with its train.
func (f *tripFlags) withTrain(c *console, path string) (placedTrip, *train.Consist, error) {
	if err := f.prepare(c); err != nil {
		return placedTrip{}, nil, err
	}
	t, err := f.one(c, path)
	if err != nil {
		return t, nil, err
	}
	made, err := f.consist(&t.loggedTrip)
	if err != nil {
		return t, nil, err
	}
	t.warnings = slices.Concat(made.Warnings, t.warnings)
	return t, made.Consist, nil
}
