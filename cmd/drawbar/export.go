package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"

	"github.com/spf13/cobra"

	"github.com/drawbar-rail/drawbar/ingest/eventlog"
	"github.com/drawbar-rail/drawbar/internal/disk"
	"github.com/drawbar-rail/drawbar/internal/phrase"
)

// moved counts the events of an export or an import.
type moved struct {
	Events int      `json:"events"`
	Lost   []string `json:"lost,omitempty"`
}

func exportCommand(c *console) *cobra.Command {
	var flags storeFlags
	command := &cobra.Command{
		Use:     "export FILE",
		Short:   "Write the event log to one file: a backup, or the way to another log",
		Long:    "Write the event log to one file, or with - to standard output. It is safe while trips arrive.",
		Example: "  drawbar export backup.events.gz",
		Args:    cobra.ExactArgs(1),
		RunE: interruptible(func(ctx context.Context, args []string) error {
			if err := flags.needLog(); err != nil {
				return err
			}
			return flags.withLog(ctx, func(log eventlog.Log) error {
				var m moved
				write := func(file io.Writer) (err error) {
					m.Events, err = eventlog.Export(ctx, log, file, func(lost error) { m.Lost = append(m.Lost, "left out: "+lost.Error()) })
					c.warn(m.Lost)
					return err
				}
				if args[0] == "-" {
					return write(c.out)
				}
				if err := replaceArchive(ctx, args[0], write); err != nil {
					return err
				}
				return c.result(m, func(s *summary) { s.line("Wrote %s to %s.", phrase.Count(m.Events, "event"), args[0]) })
			})
		}),
	}
	flags.register(command)
	return command
}

// replaceArchive keeps an older archive until the new one is whole, and overwrites nothing else.
func replaceArchive(ctx context.Context, path string, write func(io.Writer) error) error {
	if old, err := os.Open(path); err == nil {
		_, err := eventlog.Verify(ctx, io.LimitReader(old, 64<<10))
		if size, _ := old.Seek(0, io.SeekEnd); old.Close() == nil && size > 0 && errors.Is(err, eventlog.ErrNoArchive) {
			return fmt.Errorf("%s exists and is no archive, so it is left alone; choose another name", path)
		}
	}
	file, err := os.CreateTemp(filepath.Dir(path), filepath.Base(path)+".partial-")
	if err != nil {
		return err
	}
	if err = errors.Join(write(file), file.Sync(), file.Close()); err == nil {
		err = os.Rename(file.Name(), path)
	}
	if err != nil {
		_ = os.Remove(file.Name()) // the first error is the one that explains
	}
	return disk.Explain(filepath.Dir(path), err)
}
