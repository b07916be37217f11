package main

import (
	"context"
	"errors"
	"fmt"
	"io"

	"github.com/spf13/cobra"

	"github.com/drawbar-rail/drawbar/analytics"
	"github.com/drawbar-rail/drawbar/ingest/eventlog"
	"github.com/drawbar-rail/drawbar/internal/phrase"
)

// moved counts what an export or an import holds.
type moved struct {
	Events int `json:"events"`
	// Names are those of the roster.
	Names int      `json:"names"`
	Lost  []string `json:"lost,omitempty"`
}

func (m moved) String() string {
	if m.Names == 0 {
		return phrase.Count(m.Events, "event")
	}
	return phrase.Count(m.Events, "event") + " and " + phrase.Count(m.Names, "name")
}

func exportCommand(c *console) *cobra.Command {
	var flags storeFlags
	command := &cobra.Command{
		Use:   "export FILE",
		Short: "Write a backup to one file: trips, verdicts, settings, the roster and erasures",
		Long: "Write a backup to one file, or with - to standard output. It is safe while trips arrive, and is also the way to another log.\n" +
			"Of a damaged log it writes what can be read, but never over a backup that holds more.",
		Example: "  drawbar export backup.events.gz",
		Args:    cobra.ExactArgs(1),
		RunE: interruptible(func(ctx context.Context, args []string) error {
			b := &backup{flags: &flags, console: c}
			if args[0] == "-" {
				return b.write(ctx, c.out)
			}
			err := replaceArchive(ctx, args[0], func(file io.Writer) (whole bool, err error) {
				err = b.write(ctx, file)
				return len(b.Lost) == 0 && !b.rosterElsewhere, err
			})
			if err != nil {
				return err
			}
			return c.result(b.moved, func(s *summary) {
				s.line("Wrote %s to %s.", b.moved, args[0])
				if len(b.Lost) > 0 {
					s.line("It is not a whole backup: see the warnings.")
				}
			})
		}),
	}
	flags.register(command)
	return command
}

// backup is one run of export.
type backup struct {
	moved
	flags   *storeFlags
	console *console
	// rosterElsewhere says that the tables, which hold the roster, are probably on a server that has not been named.
	rosterElsewhere bool
}

func (b *backup) lose(err error) {
	b.Lost = append(b.Lost, "left out: "+err.Error())
	b.console.warn(b.Lost[len(b.Lost)-1:])
}

func (b *backup) write(ctx context.Context, file io.Writer) error {
	options, err := b.flags.tableOptions(b.console)
	if err != nil {
		return err
	}
	embeddedTables := options.DSN == "" && analytics.Exists(options.Folder)
	if err := b.flags.needLog(); err != nil && !embeddedTables {
		return err
	} else if err != nil {
		b.lose(err)
	}
	log, err := b.openLog(ctx)
	if err != nil {
		return err
	}
	entries, err := analytics.ExportEntries(ctx, options)
	if err != nil && ctx.Err() == nil {
		b.lose(fmt.Errorf("the roster, and any settings and erasures that are not in the log yet: %w", err))
	}
	if b.flags.brokers() != "" && options.DSN == "" && !embeddedTables && len(entries.Names) == 0 {
		b.rosterElsewhere = true
		b.console.tell("warning: the roster is not in this backup; it is kept in ClickHouse, so name that with --clickhouse")
	}
	b.Names = len(entries.Names)
	b.Events, err = eventlog.ExportWith(ctx, log, entries, file, b.lose)
	return errors.Join(err, log.Close())
}

// openLog opens even a log whose file is damaged, so that what is left of it can be saved.
func (b *backup) openLog(ctx context.Context) (eventlog.Log, error) {
	log, err := b.flags.openLog(ctx)
	if !errors.Is(err, eventlog.ErrDamaged) {
		return log, err
	}
	folder, err := b.flags.folder()
	if err != nil {
		return nil, err
	}
	if log, err = asLog(eventlog.SalvageSQLite(ctx, folder)); err == nil {
		b.lose(errors.New("whatever cannot be read of the event log, which is damaged"))
	}
	return log, err
}
