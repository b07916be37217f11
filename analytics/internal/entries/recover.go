package entries

import (
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/drawbar-rail/drawbar/analytics/internal/tables"
	"github.com/drawbar-rail/drawbar/internal/embedded"
)

// Recover must run whenever embedded tables are opened. It restores the data folder's file and the tables
// from each other. It also takes in what the tables that were set aside as damaged still hold.
// Where a damaged part was the only copy, it records the loss.
func Recover(ctx context.Context, db *tables.DB, engine *embedded.Engine) error {
	s := NewStore(db)
	err := Update(ctx, db.DataFolder(), func(file *File) error {
		for _, table := range tables.OfEntries {
			if err := s.salvage(ctx, engine, table, file); err != nil {
				return err
			}
		}
		rows, err := s.readRows(ctx)
		file.Entries = file.Merge(rows.entries())
		return err
	})
	if err != nil {
		return err
	}
	file, err := Read(db.DataFolder())
	if err != nil {
		return err
	}
	// What is now in the file is deleted from the unused parts, since an erasure could not reach a name there.
	for _, table := range tables.OfEntries {
		if !slices.Contains(file.Lost, table) {
			err = errors.Join(err, deleteUnusedParts(engine, table))
		}
	}
	if err != nil || file.Empty() {
		return err
	}
	_, err = s.Merge(ctx, Entries{})
	return err
}

// salvage merges into the file what the set-aside copies of one table hold. A part is one of a table's folders of rows.
func (s *Store) salvage(ctx context.Context, engine *embedded.Engine, table string, file *File) error {
	// The engine moves a part that it cannot load to the folder detached.
	anyUnreadable := len(partsIn(detachedFolder(engine, table), "broken")) > 0
	for _, setAside := range engine.SetAsideTables() {
		for _, part := range partsIn(tableFolder(setAside, table), "all_") {
			found, err := s.readPart(ctx, engine, table, part)
			if errors.Is(err, errUnreadablePart) {
				anyUnreadable = true
			} else if err != nil {
				return err
			}
			file.Entries = file.Merge(found)
		}
	}
	// Erasures are never lost with their table, since the roster and the log show them too.
	if anyUnreadable && !file.Readable && table != "erasures" {
		file.Lost = append(file.Lost, table)
	}
	return nil
}

// tableFolder is a link that the engine keeps to the folder with a table's parts.
func tableFolder(allTables, table string) string {
	return filepath.Join(allTables, "data", tables.DefaultDatabase, table)
}

func detachedFolder(engine *embedded.Engine, table string) string {
	return filepath.Join(tableFolder(engine.Tables(), table), "detached")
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
	unused := partsIn(detachedFolder(engine, table), "")
	for _, setAside := range engine.SetAsideTables() {
		unused = append(unused, partsIn(tableFolder(setAside, table), "")...)
	}
	for _, part := range unused {
		err = errors.Join(err, os.RemoveAll(part))
	}
	return err
}

var errUnreadablePart = errors.New("the part cannot be read")

// readPart reads a part of a table that has been set aside, by attaching a copy of the part to a scratch table.
func (s *Store) readPart(ctx context.Context, engine *embedded.Engine, table, part string) (_ Entries, err error) {
	const (
		scratch     = "recovered_part"
		dropScratch = "DROP TABLE IF EXISTS " + scratch + " SYNC"
		partName    = "all_1_1_0"
	)
	if err := s.db.Exec(ctx, dropScratch); err != nil {
		return Entries{}, err
	}
	if err := s.db.Exec(ctx, "CREATE TABLE "+scratch+" AS "+table); err != nil {
		return Entries{}, err
	}
	defer func() { err = errors.Join(err, s.db.Exec(ctx, dropScratch)) }()
	if err := os.CopyFS(filepath.Join(detachedFolder(engine, scratch), partName), os.DirFS(part)); err != nil {
		return Entries{}, err
	}
	var rows tableRows
	err = s.db.Exec(ctx, "ALTER TABLE "+scratch+" ATTACH PART '"+partName+"'")
	if err == nil {
		into := map[string]any{"settings": &rows.settings, "roster": &rows.roster, "erasures": &rows.erasures}[table]
		err = s.db.SelectInto(ctx, into, "SELECT * FROM "+scratch+" FINAL")
	}
	if err != nil && s.db.Ping(ctx) == nil { // the engine answers, so the fault is the part's
		return Entries{}, fmt.Errorf("%w: %w", errUnreadablePart, err)
	}
	return rows.entries(), err
}

// DescribeLosses says, for each table of entries that was damaged with no other copy, how to enter it again.
func DescribeLosses(db *tables.DB) (problems []string) {
	if db.DataFolder() == "" {
		return nil
	}
	file, _ := Read(db.DataFolder()) // a damaged file is written anew by the next merge
	for _, table := range file.Lost {
		problems = append(problems, fmt.Sprintf(
			"the table %[1]s was damaged when there was no other copy of it, so some of it may be lost; "+
				"check it with drawbar %[1]s, and load it again with drawbar %[1]s FILE", table))
	}
	return problems
}

// clearLoss takes back the notice that a table was lost, once the user has entered it again.
func (s *Store) clearLoss(ctx context.Context, table string) error {
	if s.db.DataFolder() == "" {
		return nil
	}
	return Update(ctx, s.db.DataFolder(), func(file *File) error {
		file.Lost = slices.DeleteFunc(file.Lost, func(lost string) bool { return lost == table })
		return nil
	})
}
