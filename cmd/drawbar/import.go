package main

import (
	"context"
	"fmt"
	"io"
	"os"

	"github.com/spf13/cobra"

	"github.com/drawbar-rail/drawbar/ingest/eventlog"
	"github.com/drawbar-rail/drawbar/internal/phrase"
)

func importCommand(c *console) *cobra.Command {
	var flags storeFlags
	command := &cobra.Command{
		Use:     "import FILE",
		Short:   "Append the events of an export to the event log",
		Long:    "Append the events of an export, or with - of standard input. An event that is already there counts once.",
		Example: "  drawbar import backup.events.gz --data restored",
		Args:    cobra.ExactArgs(1),
		RunE: interruptible(func(ctx context.Context, args []string) error {
			var m moved
			into := func(run func(io.Reader) (int, error)) error {
				return c.Open(args[0], func(file io.Reader) (err error) {
					m.Events, err = run(file)
					return err
				})
			}
			if info, err := os.Stat(args[0]); args[0] != "-" && (err != nil || info.Mode().IsRegular()) {
				if err := into(func(file io.Reader) (int, error) { return eventlog.Verify(ctx, file) }); err != nil {
					return fmt.Errorf("%w; nothing was imported", err)
				}
			}
			return flags.withLog(ctx, func(log eventlog.Log) error {
				if err := into(func(file io.Reader) (int, error) { return eventlog.Import(ctx, log, file) }); err != nil {
					return err
				}
				return c.result(m, func(s *summary) {
					s.line("Imported %s. drawbar process analyses their trips.", phrase.Count(m.Events, "event"))
				})
			})
		}),
	}
	flags.register(command)
	return command
}
