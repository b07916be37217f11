package main

import (
	"cmp"
	"context"
	"io"

	"github.com/spf13/cobra"

	"github.com/drawbar-rail/drawbar/cmd/drawbar/internal/planning"
	"github.com/drawbar-rail/drawbar/ingest/timetablefile"
	"github.com/drawbar-rail/drawbar/internal/option"
	"github.com/drawbar-rail/drawbar/train"
)

func timetableCommand(c *console) *cobra.Command {
	var run runFlags
	command := &cobra.Command{
		Use:     "timetable FILE --route FILE --train FILE",
		Short:   "Share a timetable's running time among its stages at least energy",
		Example: "  drawbar timetable examples/timetable.yaml --route examples/route.yaml --train examples/train.yaml",
		Args:    cobra.ExactArgs(1),
		RunE: action(func(args []string) error {
			if err := cmp.Or(spareInputs(run.page, args), run.load(c)); err != nil {
				return err
			}
			var timetable *train.Timetable
			if err := c.Open(args[0], func(file io.Reader) (err error) {
				timetable, err = timetablefile.Read(file, run.route)
				return err
			}); err != nil {
				return err
			}
			first, last := timetable.Calls[0], timetable.Calls[len(timetable.Calls)-1]
			run.from, run.to, run.time.Value = option.Number{Value: first.At, Given: true}, option.Number{Value: last.At, Given: true}, last.Arrival
			body, _, err := run.place()
			if err != nil {
				return err
			}
			split, err := planning.SplitTime(context.Background(), body, timetable, run.prices())
			if err != nil {
				return err
			}
			return run.show(c, split)
		}),
	}
	run.register(command, "time", "from-m", "to-m", "start-kmh", "end-kmh", "motor-rise-k")
	return command
}
