package analytics

import (
	"cmp"
	"context"
	"maps"
	"slices"

	"github.com/drawbar-rail/drawbar/analytics/internal/entries"
)

// Roster holds people's names by their ids. An empty name is that of a person who has been erased.
type Roster map[string]string

// Name gives the id itself for someone who is not on the roster.
func (r Roster) Name(id string) string { return cmp.Or(r[id], id) }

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
	if len(names) == 0 {
		return nil, nil
	}
	present, err := s.mergeEntries(ctx, entries.Entries{})
	if err != nil {
		return nil, err
	}
	given := entries.Entries{Names: map[string]entries.Name{}, Erasures: map[string]entries.Erasure{}}
	for _, id := range slices.Sorted(maps.Keys(names)) {
		switch {
		case present.Erased(id) && !restore:
			erased = append(erased, id)
		case names[id] != "":
			given.Names[id] = entries.Name{Version: entries.After(present.Names[id].Version), Name: names[id]}
			if present.Erased(id) {
				given.Erasures[id] = entries.Erasure{Version: entries.After(present.Erasures[id].Version), Restored: true}
			}
		}
	}
	if _, err := s.mergeEntries(ctx, given); err != nil {
		return nil, err
	}
	return erased, s.enteredAgain(ctx, "roster")
}

// Erase deletes every name that an id has had. The person's trips stay, under the id alone.
func (s *Store) Erase(ctx context.Context, id string) error {
	present, err := s.mergeEntries(ctx, entries.Entries{})
	if err != nil {
		return err
	}
	if present.Erased(id) {
		return s.deleteNames(ctx, id) // an earlier attempt may have been cut short
	}
	_, named := present.Names[id]
	if _, restored := present.Erasures[id]; !named && !restored {
		return badQueryf("nobody on the roster has the id %.100q; drawbar roster lists them", id)
	}
	erasure := entries.Erasure{Version: entries.After(present.Erasures[id].Version)}
	_, err = s.mergeEntries(ctx, entries.Entries{Erasures: map[string]entries.Erasure{id: erasure}})
	return err
}
