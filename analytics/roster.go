package analytics

import (
	"cmp"
	"context"
	"fmt"
	"maps"
	"slices"
	"time"
)

// Roster holds people's names by their ids. An empty name is that of a person who has been erased.
type Roster map[string]string

// Name gives the id itself for someone who is not on the roster.
func (r Roster) Name(id string) string { return cmp.Or(r[id], id) }

type rosterRow struct {
	ID      string `ch:"id"`
	Version uint64 `ch:"version"`
	Name    string `ch:"name"`
}

// Roster reads the whole roster.
func (s *Store) Roster(ctx context.Context) (Roster, error) {
	rows, err := ask[rosterRow](ctx, s, &statement{}, "SELECT id, name FROM roster FINAL")
	roster := Roster{}
	for _, row := range rows {
		roster[row.ID] = row.Name
	}
	return roster, err
}

// Enrol adds names, or replaces them. So that an old file cannot undo an erasure, it passes over
// and lists the ids that have been erased, unless it is told to restore them.
func (s *Store) Enrol(ctx context.Context, names Roster, restore bool) (erased []string, err error) {
	present, err := s.Roster(ctx)
	if err != nil {
		return nil, err
	}
	var rows []rosterRow
	for _, id := range slices.Sorted(maps.Keys(names)) {
		if name, known := present[id]; known && name == "" && !restore {
			erased = append(erased, id)
		} else if names[id] != "" {
			rows = append(rows, rosterRow{id, uint64(time.Now().UnixNano()), names[id]})
		}
	}
	return erased, insert(ctx, s, "roster", rows)
}

// Erase deletes every name that an id has had. The person's trips stay, under the id alone.
func (s *Store) Erase(ctx context.Context, id string) error {
	roster, err := s.Roster(ctx)
	if err != nil {
		return err
	}
	if _, known := roster[id]; !known {
		return badQueryf("nobody on the roster has the id %.100q; drawbar roster lists them", id)
	}
	if err := insert(ctx, s, "roster", []rosterRow{{ID: id, Version: uint64(time.Now().UnixNano())}}); err != nil {
		return err
	}
	// A mutation rewrites the files, where DELETE FROM would only hide the rows.
	sql := fmt.Sprintf("ALTER TABLE %s DELETE WHERE hex(id) = '%X' AND name != '' SETTINGS mutations_sync = 2", s.layout.stored("roster"), id)
	if err := s.conn.Exec(ctx, sql); err != nil {
		return fmt.Errorf("delete the name in ClickHouse: %w; erase it again", err)
	}
	return nil
}
