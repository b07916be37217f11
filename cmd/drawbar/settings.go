package main

import (
	"context"
	"io"
	"strings"

	"github.com/spf13/cobra"

	"github.com/drawbar-rail/drawbar/analytics"
	"github.com/drawbar-rail/drawbar/internal/document"
)

func settingsCommand(c *console) *cobra.Command {
	var flags storeFlags
	command := &cobra.Command{
		Use:     "settings [FILE]",
		Short:   "Show the prices, norms and thresholds of the dashboards, or replace them with a file's",
		Long:    "Show the prices, norms and thresholds of the dashboards, or replace them with a file's.\nWhat it shows is such a file. A change holds at once, for all trips.",
		Example: "  drawbar settings examples/settings.yaml",
		Args:    cobra.MaximumNArgs(1),
		RunE: interruptible(func(ctx context.Context, args []string) error {
			var settings analytics.Settings
			if len(args) > 0 {
				var warnings []string
				if err := c.Open(args[0], func(file io.Reader) (err error) { settings, warnings, err = analytics.ReadSettings(file); return err }); err != nil {
					return err
				}
				c.warn(warnings)
			}
			return flags.withTables(ctx, c, func(tables *analytics.Store) (err error) {
				if len(args) > 0 {
					if err = tables.SaveSettings(ctx, settings); err == nil {
						flags.logEntries(ctx, c, tables)
					}
				} else {
					settings, err = tables.Settings(ctx)
				}
				if err != nil {
					return err
				}
				text, err := document.Format(settings)
				if err != nil {
					return err
				}
				return c.result(settings, func(s *summary) { s.line("%s", strings.TrimSpace(string(text))) })
			})
		}),
	}
	flags.register(command)
	return command
}
