package analytics

import (
	"context"
	"encoding/json"
	"fmt"
	"maps"
	"slices"

	"github.com/drawbar-rail/drawbar/analytics/internal/entries"
)

// entryTables hold what users have entered beside their trips. A rebuild leaves them alone.
var entryTables = []string{"settings", "roster", "erasures"}

type settingsRow struct {
	Name     string `ch:"name"`
	Version  uint64 `ch:"version"`
	Document string `ch:"document"`
}

// rosterRow has an empty name for a person who has been erased.
type rosterRow struct {
	ID      string `ch:"id"`
	Version uint64 `ch:"version"`
	Name    string `ch:"name"`
}

type erasureRow struct {
	ID       string `ch:"id"`
	Version  uint64 `ch:"version"`
	Restored bool   `ch:"restored"`
}

// entryRows is the content of the entry tables, with one row for each key.
type entryRows struct {
	settings []settingsRow
	roster   []rosterRow
	erasures []erasureRow
}

func (s *Store) readEntryRows(ctx context.Context) (rows entryRows, err error) {
	// The erasures are read last and written first, so an empty name is never seen without its erasure.
	err = together(
		func() error { return s.conn.Select(ctx, &rows.settings, "SELECT * FROM settings FINAL") },
		func() error { return s.conn.Select(ctx, &rows.roster, "SELECT * FROM roster FINAL") })
	if err == nil {
		err = s.conn.Select(ctx, &rows.erasures, "SELECT * FROM erasures FINAL")
	}
	if err != nil {
		return rows, fmt.Errorf("read the settings and the roster: %w", err)
	}
	return rows, nil
}

// entries may hold the name of an erased person, if an erasure was cut short.
func (r entryRows) entries() entries.Entries {
	e := entries.Entries{Names: map[string]entries.Name{}, Erasures: map[string]entries.Erasure{}}
	for _, row := range r.settings {
		e.Settings = entries.Settings{Version: row.Version, Document: row.Document}
	}
	for _, row := range r.roster {
		if row.Name != "" {
			e.Names[row.ID] = entries.Name{Version: row.Version, Name: row.Name}
		} else { // tables of version 1 record an erasure only in this way
			e.Erasures[row.ID] = entries.Erasure{Version: row.Version}
		}
	}
	for _, row := range r.erasures {
		e.Erasures[row.ID] = entries.Erasure{Version: row.Version, Restored: row.Restored}
	}
	return e
}

// mergeEntries adds some entries to those in ClickHouse and in the data folder, brings those two copies level, and returns them.
// It can be cut short anywhere, and run again.
func (s *Store) mergeEntries(ctx context.Context, given entries.Entries) (entries.Entries, error) {
	if json.Unmarshal([]byte(given.Settings.Document), new(DefaultSettings())) != nil {
		given.Settings = entries.Settings{} // another program's event must not leave every page without prices
	}
	rows, err := s.readEntryRows(ctx)
	if err != nil {
		return entries.Entries{}, err
	}
	all := rows.entries().Merge(given)
	if s.conn.dataFolder != "" {
		err = entries.Update(ctx, s.conn.dataFolder, func(file *entries.File) error {
			all = file.Merge(all)
			file.Entries = all
			return nil
		})
	}
	if err == nil {
		err = s.writeEntries(ctx, rows, all)
	}
	return all, err
}

// writeEntries changes the entry tables from the rows that they have to some entries.
func (s *Store) writeEntries(ctx context.Context, stored entryRows, all entries.Entries) error {
	before := stored.entries()
	newer := all.NewerThan(before)
	var added entryRows
	if newer.Settings.Version > 0 {
		added.settings = []settingsRow{{Name: "railway", Version: newer.Settings.Version, Document: newer.Settings.Document}}
	}
	for id, erasure := range all.NewerThan(entryRows{erasures: stored.erasures}.entries()).Erasures {
		added.erasures = append(added.erasures, erasureRow{ID: id, Version: erasure.Version, Restored: erasure.Restored})
	}

	onRoster := map[string]rosterRow{}
	for _, row := range stored.roster {
		onRoster[row.ID] = row
	}
	for id, name := range newer.Names {
		added.roster = append(added.roster, rosterRow{ID: id, Version: max(name.Version, onRoster[id].Version+1), Name: name.Name})
	}
	for _, id := range slices.Sorted(maps.Keys(all.Erasures)) {
		if row, listed := onRoster[id]; all.Erased(id) && (!listed || row.Name != "") {
			added.roster = append(added.roster, rosterRow{ID: id, Version: max(all.Erasures[id].Version, row.Version+1)})
		}
	}

	if len(added.settings)+len(added.erasures) > 0 {
		defer s.unloggedEntries.Store(true)
	}
	if err := insert(ctx, s, "erasures", added.erasures); err != nil {
		return err
	}
	// Names are deleted before their empty rows are written. Should this be cut short, the next merge still sees them.
	for id := range before.Names {
		if all.Erased(id) {
			if err := s.deleteNames(ctx, id); err != nil {
				return err
			}
		}
	}
	if err := insert(ctx, s, "roster", added.roster); err != nil {
		return err
	}
	return insert(ctx, s, "settings", added.settings)
}

// deleteNames deletes every name that a person has had. A mutation rewrites the files, where DELETE FROM would only hide the rows.
func (s *Store) deleteNames(ctx context.Context, id string) error {
	sql := fmt.Sprintf("ALTER TABLE %s DELETE WHERE hex(id) = '%X' AND name != '' SETTINGS mutations_sync = 2", s.layout.stored("roster"), id)
	if err := s.conn.Exec(ctx, sql); err != nil {
		return fmt.Errorf("delete the name in ClickHouse: %w; erase it again", err)
	}
	return nil
}
