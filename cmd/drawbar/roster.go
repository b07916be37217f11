package main

import (
	"cmp"
	"context"
	"io"
	"maps"
	"slices"

	"github.com/spf13/cobra"

	"github.com/drawbar-rail/drawbar/analytics"
	"github.com/drawbar-rail/drawbar/ingest/rosterfile"
)

func rosterCommand(c *console) *cobra.Command {
	var flags storeFlags
	var erase []string
	var restore bool
	command := &cobra.Command{
		Use:     "roster [FILE]",
		Short:   "List drivers' names, add those of a table with the columns id and name, or erase one",
		Example: "  drawbar roster examples/roster.csv\n  drawbar roster --erase D17",
		Args:    cobra.MaximumNArgs(1),
		RunE: interruptible(func(ctx context.Context, args []string) error {
			var names analytics.Roster
			var warnings []string
			if len(args) > 0 {
				if err := c.Open(args[0], func(file io.Reader) (err error) { names, warnings, err = rosterfile.Read(file); return err }); err != nil {
					return err
				}
			}
			c.warn(warnings)
			return flags.withTables(ctx, c, func(tables *analytics.Store) error {
				erased, err := tables.Enrol(ctx, names, restore)
				for _, id := range erased {
					c.tell("warning: %s has been erased, and was passed over; remove it from the file, or give --restore", id)
				}
				for i := 0; i < len(erase) && err == nil; i++ {
					err = tables.Erase(ctx, erase[i])
				}
				if restore || len(erase) > 0 {
					flags.logEntries(ctx, c, tables)
				}
				if err == nil {
					names, err = tables.Roster(ctx)
				}
				if err != nil {
					return err
				}
				return c.result(map[string]any{"roster": names}, func(s *summary) { s.roster(names) })
			})
		}),
	}
	flags.register(command)
	command.Flags().StringArrayVar(&erase, "erase", nil, "delete the name that goes with this `ID`; the trips stay, under the id alone")
	command.Flags().BoolVar(&restore, "restore", false, "take the file's names even for ids that have been erased")
	return command
}

func (s *summary) roster(names analytics.Roster) {
	if len(names) == 0 {
		s.line("The roster is empty, so drivers are shown by their ids. Add names with drawbar roster FILE.")
	}
	for _, id := range slices.Sorted(maps.Keys(names)) {
		s.line("%s\t%s", id, cmp.Or(names[id], "(erased)"))
	}
}
