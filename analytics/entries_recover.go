package analytics

import (
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/drawbar-rail/drawbar/analytics/internal/entries"
	"github.com/drawbar-rail/drawbar/internal/embedded"
)

// recoverEntries runs whenever the embedded tables are opened. It mends each copy of the settings and the roster from the other,
// and takes in what tables that were set aside still hold. Where a damaged part was the only copy, it records the loss.
func (s *Store) recoverEntries(ctx context.Context, engine *embedded.Engine) error {
	err := entries.Update(ctx, s.conn.dataFolder, func(file *entries.File) error {
		for _, table := range entryTables {
			// The engine moves a part that it cannot load to the folder detached.
			unreadable := partsIn(filepath.Join(tableFolder(engine.Tables(), table), "detached"), "broken")
			for _, tables := range engine.SetAsideTables() {
				for _, part := range partsIn(tableFolder(tables, table), "all_") {
					found, err := s.readPart(ctx, engine, table, part)
					if errors.Is(err, errUnreadablePart) {
						unreadable = append(unreadable, part)
					} else if err != nil {
						return err
					}
					file.Entries = file.Merge(found)
				}
			}
			if len(unreadable) > 0 && !file.Sound && table != "erasures" {
				file.Lost = append(file.Lost, table)
			}
		}
		rows, err := s.readEntryRows(ctx)
		file.Entries = file.Merge(rows.entries())
		return err
	})
	if err != nil {
		return err
	}
	file, err := entries.Read(s.conn.dataFolder)
	if err != nil {
		return err
	}
	// What is now in the file is deleted from the unused parts, since an erasure could not reach a name there.
	for _, table := range entryTables {
		if !slices.Contains(file.Lost, table) {
			err = errors.Join(err, deleteUnusedParts(engine, table))
		}
	}
	if err == nil && !file.Empty() {
		_, err = s.mergeEntries(ctx, entries.Entries{})
	}
	return err
}

// tableFolder is a link that the engine keeps to the folder with a table's parts.
func tableFolder(tables, table string) string {
	return filepath.Join(tables, "data", defaultDatabase, table)
}

func partsIn(folder, prefix string) (paths []string) {
	found, _ := os.ReadDir(folder) // a folder that is not there has no parts
	for _, entry := range found {
		if entry.IsDir() && strings.HasPrefix(entry.Name(), prefix) {
			paths = append(paths, filepath.Join(folder, entry.Name()))
		}
	}
	return paths
}

func deleteUnusedParts(engine *embedded.Engine, table string) (err error) {
	unused := partsIn(filepath.Join(tableFolder(engine.Tables(), table), "detached"), "")
	for _, tables := range engine.SetAsideTables() {
		unused = append(unused, partsIn(tableFolder(tables, table), "")...)
	}
	for _, part := range unused {
		err = errors.Join(err, os.RemoveAll(part))
	}
	return err
}

var errUnreadablePart = errors.New("the part cannot be read")

// readPart reads a part of an entry table that has been set aside, by attaching a copy of it to a table of its own.
func (s *Store) readPart(ctx context.Context, engine *embedded.Engine, table, part string) (_ entries.Entries, err error) {
	const scratch, drop = "recovered_part", "DROP TABLE IF EXISTS recovered_part SYNC"
	if err := errors.Join(s.conn.Exec(ctx, drop), s.conn.Exec(ctx, "CREATE TABLE "+scratch+" AS "+table)); err != nil {
		return entries.Entries{}, err
	}
	defer func() { err = errors.Join(err, s.conn.Exec(ctx, drop)) }()
	const name = "all_1_1_0"
	if err := os.CopyFS(filepath.Join(tableFolder(engine.Tables(), scratch), "detached", name), os.DirFS(part)); err != nil {
		return entries.Entries{}, err
	}
	var rows entryRows
	if err = s.conn.Exec(ctx, "ALTER TABLE "+scratch+" ATTACH PART '"+name+"'"); err == nil {
		into := map[string]any{"settings": &rows.settings, "roster": &rows.roster, "erasures": &rows.erasures}[table]
		err = s.conn.Select(ctx, into, "SELECT * FROM "+scratch+" FINAL")
	}
	if err != nil && s.Ping(ctx) == nil { // the engine answers, so the fault is the part's
		return entries.Entries{}, fmt.Errorf("%w: %w", errUnreadablePart, err)
	}
	return rows.entries(), err
}

// lostEntries says, for each entry table that was damaged with no other copy, how to enter it again.
func (s *Store) lostEntries() (problems []string) {
	if s.conn.dataFolder == "" {
		return nil
	}
	file, _ := entries.Read(s.conn.dataFolder) // a damaged file is written anew by the next merge
	for _, table := range file.Lost {
		problems = append(problems, fmt.Sprintf("the table %[1]s was damaged when there was no other copy of it, so some of it may be lost; "+
			"check it with drawbar %[1]s, and load it again with drawbar %[1]s FILE", table))
	}
	return problems
}

// enteredAgain takes back the notice that a table was lost.
func (s *Store) enteredAgain(ctx context.Context, table string) error {
	if s.conn.dataFolder == "" {
		return nil
	}
	return entries.Update(ctx, s.conn.dataFolder, func(file *entries.File) error {
		file.Lost = slices.DeleteFunc(file.Lost, func(lost string) bool { return lost == table })
		return nil
	})
}
