package inputs

import (
	"errors"
	"io"
	"slices"

	"github.com/spf13/pflag"

	"github.com/drawbar-rail/drawbar/ingest/routefile"
	"github.com/drawbar-rail/drawbar/ingest/trainfile"
	"github.com/drawbar-rail/drawbar/internal/disk"
	"github.com/drawbar-rail/drawbar/internal/option"
	"github.com/drawbar-rail/drawbar/schemas/ranges"
	"github.com/drawbar-rail/drawbar/train"
)

// Model says which route and train a command works with.
type Model struct {
	routePaths                 []string
	trainPath, locomotives     string
	routeColumns, trainColumns option.Columns
	mass, wagons, axles        option.Number

	builder *routefile.Builder
	train   *trainfile.Train
}

// Register adds the flags.
func (f *Model) Register(flags *pflag.FlagSet) {
	f.mass = option.Within(ranges.Named("mass"))
	f.wagons = option.Between(1, train.MaxVehicles)
	f.axles = option.Within(ranges.Named("axles"))
	flags.StringArrayVar(&f.routePaths, "route", nil, "the route's `FILE`; repeat it for tables and a line that are kept apart")
	flags.StringVar(&f.trainPath, "train", "", "the train's `FILE`, or a wagon list")
	flags.StringVar(&f.locomotives, "locomotives", "", "library `TYPES` at the head, as in 2xvl10, for a wagon list or an assumed make-up")
	flags.Var(&f.mass, "mass-t", "without --train: the weight in tonnes, locomotives included")
	flags.Var(&f.wagons, "wagons", "without --train: the number of wagons")
	flags.Var(&f.axles, "axles", "without --train: the number of axles, locomotives included")
	flags.Var(&f.routeColumns, "route-column", "map a heading of a route's table, as in gradient_percent=Slope (repeatable)")
	flags.Var(&f.trainColumns, "train-column", "map a heading of a wagon list, as in mass_t=Brutto (repeatable)")
}

// Paths lists the files that were named.
func (f *Model) Paths() []string { return append(slices.Clone(f.routePaths), f.trainPath) }

// HasRoute reports whether a route was named.
func (f *Model) HasRoute() bool { return len(f.routePaths) > 0 }

// HasTrain reports whether a train was named, or any of its totals given.
func (f *Model) HasTrain() bool { return f.trainPath != "" || f.locomotives != "" || f.hasTotals() }

func (f *Model) hasTotals() bool { return f.mass.Given || f.wagons.Given || f.axles.Given }

// Load reads the files that were named, so that their faults show before any log is read.
func (f *Model) Load(c Console) (err error) {
	if f.trainPath != "" && f.hasTotals() {
		return option.Usagef("give either --train, or --mass-t with --wagons or --axles")
	}
	if f.HasRoute() {
		if f.builder, err = f.build(c, f.routePaths); err != nil {
			return err
		}
	}
	if f.trainPath != "" {
		f.train, err = f.ReadTrain(c, f.trainPath)
	}
	return err
}

// ReadTrain reads any train's file, with the locomotives and the columns that the flags give.
func (f *Model) ReadTrain(c Console, path string) (t *trainfile.Train, err error) {
	err = c.Open(path, func(file io.Reader) (err error) {
		t, err = trainfile.Read(path, file, trainfile.Options{Locomotives: f.locomotives, Columns: f.trainColumns})
		return err
	})
	return t, err
}

func (f *Model) build(c Console, paths []string) (*routefile.Builder, error) {
	builder := &routefile.Builder{Columns: f.routeColumns}
	for _, path := range paths {
		files, err := disk.Files(path)
		if err != nil {
			return nil, err
		}
		for _, name := range files {
			if err := c.Open(name, func(file io.Reader) error { return builder.Add(name, file) }); err != nil {
				return nil, err
			}
		}
	}
	return builder, nil
}

var errNoRoute = option.Usagef("give the route with --route")

// Route gives the route for a trip, which may be nil. Without --route, the trip's own workbook may hold the line's tables.
func (f *Model) Route(c Console, t *Trip) (*train.Route, []string, error) {
	builder, trip := f.builder, (*train.Trip)(nil)
	if t != nil {
		trip = t.Recorded()
	}
	if builder == nil && (t == nil || !t.InWorkbook || t.Path == "-") {
		return nil, nil, errNoRoute
	}
	if builder == nil {
		var err error
		if builder, err = f.build(c, []string{t.Path}); errors.Is(err, routefile.ErrNoTable) {
			return nil, nil, errNoRoute
		} else if err != nil {
			return nil, nil, err
		}
	}
	route, warnings, err := builder.Route(trip)
	return route, warnings, Named("the route", err)
}

// Train gives the train of a trip, which may be nil. Without --train it is assumed from the flags, then from the log's columns.
func (f *Model) Train(t *Trip) (*trainfile.Train, error) {
	if f.train != nil {
		return f.train, nil
	}
	totals := trainfile.Totals{Locomotives: f.locomotives}
	if t != nil && !f.wagons.Given && !f.axles.Given {
		totals.Wagons, totals.Axles = t.Wagons, t.Axles
	}
	if t != nil {
		totals.Mass = t.Mass
	}
	totals.Mass = f.mass.Or(totals.Mass/train.Tonne) * train.Tonne
	totals.Wagons, totals.Axles = int(f.wagons.Or(float64(totals.Wagons))), int(f.axles.Or(float64(totals.Axles)))
	if totals.Mass == 0 {
		return nil, option.Usagef("give the train with --train, or with --locomotives, --mass-t and --wagons")
	}
	return trainfile.Assume(totals)
}

// Both loads the route and the train, for a command that has no log.
func (f *Model) Both(c Console) (*train.Route, *train.Consist, []string, error) {
	if err := f.Load(c); err != nil {
		return nil, nil, nil, err
	}
	route, warnings, err := f.Route(c, nil)
	if err != nil {
		return nil, nil, nil, err
	}
	t, err := f.Train(nil)
	if err != nil {
		return nil, nil, nil, err
	}
	return route, t.Consist, append(warnings, t.Warnings...), nil
}
