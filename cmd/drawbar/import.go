package main

import (
	"context"
	"fmt"
	"io"
	"os"

	"github.com/spf13/cobra"

	"github.com/drawbar-rail/drawbar/analytics"
	"github.com/drawbar-rail/drawbar/ingest/eventlog"
)

func importCommand(c *console) *cobra.Command {
	var flags storeFlags
	command := &cobra.Command{
		Use:   "import FILE",
		Short: "Add a backup to the stores: its trips, verdicts, settings, roster and erasures",
		Long: "Add a backup from drawbar export, or with - standard input, to the stores. An event that is already there counts once.\n" +
			"Later settings and names stay, and nobody who has been erased gets a name back.",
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
			options, err := flags.tableOptions(c)
			if err != nil {
				return err
			}
			var entries eventlog.Entries
			err = flags.withLog(ctx, func(log eventlog.Log) error {
				return into(func(file io.Reader) (count int, err error) {
					count, entries, err = eventlog.ImportWith(ctx, log, file)
					return count, err
				})
			})
			if err != nil {
				return err
			}
			if err := analytics.ImportEntries(ctx, options, entries); err != nil {
				return fmt.Errorf("the events have been imported, and the roster has not; import the file again once this is mended: %w", err)
			}
			m.Names = len(entries.Names)
			return c.result(m, func(s *summary) { s.line("Imported %s. drawbar process analyses their trips.", m) })
		}),
	}
	flags.register(command)
	return command
}
