package eventlog_test

import (
	"database/sql"
	"io"
	"path/filepath"
	"testing"

	"github.com/drawbar-rail/drawbar/ingest/eventlog"
	. "github.com/drawbar-rail/drawbar/internal/testkit/fixture"
	"github.com/drawbar-rail/drawbar/schemas/events"
)

func openSQLite(t *testing.T, folder string) *eventlog.SQLite {
	log, err := eventlog.OpenSQLite(t.Context(), folder)
	return closeAtEnd(t, log, err)
}

func TestSQLiteConforms(t *testing.T) {
	testConformance(t, func(t *testing.T) func() eventlog.Log {
		folder := filepath.Join(t.TempDir(), "a folder? #1 %20")
		return func() eventlog.Log { return openSQLite(t, folder) }
	})
}

// tamper runs a statement on a log's file, as another program might.
func tamper(t *testing.T, folder, statement string) error {
	db := Must(sql.Open("sqlite", filepath.Join(folder, "events.db")))(t)
	defer func() { Check(t, db.Close()) }()
	_, err := db.ExecContext(t.Context(), statement)
	return err
}

func TestSQLiteNoticesTampering(t *testing.T) {
	folder := t.TempDir()
	log := openSQLite(t, folder)
	var sent []*events.Event
	for number := 1; number <= 4; number++ {
		sent = append(sent, samplesEvent("a", number, 5))
	}
	Check(t, log.Append(t.Context(), sent))
	Refused(t, tamper(t, folder, "DELETE FROM events"), "append-only")
	Refused(t, tamper(t, folder, "UPDATE events SET id = ''"), "append-only")

	// The second event's bytes become the first's, which still decode.
	Check(t, tamper(t, folder, `DROP TRIGGER never_update; DROP TRIGGER never_delete;
		UPDATE events SET event = (SELECT event FROM events WHERE sequence = 1) WHERE sequence = 2;
		DELETE FROM events WHERE sequence = 3`))
	records := Must(log.Read(t.Context(), 0, 0, 1<<20))(t)
	if len(records) != 2 || records[1].Event != nil || records[1].TripID != sent[1].TripId {
		t.Fatalf("the records are %+v", records)
	}
	Refused(t, records[1].Damage, "checksum")
	_, err := log.Read(t.Context(), 0, 2, 1<<20)
	Refused(t, err, "history is missing: offsets 2 to 2")

	var lost []string
	noteLoss := func(err error) { lost = append(lost, err.Error()) }
	if count := Must(eventlog.Export(t.Context(), log, io.Discard, noteLoss))(t); count != 2 {
		t.Errorf("%d events were exported", count)
	}
	Says(t, lost, "offset 1 of partition 0 is damaged", "history is missing")

	Check(t, log.Append(t.Context(), sent))
	restored := Must(log.Read(t.Context(), 0, 4, 1<<20))(t)
	if len(restored) != 2 || restored[0].ID != sent[1].Id || restored[1].ID != sent[2].Id {
		t.Errorf("appending again added %+v", restored)
	}

	Check(t, tamper(t, folder, "PRAGMA user_version = 99"))
	_, err = eventlog.OpenSQLite(t.Context(), folder)
	Refused(t, err, "format 99, from a newer drawbar")
}
