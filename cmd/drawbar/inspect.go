package main

import (
	"cmp"
	"strings"

	"github.com/spf13/cobra"

	"github.com/drawbar-rail/drawbar/ingest/triplog"
	"github.com/drawbar-rail/drawbar/internal/inputs"
	"github.com/drawbar-rail/drawbar/internal/phrase"
)

func inspectCommand(c *console) *cobra.Command {
	var logs inputs.Logs
	var saveAs string
	command := &cobra.Command{
		Use:     "inspect LOG...",
		Short:   "Show how a log was understood: its columns, units, trips and repairs",
		Long:    "Show how a log was understood. LOG is a file, a folder, or - for standard input. It needs no route.",
		Example: "  drawbar inspect examples/trip.csv",
		Args:    cobra.MinimumNArgs(1),
		RunE: action(func(args []string) error {
			found, err := logs.Inspect(c.Console, args)
			if err != nil {
				return err
			}
			c.warn(found.Warnings)
			if saveAs != "" {
				path, err := logs.Mapping.Save(saveAs)
				if err != nil {
					return err
				}
				c.tell("Saved the mapping in %s; use it with --mapping %s", path, saveAs)
			}
			return c.result(found, func(s *summary) { s.inspection(found) })
		}),
	}
	logs.Register(command.Flags())
	command.Flags().StringVar(&saveAs, "save-mapping", "", "keep --column, --timezone, --date-order and --encoding under this `NAME`")
	return command
}

func (s *summary) inspection(n *inputs.Inspection) {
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
		s.line("Trip %d\t%s, %s on the way", t.Number, t.Description, phrase.Count(t.Stops, "stop"))
		unplaced = unplaced || t.Positions != triplog.OnRoute
	}
	if unplaced {
		s.line("\nPositions are not on a route. To replay, give --start-at and --direction, or for coordinates the route's line.")
	}
}
