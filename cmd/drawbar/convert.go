package main

import (
	"bytes"
	"cmp"
	"context"
	"os"

	"github.com/spf13/cobra"

	"github.com/drawbar-rail/drawbar/cmd/drawbar/internal/option"
	"github.com/drawbar-rail/drawbar/ingest/intake"
	"github.com/drawbar-rail/drawbar/ingest/triplog"
	"github.com/drawbar-rail/drawbar/schemas"
)

// convertCommand writes a log, a route or a train in drawbar's own format.
func convertCommand(c *console) *cobra.Command {
	var f convertFlags
	command := &cobra.Command{
		Use:   "convert [LOG] [--route FILE] [--train FILE]",
		Short: "Write a log, a route or a train in drawbar's own format",
		Long: "Write a log as CSV, or a route or a train as YAML, from anything that drawbar reads.\n" +
			"Without --to it converts the log if there is one, else the route, else the train.",
		Example: "  drawbar convert --route examples/gradients.csv --route examples/limits.csv\n" +
			"  drawbar convert --train examples/wagons.csv --output train.yaml",
		Args: cobra.MaximumNArgs(1),
		// There is at most one argument, so cmp.Or gives the log's path, or "" if there is none.
		RunE: action(func(ctx context.Context, args []string) error { return f.run(ctx, c, cmp.Or(args...)) }),
	}
	f.trips.register(command)
	command.Flags().StringVar(&f.to, "to", "", "`WHAT` to write: log, route or train")
	command.Flags().StringVarP(&f.outputPath, "output", "o", "", "the `FILE` to write (default: standard output)")
	return command
}

type convertFlags struct {
	trips      tripFlags
	to         string
	outputPath string
}

// run converts one of the inputs. The log's path may be empty.
func (f *convertFlags) run(ctx context.Context, c *console, logPath string) error {
	if c.json {
		return option.Usagef("convert writes a file, and has no --json")
	}
	if err := checkNotAnInput(f.outputPath, f.trips.model.paths(logPath)); err != nil {
		return err
	}
	reader, err := f.trips.reader(c)
	if err != nil {
		return err
	}
	converted, warnings, err := f.convert(ctx, reader, c.source(logPath))
	if err != nil {
		return err
	}
	c.warn(warnings)
	if f.outputPath == "" {
		_, err = c.stdout.Write(converted)
		return err
	}
	return os.WriteFile(f.outputPath, converted, 0o644)
}

// convert converts the input that --to names, or else the first that is given of the log, the route and the train.
func (f *convertFlags) convert(
	ctx context.Context, reader *intake.Reader, log intake.Source,
) (converted []byte, warnings []string, err error) {
	model := &f.trips.model
	switch {
	case log.Name != "" && (f.to == "log" || f.to == ""):
		return f.convertLog(ctx, reader, log)
	case f.to == "route", f.to == "" && model.hasRoute():
		return f.convertRoute(ctx, reader, log)
	case f.to == "train", f.to == "" && (model.trainPath != "" || model.massT.Given):
		return f.convertTrain(ctx, reader, log)
	}
	return nil, nil, option.Usagef("give a log, --route or --train; --to must be log, route or train")
}

// convertLog writes one trip of a log. If a route is given, the positions are those on it.
func (f *convertFlags) convertLog(
	ctx context.Context, reader *intake.Reader, log intake.Source,
) (converted []byte, warnings []string, err error) {
	trip := &intake.Trip{}
	if f.trips.model.hasRoute() {
		*trip, err = reader.OneTrip(ctx, log)
	} else {
		trip, err = tripAsLogged(ctx, reader, log, f.trips.number)
	}
	if err != nil {
		return nil, nil, err
	}
	var content bytes.Buffer
	err = triplog.Write(&content, trip.Trip)
	return content.Bytes(), trip.Warnings, err
}

// convertRoute writes the route. If the route has branches and a log is given, the coordinates of one trip choose the
// way through them. That is the trip that --trip names, or else the first.
func (f *convertFlags) convertRoute(
	ctx context.Context, reader *intake.Reader, log intake.Source,
) (converted []byte, warnings []string, err error) {
	trip, err := tripAsLogged(ctx, reader, log, cmp.Or(f.trips.number, 1))
	if err != nil {
		return nil, nil, err
	}
	route, warnings, err := reader.Route(trip)
	if err != nil {
		return nil, nil, err
	}
	converted, err = schemas.FormatRoute(route)
	return converted, warnings, err
}

// convertTrain writes the train. If a log is given, its columns may supply the train's totals, such as its weight.
func (f *convertFlags) convertTrain(
	ctx context.Context, reader *intake.Reader, log intake.Source,
) (converted []byte, warnings []string, err error) {
	trip, err := tripAsLogged(ctx, reader, log, f.trips.number)
	if err != nil {
		return nil, nil, err
	}
	tripTrain, err := reader.Train(trip)
	if err != nil {
		return nil, nil, err
	}
	return tripTrain.File, tripTrain.Warnings, nil
}

// tripAsLogged gives the trip with this number in a log, without placing it on a route. It gives nil if no log is
// named.
func tripAsLogged(ctx context.Context, reader *intake.Reader, log intake.Source, number int) (*intake.Trip, error) {
	if log.Name == "" {
		return nil, nil
	}
	trips, err := reader.Trips(log)
	if err != nil {
		return nil, err
	}
	trip, err := reader.Choose(ctx, log, trips, number)
	if err != nil {
		return nil, err
	}
	return &trip, nil
}
