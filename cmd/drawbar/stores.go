package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"runtime"

	"github.com/spf13/cobra"

	"github.com/drawbar-rail/drawbar/analytics"
	"github.com/drawbar-rail/drawbar/ingest/eventlog"
)

// storeFlags say where the event log and ClickHouse are.
type storeFlags struct {
	data string
	// mend lets damaged tables be thrown away.
	mend bool
}

func (f *storeFlags) register(command *cobra.Command) {
	command.Flags().StringVar(&f.data, "data", "", "the data `FOLDER` (default: $DRAWBAR_DATA, or drawbar in the user's data folder)")
}

func (f *storeFlags) folder() (string, error) {
	if given := cmp.Or(f.data, os.Getenv("DRAWBAR_DATA")); given != "" {
		return given, nil
	}
	base, err := os.UserConfigDir()
	if runtime.GOOS == "linux" {
		base, err = os.UserHomeDir()
		base = cmp.Or(os.Getenv("XDG_DATA_HOME"), filepath.Join(base, ".local", "share"))
	}
	if err != nil {
		return "", fmt.Errorf("%w; give a data folder with --data", err)
	}
	return filepath.Join(base, "drawbar"), nil
}

// stores is a data folder in use.
type stores struct {
	log    *eventlog.Log
	tables *analytics.Store
}

// with opens the stores for some work.
func (f *storeFlags) with(ctx context.Context, c *console, work func(stores) error) (err error) {
	folder, err := f.folder()
	if err != nil {
		return err
	}
	var s stores
	if s.log, err = eventlog.Open(ctx, folder); err != nil {
		return err
	}
	defer func() { err = errors.Join(err, s.log.Close()) }()
	if s.tables, err = analytics.Open(ctx, analytics.Options{Folder: folder, Progress: c.err, DiscardDamaged: f.mend}); err != nil {
		return err
	}
	return errors.Join(work(s), s.tables.Close())
}

// empty reports whether nothing was ever ingested, and says so. There is then no need to make a folder or start an engine.
func (f *storeFlags) empty(c *console) bool {
	folder, err := f.folder()
	if err != nil || eventlog.Exists(folder) {
		return false
	}
	c.tell("There is no event log in %s yet; add trips with drawbar ingest.", folder)
	return true
}
