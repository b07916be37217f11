package main

import (
	"errors"
	"fmt"
	"io"

	"github.com/spf13/cobra"

	"github.com/drawbar-rail/drawbar/ingest/routefile"
	"github.com/drawbar-rail/drawbar/ingest/trainfile"
	"github.com/drawbar-rail/drawbar/ingest/triplog"
	"github.com/drawbar-rail/drawbar/replay"
	"github.com/drawbar-rail/drawbar/train"
)

// modelFlags say which route and train a command works with.
type modelFlags struct {
	routes                     []string
	trainPath, locomotives     string
	routeColumns, trainColumns columnsFlag
	mass, wagons, axles        numberFlag

	builder *routefile.Builder
	train   *trainfile.Train
}

func (f *modelFlags) register(command *cobra.Command) {
	f.mass, f.wagons, f.axles = between(1, 200_000), between(1, train.MaxVehicles), between(1, 10_000)
	flags := command.Flags()
	flags.StringArrayVar(&f.routes, "route", nil, "the route's `FILE`; repeat it for tables and a line that are kept apart")
	flags.StringVar(&f.trainPath, "train", "", "the train's `FILE`, or a wagon list")
	flags.StringVar(&f.locomotives, "locomotives", "", "library `TYPES` at the head, as in 2xvl10, for a wagon list or an assumed make-up")
	flags.Var(&f.mass, "mass-t", "without --train: the weight in tonnes, locomotives included")
	flags.Var(&f.wagons, "wagons", "without --train: the number of wagons")
	flags.Var(&f.axles, "axles", "without --train: the number of axles, locomotives included")
	flags.Var(&f.routeColumns, "route-column", "map a heading of a route's table, as in gradient_percent=Slope (repeatable)")
	flags.Var(&f.trainColumns, "train-column", "map a heading of a wagon list, as in mass_t=Brutto (repeatable)")
}

// load reads the files that were named, so that their faults show before any log is read.
func (f *modelFlags) load(c *console) (err error) {
	if f.trainPath != "" && (f.mass.given || f.wagons.given || f.axles.given) {
		return usagef("give either --train, or --mass-t with --wagons or --axles")
	}
	if len(f.routes) > 0 {
		if f.builder, err = f.build(c, f.routes); err != nil {
			return err
		}
	}
	if f.trainPath == "" {
		return nil
	}
	return c.open(f.trainPath, func(file io.Reader) (err error) {
		f.train, err = trainfile.Read(f.trainPath, file, trainfile.Options{Locomotives: f.locomotives, Columns: f.trainColumns})
		return err
	})
}

func (f *modelFlags) build(c *console, paths []string) (*routefile.Builder, error) {
	builder := &routefile.Builder{Columns: f.routeColumns}
	for _, path := range paths {
		files, err := triplog.Files(path)
		if err != nil {
			return nil, err
		}
		for _, name := range files {
			if err := c.open(name, func(file io.Reader) error { return builder.Add(name, file) }); err != nil {
				return nil, err
			}
		}
	}
	return builder, nil
}

var errNoRoute = usagef("give the route with --route")

// route gives the route for a trip, which may be nil. Without --route, the trip's own workbook may hold the line's tables.
func (f *modelFlags) route(c *console, t *loggedTrip) (*train.Route, []string, error) {
	builder, trip := f.builder, (*train.Trip)(nil)
	if t != nil {
		trip = &t.Trip.Trip
	}
	if builder == nil && (t == nil || !t.InWorkbook || t.path == "-") {
		return nil, nil, errNoRoute
	}
	if builder == nil {
		var err error
		if builder, err = f.build(c, []string{t.path}); errors.Is(err, routefile.ErrNoTable) {
			return nil, nil, errNoRoute
		} else if err != nil {
			return nil, nil, err
		}
	}
	route, warnings, err := builder.Route(trip)
	return route, warnings, named("the route", err)
}

// consist gives the train of a trip, which may be nil. Without --train it is assumed from the flags, then from the log's columns.
func (f *modelFlags) consist(t *loggedTrip) (*trainfile.Train, error) {
	if f.train != nil {
		return f.train, nil
	}
	totals := trainfile.Totals{Locomotives: f.locomotives}
	if t != nil && !f.wagons.given && !f.axles.given {
		totals.Wagons, totals.Axles = t.Wagons, t.Axles
	}
	if t != nil {
		totals.Mass = t.Mass
	}
	totals.Mass = f.mass.or(totals.Mass/train.Tonne) * train.Tonne
	totals.Wagons, totals.Axles = int(f.wagons.or(float64(totals.Wagons))), int(f.axles.or(float64(totals.Axles)))
	if totals.Mass == 0 {
		return nil, usagef("give the train with --train, or with --locomotives, --mass-t and --wagons")
	}
	return trainfile.Assume(totals)
}

// both is for the commands that have no log.
func (f *modelFlags) both(c *console) (*train.Route, *train.Consist, []string, error) {
	if err := f.load(c); err != nil {
		return nil, nil, nil, err
	}
	route, warnings, err := f.route(c, nil)
	if err != nil {
		return nil, nil, nil, err
	}
	t, err := f.consist(nil)
	if err != nil {
		return nil, nil, nil, err
	}
	return route, t.Consist, append(warnings, t.Warnings...), nil
}

// solverFlags are the settings of the coupler model.
type solverFlags struct{ threshold, step numberFlag }

func (f *solverFlags) register(command *cobra.Command) {
	f.threshold, f.step = between(1, 1e5), between(0.05, 10)
	command.Flags().Var(&f.threshold, "impact-kn",
		fmt.Sprintf("the least force of an impact that is a finding (default %.0f)", replay.DefaultImpactThreshold/train.Kilonewton))
	command.Flags().Var(&f.step, "step-ms", "cap the solver's time step, to check that the forces do not depend on it")
}

func (f *solverFlags) options() replay.Options {
	return replay.Options{ImpactThreshold: f.threshold.value * train.Kilonewton, LongestStep: f.step.value / 1e3}
}
