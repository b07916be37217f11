package main

import (
	"cmp"
	"os"

	"github.com/spf13/cobra"

	"github.com/drawbar-rail/drawbar/internal/inputs"
	"github.com/drawbar-rail/drawbar/internal/option"
)

func convertCommand(c *console) *cobra.Command {
	var trips inputs.Trips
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
				return option.Usagef("convert writes a file, and has no --json")
			}
			if err := spareInputs(output, append(trips.Paths(), args...)); err != nil {
				return err
			}
			converted, warnings, err := trips.Convert(c.Console, cmp.Or(args...), to)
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
	trips.Register(command.Flags())
	command.Flags().StringVar(&to, "to", "", "`WHAT` to write: log, route or train")
	command.Flags().StringVarP(&output, "output", "o", "", "the `FILE` to write (default: standard output)")
	return command
}
