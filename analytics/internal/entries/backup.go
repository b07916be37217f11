package entries

import (
	"context"
	"errors"

	"github.com/drawbar-rail/drawbar/analytics/internal/tables"
	"github.com/drawbar-rail/drawbar/ingest/eventlog"
)

// Export reads the entries (the settings, the roster of names, and the records of erased names) for a backup.
// With no server, it reads the data folder's file of entries and does not start ClickHouse. So the entries can be
// backed up even when the tables are damaged.
func Export(ctx context.Context, options tables.Options) (eventlog.Entries, error) {
	if options.DSN == "" {
		file, err := Read(options.Folder)
		// If the file cannot be read and there are tables, fall back on the copy in the tables.
		if file.Readable || !tables.Exists(options.Folder) {
			return file.ForBackup(), err
		}
	}
	// Merging no new entries returns all those that are stored.
	all, err := openAndMerge(ctx, options, Entries{})
	return all.ForBackup(), err
}

// Import merges a backup's entries with those that are already stored.
func Import(ctx context.Context, options tables.Options, backup eventlog.Entries) error {
	given := OfBackup(backup)
	if given.Empty() {
		return nil
	}
	if options.DSN == "" && !tables.Exists(options.Folder) { // the tables get the entries when they are first opened
		return Update(ctx, options.Folder, func(file *File) error {
			file.Entries = file.Merge(given)
			return nil
		})
	}
	_, err := openAndMerge(ctx, options, given)
	return err
}

func openAndMerge(ctx context.Context, options tables.Options, given Entries) (Entries, error) {
	db, err := tables.Open(ctx, options, Recover)
	if err != nil {
		return Entries{}, err
	}
	all, err := NewStore(db).Merge(ctx, given)
	return all, errors.Join(err, db.Close())
}
