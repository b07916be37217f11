package analytics_test

import (
	"fmt"
	"slices"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"

	"github.com/drawbar-rail/drawbar/analytics"
	"github.com/drawbar-rail/drawbar/ingest"
	"github.com/drawbar-rail/drawbar/internal/lists"
	. "github.com/drawbar-rail/drawbar/internal/testkit/fixture"
)

func (d *depot) queue(selection analytics.Selection) analytics.Queue {
	d.t.Helper()
	return Must(d.Store.Queue(d.t.Context(), analytics.Scope{}, selection))(d.t)
}

func TestTheQueueIsOrderedAndPaged(t *testing.T) {
	d := startDepot(t)
	later, undated := roughTrip(t, "D2"), roughTrip(t, "D3")
	later.Trip.Start = Morning.AddDate(0, 0, 1)
	undated.Trip.Start = time.Date(2080, time.January, 1, 0, 0, 0, 0, time.UTC)
	d.process(slices.Concat(roughTrip(t, "D1").Events(), later.Events(), undated.Events())...)

	newest := d.queue(analytics.Selection{Newest: true}).Findings
	drivers := slices.Compact(lists.Map(newest, func(f analytics.Finding) string { return f.Trip.Driver }))
	if diff := cmp.Diff([]string{"D2", "D1", "D3"}, drivers); diff != "" {
		t.Errorf("from the newest:\n%s", diff)
	}
	whole := d.queue(analytics.Selection{})
	var paged []analytics.Finding
	for offset := 0; offset <= whole.Count; offset += 2 {
		paged = append(paged, d.queue(analytics.Selection{Limit: 2, Offset: offset}).Findings...)
	}
	if diff := cmp.Diff(whole.Findings, paged); diff != "" || len(paged) != whole.Count {
		t.Errorf("the pages hold %d of %d findings:\n%s", len(paged), whole.Count, diff)
	}
}

func TestOnlyTheFindingsOfThePresentRevisionCount(t *testing.T) {
	d := startDepot(t)
	trip := ingest.Recording{TripID: d.process(roughTrip(t, "D1").Events()...).Trips[0].ID, Locomotive: Hostile}
	want := d.queue(analytics.Selection{}).Count
	// Workers that were killed have left a repeat, and the rows of an older and of a newer revision.
	for _, step := range []int{0, -1, 1} {
		d.server.Exec(t, fmt.Sprintf("INSERT INTO depot.findings SELECT * REPLACE (revision + %d AS revision) "+
			"FROM depot.findings WHERE revision IN (SELECT revision FROM depot.figures)", step))
	}
	if got := d.queue(analytics.Selection{}).Count; got != want || want == 0 {
		t.Errorf("%d findings became %d", want, got)
	}

	d.server.Exec(t, "TRUNCATE TABLE depot.findings")
	d.process(trip.Corrected(ingest.Correction{Driver: new("D2")}))
	d.process(trip.Corrected(ingest.Correction{Driver: new("D3")}))
	if rows := d.server.Column(t, "SELECT trip_id FROM depot.findings FINAL"); len(rows) != want {
		t.Errorf("after two corrections %d findings have %d rows", want, len(rows))
	}
	d.process(trip.Withdrawn(time.Now(), "", false))
	if rows := d.server.Column(t, "SELECT trip_id FROM depot.findings"); len(rows) > 0 {
		t.Errorf("a withdrawn trip leaves %d rows", len(rows))
	}
}

func TestFindingsAreMovedOutOfTheFiguresByAMigrationThatCanRunTwice(t *testing.T) {
	d := startDepot(t)
	d.process(roughTrip(t, "D1").Events()...)
	want := d.queue(analytics.Selection{})
	// The tables as they were at version 2.
	d.server.Exec(t, `
		INSERT INTO depot.figures SELECT f.* REPLACE (
			keys AS finding_key, kinds AS finding_kind, gravities AS finding_gravity, seconds AS finding_second)
		FROM depot.figures AS f, (
			SELECT groupArray(finding_key) AS keys, groupArray(kind) AS kinds,
				groupArray(gravity) AS gravities, groupArray(second) AS seconds
			FROM depot.findings) AS arrays`,
		"ALTER TABLE depot.figures DROP COLUMN finding_count",
		"DROP TABLE depot.findings SYNC")
	for run := range 2 {
		d.server.Exec(t, "ALTER TABLE depot.goose_db_version DELETE WHERE version_id >= 3 SETTINGS mutations_sync = 2")
		upgraded := newDepot(t, d.server, d.database)
		if diff := cmp.Diff(want, upgraded.queue(analytics.Selection{})); diff != "" || d.status().Damaged {
			t.Errorf("after run %d the status is %+v, and the queue differs:\n%s", run+1, d.status(), diff)
		}
	}
	d.server.Exec(t, "DELETE FROM depot.findings WHERE number = 1")
	if !d.status().Damaged {
		t.Error("the loss of a moved finding is not noticed")
	}
}
