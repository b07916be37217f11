package main

import (
	"cmp"
	"errors"
	"math"
	"strconv"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"github.com/drawbar-rail/drawbar/ingest/triplog"
	"github.com/drawbar-rail/drawbar/internal/phrase"
	"github.com/drawbar-rail/drawbar/replay"
	"github.com/drawbar-rail/drawbar/train"
)

type inspection struct {
	Tables   []inspectedTable `json:"tables"`
	Trips    []inspectedTrip  `json:"trips"`
	Warnings []string         `json:"warnings"`
}

type inspectedTable struct {
	File string `json:"file"`
	triplog.Table
}

type inspectedTrip struct {
	Number int    `json:"number"`
	File   string `json:"file"`
	// StartTime is null for a log without timestamps.
	StartTime      *time.Time    `json:"start_time"`
	DurationS      float64       `json:"duration_s"`
	DistanceKM     float64       `json:"distance_km"`
	MaxSpeedKMH    float64       `json:"max_speed_kmh"`
	Positions      triplog.Basis `json:"positions"`
	Samples        int           `json:"samples"`
	DroppedSamples int           `json:"dropped_samples"`
	Stops          int           `json:"stops"`
	Driver         string        `json:"driver,omitempty"`
	Locomotive     string        `json:"locomotive,omitempty"`
	TrainNumber    string        `json:"train_number,omitempty"`
	MassT          float64       `json:"mass_t,omitempty"`

	description string
}

func inspectCommand(c *console) *cobra.Command {
	var logs logFlags
	var saveAs string
	command := &cobra.Command{
		Use:     "inspect LOG...",
		Short:   "Show how a log was understood: its columns, units, trips and repairs",
		Long:    "Show how a log was understood. LOG is a file, a folder, or - for standard input. It needs no route.",
		Example: "  drawbar inspect examples/trip.csv",
		Args:    cobra.MinimumNArgs(1),
		RunE: action(func(args []string) error {
			if err := logs.prepare(); err != nil {
				return err
			}
			found := &inspection{Warnings: []string{}}
			var faults []error
			numbered := 0
			skipped := func(fault error) { faults = append(faults, fault) }
			for _, path := range args {
				err := logs.readAll(c, path, func(log *triplog.Log, trips []loggedTrip) error {
					found.add(log, trips, &numbered, len(args) > 1 || trips[0].path != path, skipped)
					return nil
				}, skipped)
				if err != nil {
					skipped(err)
				}
			}
			if len(found.Trips) == 0 {
				return errors.Join(faults...)
			}
			for _, fault := range faults {
				found.Warnings = append(found.Warnings, fault.Error())
			}
			c.warn(found.Warnings)
			if saveAs != "" {
				path, err := logs.mapping.Save(saveAs)
				if err != nil {
					return err
				}
				c.tell("Saved the mapping in %s; use it with --mapping %s", path, saveAs)
			}
			return c.result(found, found.summarise)
		}),
	}
	logs.register(command)
	command.Flags().StringVar(&saveAs, "save-mapping", "", "keep --column, --timezone, --date-order and --encoding under this `NAME`")
	return command
}

func (n *inspection) add(log *triplog.Log, trips []loggedTrip, numbered *int, several bool, skipped func(error)) {
	path, prefix := trips[0].path, ""
	if several {
		prefix = path + ": "
	}
	for _, t := range log.Tables {
		n.Tables = append(n.Tables, inspectedTable{path, t})
	}
	for _, warning := range log.Warnings {
		n.Warnings = append(n.Warnings, prefix+warning)
	}
	for _, t := range trips {
		*numbered++
		label := ""
		if len(trips) > 1 {
			label = "trip " + strconv.Itoa(*numbered) + ": "
		}
		o, err := replay.Survey(&t.Trip.Trip, nil)
		if err != nil {
			skipped(named(path, errors.New(label+err.Error())))
			continue
		}
		for _, warning := range o.Warnings {
			n.Warnings = append(n.Warnings, prefix+label+warning)
		}
		row := inspectedTrip{
			Number: *numbered, File: path, DurationS: math.Round(o.Duration*1e3) / 1e3, DistanceKM: math.Round(o.Distance) / train.Kilometre,
			MaxSpeedKMH: math.Round(o.MaxSpeed/train.KMH*100) / 100, Positions: t.Basis, Samples: t.Len(), DroppedSamples: o.Dropped, Stops: o.Stops,
			Driver: t.Driver, Locomotive: t.Locomotive, TrainNumber: t.TrainNumber, MassT: t.Mass / train.Tonne, description: describeTrip(t.Trip, o),
		}
		if !o.Start.IsZero() {
			row.StartTime = &o.Start
		}
		n.Trips = append(n.Trips, row)
	}
}

func (n *inspection) summarise(s *summary) {
	for _, t := range n.Tables {
		s.line("%s: %s, %s", strings.TrimSuffix(t.File+", "+t.Name, ", "), t.Format, phrase.Count(t.Rows, "row"))
		for _, column := range t.Columns {
			if column.Inferred {
				column.Unit += " (inferred)"
			}
			s.line("  %s\t%s\t%s", column.Heading, column.Name, cmp.Or(column.Unit, "-"))
		}
		if len(t.Ignored) > 0 {
			s.line("  Not read: %s", strings.Join(t.Ignored, ", "))
		}
		s.line("")
	}
	unplaced := false
	for _, t := range n.Trips {
		s.line("Trip %d\t%s, %s on the way", t.Number, t.description, phrase.Count(t.Stops, "stop"))
		unplaced = unplaced || t.Positions != triplog.OnRoute
	}
	if unplaced {
		s.line("\nPositions are not on a route. To replay, give --start-at and --direction, or for coordinates the route's line.")
	}
}
