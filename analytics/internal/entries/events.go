package entries

// This file converts entries to and from the events of the log, and to and from a backup. Entries are the settings,
// people's names, and erasures, which record that a name was deleted. Names never go in the log.

import (
	"crypto/sha256"
	"fmt"
	"maps"
	"slices"
	"strings"
	"time"

	"google.golang.org/protobuf/types/known/timestamppb"

	"github.com/drawbar-rail/drawbar/ingest/eventlog"
	"github.com/drawbar-rail/drawbar/schemas/events"
)

// Events gives the settings and the erasures as events. An entry's event always gets the same id, so appending it to a
// log twice does no harm.
func (e Entries) Events() (all []*events.Event) {
	if s := e.Settings; s.Version > 0 {
		fact := &events.SettingsChanged{Made: timestamppb.New(timeOf(s.Version)), Document: s.Document}
		all = append(all, &events.Event{
			Id:   eventID(events.Settings, s.Version, s.Document),
			Fact: &events.Event_SettingsChanged{SettingsChanged: fact},
		})
	}
	for _, id := range slices.Sorted(maps.Keys(e.Erasures)) {
		erasure := e.Erasures[id]
		fact := &events.PersonErased{
			Made:     timestamppb.New(timeOf(erasure.Version)),
			PersonId: strings.ToValidUTF8(id, "\uFFFD"), // protobuf takes only UTF-8
			Restored: erasure.Restored,
		}
		all = append(all, &events.Event{
			Id:   eventID(events.Erased, erasure.Version, id),
			Fact: &events.Event_PersonErased{PersonErased: fact},
		})
	}
	return all
}

// eventID joins the kind, the version and four bytes of the content's hash. It has no slash, since what comes before a
// slash in an id names a trip.
func eventID(kind events.Kind, version Version, content string) string {
	return fmt.Sprintf("%s-%d-%.4x", kind, version, sha256.Sum256([]byte(content)))
}

// OfEvents gives the settings and the erasures that some events hold. Other events are passed over.
func OfEvents(all []*events.Event) Entries {
	e := Entries{Erasures: map[string]Erasure{}}
	for _, event := range all {
		if s := event.GetSettingsChanged(); s != nil && versionOf(s.Made.AsTime()) > e.Settings.Version {
			e.Settings = Settings{Version: versionOf(s.Made.AsTime()), Document: s.Document}
		}
		if p := event.GetPersonErased(); p != nil && versionOf(p.Made.AsTime()) >= e.Erasures[p.PersonId].Version {
			e.Erasures[p.PersonId] = Erasure{Version: versionOf(p.Made.AsTime()), Restored: p.Restored}
		}
	}
	return e
}

// ForBackup gives the entries as a backup holds them.
func (e Entries) ForBackup() eventlog.Entries {
	backup := eventlog.Entries{Events: e.Events()}
	for _, id := range slices.Sorted(maps.Keys(e.Names)) {
		name := e.Names[id]
		backup.Names = append(backup.Names, eventlog.Name{ID: id, Name: name.Name, Entered: timeOf(name.Version)})
	}
	return backup
}

// OfBackup gives the entries that a backup holds.
func OfBackup(backup eventlog.Entries) Entries {
	names := map[string]Name{}
	for _, name := range backup.Names {
		if name.Name != "" {
			names[name.ID] = Name{Version: versionOf(name.Entered), Name: name.Name}
		}
	}
	return OfEvents(backup.Events).Merge(Entries{Names: names})
}

func timeOf(version Version) time.Time { return time.Unix(0, int64(version)).UTC() }

func versionOf(made time.Time) Version { return Version(max(made.UnixNano(), 0)) }
