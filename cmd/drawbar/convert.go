package main

import (
	"bytes"
	"os"
	"slices"

	"github.com/spf13/cobra"

	"github.com/drawbar-rail/drawbar/ingest/triplog"
	"github.com/drawbar-rail/drawbar/schemas"
)

func convertCommand(c *console) *cobra.Command {
	var inputs tripFlags
	var to, output string
	command := &cobra.Command{
		Use:   "convert [LOG] [--route FILE] [--train FILE]",
		Short: "Write a log, a route or a train in drawbar's own format",
		Long: "Write a log as CSV, or a route or a train as YAML, from anything that drawbar reads.\n" +
			"Without --to it converts the log if there is one, else the route, else the train.",
		Example: "  drawbar convert --route examples/gradients.csv --route examples/limits.csv\n" +
			"  drawbar convert --train examples/wagons.csv --output train.yaml",
		Args: cobra.MaximumNArgs(1),
		RunE: action(func(args []string) error {
			if c.json {
				return usagef("convert writes a file, and has no --json")
			}
			if err := spareInputs(output, slices.Concat(args, inputs.routes, []string{inputs.trainPath})); err != nil {
				return err
			}
			if err := inputs.prepare(c); err != nil {
				return err
			}
			converted, warnings, err := inputs.convert(c, args, to)
			if err != nil {
				return err
			}
			c.warn(warnings)
			if output == "" {
				_, err = c.out.Write(converted)
				return err
			}
			return os.WriteFile(output, converted, 0o644)
		}),
	}
	inputs.register(command)
	command.Flags().StringVar(&to, "to", "", "`WHAT` to write: log, route or train")
	command.Flags().StringVarP(&output, "output", "o", "", "the `FILE` to write (default: standard output)")
	return command
}

func (f *tripFlags) convert(c *console, logs []string, to string) (converted []byte, warnings []string, err error) {
	switch {
	case to == "" && len(logs) > 0, to == "log" && len(logs) > 0:
		return f.convertLog(c, logs[0])
	case to == "" && len(f.routes) > 0, to == "route":
		t, err := f.guide(c, logs, true)
		if err != nil {
			return nil, nil, err
		}
		route, warnings, err := f.route(c, t)
		if err == nil {
			converted, err = schemas.FormatRoute(route)
		}
		return converted, warnings, err
	case to == "" && (f.train != nil || f.mass.given), to == "train":
		t, err := f.guide(c, logs, false)
		if err != nil {
			return nil, nil, err
		}
		made, err := f.consist(t)
		if err != nil {
			return nil, nil, err
		}
		return made.File, made.Warnings, nil
	}
	return nil, nil, usagef("give a log, --route or --train; --to must be log, route or train")
}

// guide is the trip whose columns or coordinates say what to convert, or nil without a log. If any will do, it is the first.
func (f *tripFlags) guide(c *console, logs []string, anyWillDo bool) (*loggedTrip, error) {
	if len(logs) == 0 {
		return nil, nil
	}
	trips, _, err := f.all(c, logs[0], false)
	if err != nil {
		return nil, err
	}
	if anyWillDo && f.number == 0 {
		f.number = 1
	}
	t, err := choose(trips, f.number)
	return &t, named(logs[0], err)
}

func (f *tripFlags) convertLog(c *console, path string) ([]byte, []string, error) {
	var t *loggedTrip
	var err error
	if len(f.routes) == 0 {
		t, err = f.guide(c, []string{path}, false)
	} else {
		var placed placedTrip
		placed, err = f.one(c, path)
		t = &placed.loggedTrip
	}
	if err != nil {
		return nil, nil, err
	}
	var converted bytes.Buffer
	err = triplog.Write(&converted, t.Trip)
	return converted.Bytes(), t.warnings, err
}
