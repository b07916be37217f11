package main

import (
	"fmt"
	"io"
	"slices"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"github.com/drawbar-rail/drawbar/analytics/report"
	"github.com/drawbar-rail/drawbar/cmd/drawbar/internal/planning"
	"github.com/drawbar-rail/drawbar/internal/inputs"
	"github.com/drawbar-rail/drawbar/internal/option"
	"github.com/drawbar-rail/drawbar/optimizer"
	"github.com/drawbar-rail/drawbar/train"
	"github.com/drawbar-rail/drawbar/web"
)

// runFlags say which run a planning command is about, and how its result is priced and shown.
type runFlags struct {
	model                                  inputs.Model
	date, page                             string
	time, from, to, entry, exit, motorRise option.Number
	priceFlags

	// The rest is set by load.
	route     *train.Route
	consist   *train.Consist
	departure time.Time
	warnings  []string
}

// register leaves out the flags that a command would have no use for, so that giving one is an error.
func (f *runFlags) register(command *cobra.Command, without ...string) {
	f.model.Register(command.Flags())
	flags := command.Flags()
	number := func(target *option.Number, bounds option.Number, name, usage string) {
		if *target = bounds; !slices.Contains(without, name) {
			flags.Var(target, name, usage)
		}
	}
	number(&f.time, option.Between(0.001, 3e6), "time", "the running time in seconds")
	number(&f.from, option.Position(), "from-m", "where the head starts (default: the route's start)")
	number(&f.to, option.Position(), "to-m", "where it ends, which may be a lower position (default: the route's end)")
	number(&f.entry, option.Between(0, 500), "start-kmh", "the speed at the start (default: at rest)")
	number(&f.exit, option.Between(0, 500), "end-kmh", "the speed at the end (default: at rest)")
	number(&f.motorRise, option.Between(0, 300), "motor-rise-k", "how far the motors are above the air's temperature at the start (default 0)")
	if !slices.Contains(without, "prices") {
		f.priceFlags.register(command)
	}
	flags.StringVar(&f.date, "start", "", "the `TIME` of departure, which decides the temporary restrictions")
	flags.StringVar(&f.page, "html", "", "also write a printable page with plots, as one self-contained `FILE`")
}

func (f *runFlags) load(c *console) (err error) {
	if f.departure, err = option.Instant("--start", f.date, time.UTC); err != nil {
		return err
	}
	if err := spareInputs(f.page, f.model.Paths()); err != nil {
		return err
	}
	if f.route, f.consist, f.warnings, err = f.model.Both(c.Console); err != nil {
		return err
	}
	if f.motorRise.Given && !slices.ContainsFunc(f.consist.Vehicles, func(v train.Vehicle) bool { return v.Traction != nil && v.Traction.Heating != nil }) {
		return option.Usagef("--motor-rise-k needs a train that describes its motors' heating")
	}
	return nil
}

// place puts the train on the route, with the restrictions that are in force.
func (f *runFlags) place() (*train.Body, optimizer.Request, error) {
	if f.departure.IsZero() && slices.ContainsFunc(f.route.Restrictions, train.Restriction.Dated) {
		f.warnings = append(f.warnings, "the route's dated restrictions were not applied; give --start")
	}
	track, request, err := f.request(f.route.During(f.departure, time.Duration(f.time.Value)*time.Second))
	if err != nil {
		return nil, request, err
	}
	body := train.NewBody(f.consist, track)
	return body, request, f.checkPrices(report.SupplyOf(body))
}

func (f *runFlags) request(route *train.Route) (*train.Track, optimizer.Request, error) {
	first, last := f.from.Or(route.Start()), f.to.Or(route.End)
	track, err := trackBetween(route, first, last)
	if err != nil {
		return nil, optimizer.Request{}, err
	}
	return track, optimizer.Request{
		From: track.Along(first), To: track.Along(last), Time: f.time.Value,
		EntrySpeed: f.entry.Value * train.KMH, ExitSpeed: f.exit.Value * train.KMH, MotorRise: f.motorRise.Value,
	}, nil
}

func trackBetween(route *train.Route, from, to float64) (*train.Track, error) {
	for _, position := range []float64{from, to} {
		if !route.Contains(position) {
			return nil, fmt.Errorf("%.10g m is not on the route, which runs from %.10g m to %.10g m", position, route.Start(), route.End)
		}
	}
	if to < from {
		return train.NewTrack(route, train.Falling), nil
	}
	return train.NewTrack(route, train.Rising), nil
}

// action loads the files, does a command's work on the run, and shows its result, if it has one.
func (f *runFlags) action(c *console, work func(*train.Body, optimizer.Request) (planning.Result, error)) func(*cobra.Command, []string) error {
	return action(func([]string) error {
		if err := f.load(c); err != nil {
			return err
		}
		body, request, err := f.place()
		if err != nil {
			return err
		}
		result, err := work(body, request)
		if err != nil || result == nil {
			c.warn(f.warnings) // they may explain the error
			return err
		}
		return f.show(c, result)
	})
}

// show warns, writes the page if one was asked for, and prints the result.
func (f *runFlags) show(c *console, result planning.Result) error {
	common := result.Common()
	common.Warnings, f.warnings = append(common.Warnings, f.warnings...), nil
	c.warn(common.Warnings)
	if err := c.save(f.page, func(w io.Writer) error { return web.WriteSheet(w, common.SheetWithWarnings()) }); err != nil {
		return err
	}
	return c.result(result, func(s *summary) {
		if plan, ok := result.(*planning.Plan); ok {
			s.plan(plan)
		} else {
			s.sheet(common.Sheet)
		}
	})
}

func (s *summary) sheet(sheet *report.Sheet) {
	s.line("%s", sheet.Verdict)
	for _, fact := range sheet.Facts {
		s.line("%s\t%s", fact[0], fact[1])
	}
	for _, list := range sheet.Listings {
		if len(list.Rows) > 0 {
			s.line("\n%s", strings.Join(list.Headings, "\t"))
		}
		for _, row := range list.Rows {
			s.line("%s", strings.Join(row, "\t"))
		}
	}
}
