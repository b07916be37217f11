package main

import (
	"bytes"
	"os"
	"slices"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"github.com/drawbar-rail/drawbar/analytics/report"
	"github.com/drawbar-rail/drawbar/internal/planning"
	"github.com/drawbar-rail/drawbar/optimizer"
	"github.com/drawbar-rail/drawbar/train"
	"github.com/drawbar-rail/drawbar/web"
)

// runFlags say which run a planning command is about, and how its result is priced and shown.
type runFlags struct {
	model                                  modelFlags
	date, page                             string
	time, from, to, entry, exit, motorRise numberFlag
	priceFlags

	// The rest is set by load.
	route     *train.Route
	consist   *train.Consist
	departure time.Time
	warnings  []string
}

// register leaves out the flags that a command would have no use for, so that giving one is an error.
func (f *runFlags) register(command *cobra.Command, without ...string) {
	f.model.register(command)
	flags := command.Flags()
	number := func(target *numberFlag, bounds numberFlag, name, usage string) {
		if *target = bounds; !slices.Contains(without, name) {
			flags.Var(target, name, usage)
		}
	}
	number(&f.time, between(0.001, 3e6), "time", "the running time in seconds")
	number(&f.from, anyPosition(), "from-m", "where the head starts (default: the route's start)")
	number(&f.to, anyPosition(), "to-m", "where it ends, which may be a lower position (default: the route's end)")
	number(&f.entry, between(0, 500), "start-kmh", "the speed at the start (default: at rest)")
	number(&f.exit, between(0, 500), "end-kmh", "the speed at the end (default: at rest)")
	number(&f.motorRise, between(0, 300), "motor-rise-k", "how far the motors are above the air's temperature at the start (default 0)")
	if !slices.Contains(without, "prices") {
		f.priceFlags.register(command)
	}
	flags.StringVar(&f.date, "start", "", "the `TIME` of departure, which decides the temporary restrictions")
	flags.StringVar(&f.page, "html", "", "also write a printable page with plots, as one self-contained `FILE`")
}

func (f *runFlags) load(c *console) (err error) {
	if f.departure, err = instantOf("--start", f.date, time.UTC); err != nil {
		return err
	}
	if err := spareInputs(f.page, append(slices.Clone(f.model.routes), f.model.trainPath)); err != nil {
		return err
	}
	if f.route, f.consist, f.warnings, err = f.model.both(c); err != nil {
		return err
	}
	if f.motorRise.given && !slices.ContainsFunc(f.consist.Vehicles, func(v train.Vehicle) bool { return v.Traction != nil && v.Traction.Heating != nil }) {
		return usagef("--motor-rise-k needs a train that describes its motors' heating")
	}
	return nil
}

// place puts the train on the route, with the restrictions that are in force.
func (f *runFlags) place() (*train.Body, optimizer.Request, error) {
	if f.departure.IsZero() && slices.ContainsFunc(f.route.Restrictions, train.Restriction.Dated) {
		f.warnings = append(f.warnings, "the route's dated restrictions were not applied; give --start")
	}
	track, request, err := f.request(f.route.During(f.departure, time.Duration(f.time.value)*time.Second))
	if err != nil {
		return nil, request, err
	}
	return train.NewBody(f.consist, track), request, nil
}

func (f *runFlags) request(route *train.Route) (*train.Track, optimizer.Request, error) {
	first, last := f.from.or(route.Start()), f.to.or(route.End)
	track, err := trackBetween(route, first, last)
	if err != nil {
		return nil, optimizer.Request{}, err
	}
	return track, optimizer.Request{
		From: track.Along(first), To: track.Along(last), Time: f.time.value,
		EntrySpeed: f.entry.value * train.KMH, ExitSpeed: f.exit.value * train.KMH, MotorRise: f.motorRise.value,
	}, nil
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

func (f *runFlags) show(c *console, result planning.Result) error {
	common := result.Common()
	common.Warnings = append(common.Warnings, f.warnings...)
	c.warn(common.Warnings)
	if err := f.writePage(common.Sheet, common.Warnings); err != nil {
		return err
	}
	f.warnings = nil
	return c.result(result, func(s *summary) { s.sheet(common.Sheet) })
}

func (f *runFlags) writePage(sheet *report.Sheet, warnings []string) error {
	if f.page == "" {
		return nil
	}
	var page bytes.Buffer
	warned := *sheet
	for _, warning := range warnings {
		warned.Facts = append(slices.Clip(warned.Facts), [2]string{"Warning", warning})
	}
	if err := web.WriteSheet(&page, &warned); err != nil {
		return err
	}
	return os.WriteFile(f.page, page.Bytes(), 0o644)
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
