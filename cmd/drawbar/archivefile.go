package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"

	"github.com/drawbar-rail/drawbar/ingest/eventlog"
	"github.com/drawbar-rail/drawbar/internal/disk"
	"github.com/drawbar-rail/drawbar/internal/phrase"
	"github.com/drawbar-rail/drawbar/schemas/events"
)

// replaceArchive keeps an older archive until the new one has been written, and overwrites nothing but an archive.
// A new one that is not whole replaces the older only if it holds all that the older does.
func replaceArchive(ctx context.Context, path string, write func(io.Writer) (whole bool, err error)) error {
	if old, err := os.Open(path); err == nil {
		_, err := eventlog.Verify(ctx, io.LimitReader(old, 64<<10))
		if size, _ := old.Seek(0, io.SeekEnd); old.Close() == nil && size > 0 && errors.Is(err, eventlog.ErrNoArchive) {
			return fmt.Errorf("%s exists and is no archive, so it is left alone; choose another name", path)
		}
	}
	return disk.Replace(path, func(draft *os.File) error {
		if whole, err := write(draft); whole || err != nil {
			return err
		}
		return checkNothingIsLost(ctx, path, draft.Name())
	})
}

func checkNothingIsLost(ctx context.Context, oldPath, newPath string) error {
	// Even a part of an old archive that is itself damaged is worth keeping.
	old, err := contentsOf(ctx, oldPath)
	if errors.Is(err, os.ErrNotExist) {
		return nil
	}
	fresh, err := contentsOf(ctx, newPath)
	if err != nil {
		return err
	}
	if lostEvents, lostPeople := countAbsent(old.events, fresh.events), countAbsent(old.people, fresh.people); lostEvents+lostPeople > 0 {
		return fmt.Errorf("%s is kept as it was, since it holds %s and %s that this export lacks; "+
			"export to another name, and import both files into a new data folder",
			oldPath, phrase.Count(lostEvents, "event"), phrase.Count(lostPeople, "name"))
	}
	return nil
}

// archiveContents holds the ids of an archive's events, and of the people whom it names or erases.
type archiveContents struct{ events, people map[string]bool }

func (a archiveContents) Append(ctx context.Context, batch []*events.Event) error {
	for _, event := range batch {
		// Settings and erasures that never reached the log are replaced by later ones.
		if erased := event.GetPersonErased(); erased != nil {
			a.people[erased.PersonId] = true
		} else if event.Kind() == events.Settings {
			a.events["settings"] = true
		} else {
			a.events[event.Id] = true
		}
	}
	return ctx.Err()
}

func contentsOf(ctx context.Context, path string) (archiveContents, error) {
	contents := archiveContents{events: map[string]bool{}, people: map[string]bool{}}
	file, err := os.Open(path)
	if err != nil {
		return contents, err
	}
	_, entries, err := eventlog.ImportWith(ctx, contents, file)
	for _, name := range entries.Names {
		contents.people[name.ID] = true
	}
	return contents, errors.Join(err, file.Close())
}

func countAbsent(ids, from map[string]bool) (count int) {
	for id := range ids {
		if !from[id] {
			count++
		}
	}
	return count
}
