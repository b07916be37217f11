package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"os"
	"time"

	"github.com/spf13/cobra"

	"github.com/drawbar-rail/drawbar/cmd/drawbar/internal/cab"
	"github.com/drawbar-rail/drawbar/internal/inputs"
)

func driveCommand(c *console) *cobra.Command {
	var model inputs.Model
	var solver solverFlags
	var start startFlags
	var path string
	command := &cobra.Command{
		Use:   "drive --route FILE --train FILE",
		Short: "Drive a train from the keyboard, with its forces shown live, and save the run as a trip log",
		Long: "Drive a simulated train from the keyboard, each group of locomotives on its own or all together.\n\n" + cab.Keys +
			"\n\nKeys may also be piped in; time then passes only at each full stop.",
		Example: "  drawbar drive --route examples/route.yaml --train examples/12000t-distributed.yaml --start-m 2400 --log run.csv",
		Args:    cobra.NoArgs,
		RunE: interruptible(func(ctx context.Context, _ []string) error {
			route, consist, warnings, err := model.Both(c.Console)
			if err != nil {
				return err
			}
			track, position, options := start.place(route, solver.options())
			driven, err := cab.New(track, consist, position, options)
			if err != nil {
				return err
			}
			// Before the run, so that none is lost for want of a place, and no earlier one is written over.
			file, err := os.OpenFile(cmp.Or(path, time.Now().Format("drive-20060102-150405.csv")), os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o644)
			if errors.Is(err, os.ErrExist) {
				return fmt.Errorf("%w; give --log another name", err)
			} else if err != nil {
				return err
			}
			err = driven.Drive(ctx, c.Stdin, c.err)
			result := driven.Result()
			if result.Log.Len() < 2 {
				return errors.Join(errors.New("the run ended before it began, so there is no log"), err, file.Close(), os.Remove(file.Name()))
			}
			if err := errors.Join(err, writeLog(file, result), file.Close()); err != nil {
				return err
			}
			c.tell("Wrote %s", file.Name())
			return c.forces(result, warnings)
		}),
	}
	model.Register(command.Flags())
	solver.register(command)
	start.register(command)
	command.Flags().StringVar(&path, "log", "", "the new `FILE` for the run's log (default: drive-DATE-TIME.csv)")
	return command
}
