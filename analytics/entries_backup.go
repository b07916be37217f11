package analytics

import (
	"context"
	"errors"
	"fmt"

	"github.com/drawbar-rail/drawbar/analytics/internal/entries"
	"github.com/drawbar-rail/drawbar/analytics/internal/life"
	"github.com/drawbar-rail/drawbar/ingest/eventlog"
	"github.com/drawbar-rail/drawbar/internal/lists"
	"github.com/drawbar-rail/drawbar/schemas/events"
)

// ExportEntries reads the settings, the roster and the erasures, for [eventlog.ExportWith].
// A data folder's own copy is read without ClickHouse, so it can be backed up even when its tables are damaged.
func ExportEntries(ctx context.Context, options Options) (eventlog.Entries, error) {
	if options.DSN == "" {
		if file, err := entries.Read(options.Folder); file.Sound || !Exists(options.Folder) {
			return file.ForBackup(), err
		}
	}
	all, err := mergeInto(ctx, options, entries.Entries{})
	return all.ForBackup(), err
}

// ImportEntries adds the entries of [eventlog.ImportWith] to those that there are. Later settings and names stay,
// and nobody who has been erased, here or there, gets a name back.
func ImportEntries(ctx context.Context, options Options, backup eventlog.Entries) error {
	given := entries.OfBackup(backup)
	if given.Empty() {
		return nil
	}
	if options.DSN == "" && !Exists(options.Folder) { // the tables get them when they are first opened
		return entries.Update(ctx, options.Folder, func(file *entries.File) error {
			file.Entries = file.Merge(given)
			return nil
		})
	}
	_, err := mergeInto(ctx, options, given)
	return err
}

func mergeInto(ctx context.Context, options Options, given entries.Entries) (entries.Entries, error) {
	s, err := Open(ctx, options)
	if err != nil {
		return entries.Entries{}, err
	}
	all, err := s.mergeEntries(ctx, given)
	return all, errors.Join(err, s.Close())
}

// LogEntries appends to a log the settings and the erasures that it lacks, so that they outlast the tables.
// Workers do that too, when they start and from time to time. It refuses a log that the tables were not made from.
func (s *Store) LogEntries(ctx context.Context, log eventlog.Log) error {
	at, err := s.checkpoints(ctx)
	if err == nil {
		err = at.verify(ctx, log)
	}
	if err == nil {
		err = s.logEntries(ctx, log)
	}
	return err
}

// logEntries brings the entries in the log and in the tables level.
func (s *Store) logEntries(ctx context.Context, log eventlog.Log) (err error) {
	s.unloggedEntries.Store(false)
	defer func() {
		if err != nil {
			s.unloggedEntries.Store(true)
		}
	}()
	var rows []life.Event
	query := "SELECT payload FROM events FINAL WHERE trip_id = '' AND kind IN ('settings', 'erased')"
	if err := s.conn.Select(ctx, &rows, query); err != nil {
		return fmt.Errorf("read ClickHouse: %w", err)
	}
	logged := entries.OfEvents(lists.Map(rows, func(e life.Event) *events.Event { return e.Decoded() }))
	all, err := s.mergeEntries(ctx, logged)
	if err != nil {
		return err
	}
	if lacking := all.NewerThan(logged).Events(); len(lacking) > 0 {
		return log.Append(ctx, lacking)
	}
	return nil
}
