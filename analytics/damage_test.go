package analytics_test

// These tests damage the tables, and check that a worker or a rebuild restores them from the event log.

import (
	"context"
	"net/http"
	"net/http/httptest"
	"net/url"
	"sync"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"

	"github.com/drawbar-rail/drawbar/analytics"
	"github.com/drawbar-rail/drawbar/ingest"
	. "github.com/drawbar-rail/drawbar/internal/testkit/fixture"
	"github.com/drawbar-rail/drawbar/web"
)

var tablesOfTheLog = []string{"events", "samples", "trips", "figures", "findings", "reports", "trajectories", "reviews"}

// fillInTwoRounds leaves each table with an older and a newer part. The newer has two trips, a correction, a
// withdrawal, a changed verdict, and more samples of a trip that is still running.
func (d *depot) fillInTwoRounds() {
	for _, table := range tablesOfTheLog {
		d.server.Exec(d.t, "ALTER TABLE "+d.database+"."+table+" MODIFY SETTING max_bytes_to_merge_at_max_space_in_pool = 0")
	}
	verdict := func(r ingest.Recording, verdict string) ingest.Review {
		return ingest.Review{Kind: "run-in", Second: 10, Verdict: verdict, Note: r.Locomotive, Made: time.Now()}
	}
	reviewed, corrected, withdrawn := d.append("L1", "Light"), d.append("L2", "Light"), d.append("L3", "Light")
	_, live := streamed(d.t, Run("live", Morning, 300), 100)
	d.process(live[0], live[1], reviewed.Reviewed(verdict(reviewed, "confirmed")))
	d.append("L4", "Light")
	Must(roughTrip(d.t, "D1").AppendTo(d.t.Context(), d.Log))(d.t) // it has findings
	d.process(live[2], reviewed.Reviewed(verdict(reviewed, "dismissed")),
		corrected.Corrected(ingest.Correction{Driver: new("D2")}), withdrawn.Withdrawn(time.Now(), "", false))
}

func TestALostPartIsNoticedAndRestoredFromTheLog(t *testing.T) {
	server := emptyServer(t)
	for _, table := range tablesOfTheLog {
		d := newDepot(t, server, "without_"+table)
		d.fillInTwoRounds()
		want := d.contents()
		if status := d.status(); status.Damaged || len(status.Problems) > 0 {
			t.Fatalf("sound tables have the status %+v", status)
		}
		newest := server.Column(t, "SELECT argMax(name, max_block_number) FROM system.parts WHERE active AND database = ? AND table = ?", d.database, table)
		server.Exec(t, "ALTER TABLE "+d.database+"."+table+" DROP PART '"+newest[0]+"'")
		status := d.status()
		Says(t, status.Problems, "damaged", "drawbar process")
		if !status.Damaged {
			t.Fatalf("the loss of a part of %s is not noticed", table)
		}
		d.process()
		if diff := cmp.Diff(want, d.contents()); diff != "" || d.status().Damaged {
			t.Errorf("after the loss of a part of %s, the status is %+v, and the tables differ:\n%s", table,
				d.status(), diff)
		}
	}
}

func TestKnownDamageShowsOnThePagesAndInTheHealth(t *testing.T) {
	d := startDepot(t)
	d.download(Run("L1", Morning, 120))
	handler := (&web.Server{Store: d.Store, Log: d.Log, Monitor: web.Watch(&d.Worker)}).Handler()
	ask := func(path string) *httptest.ResponseRecorder {
		response := httptest.NewRecorder()
		handler.ServeHTTP(response, httptest.NewRequestWithContext(t.Context(), http.MethodGet,
			"http://localhost"+path, nil))
		return response
	}
	d.server.Exec(t, "TRUNCATE TABLE depot.figures")
	Says(t, []string{ask("/api/v1/status").Body.String()}, `"damaged":true`)
	Says(t, []string{ask("/depot").Body.String()}, "totals may be wrong")
	Says(t, []string{ask("/metrics").Body.String()}, "drawbar_tables_damaged 1")
	if code := ask("/readyz").Code; code != http.StatusServiceUnavailable {
		t.Errorf("it answers %d", code)
	}
	d.follow()
	Eventually(t, "the worker mended the tables", func() bool { return ask("/readyz").Code == http.StatusOK })
	Says(t, []string{ask("/api/v1/totals").Body.String()}, `"trips":1`)
}

func TestNoCheckpointPassesEventsThatCannotBeReadBack(t *testing.T) {
	d := startDepot(t)
	d.download(Run("L1", Morning, 120))
	// Through this connection, the events from offset 4 on are written and cannot be seen, as on a replica that lags.
	lagging := d.Worker
	hiding := "?additional_table_filters=" + url.QueryEscape("{'depot.events': 'log_offset < 4'}")
	lagging.Store = Must(analytics.Open(t.Context(), analytics.Options{DSN: d.server.DSN("depot") + hiding}))(t)
	defer func() { Check(t, lagging.Store.Close()) }()
	d.append("L2", "Light")
	Refused(t, lagging.CatchUp(t.Context()), "cannot be read back")
	if status := d.status(); status.Lag != 3 {
		t.Errorf("the status is %+v", status)
	}
	checkCounts(t, d.process(), 2, 0, 0)
}

func TestARebuildLeavesTheOldTablesInUseUntilItIsDone(t *testing.T) {
	d := startDepot(t)
	kept, withdrawn := d.append("L1", "Light"), d.append("L2", "Light")
	checkCounts(t, d.process(), 2, 0, 0)
	reached, release := make(chan struct{}), make(chan struct{})
	announce := sync.OnceFunc(func() { close(reached) })
	analytics.BeforeEachAnalysis(t, func(ctx context.Context, _ string) {
		announce()
		select {
		case <-release:
		case <-ctx.Done():
		}
	})
	rebuilt := make(chan error, 1)
	go func() { rebuilt <- d.Rebuild(t.Context()) }()
	<-reached

	checkCounts(t, d.listing(), 2, 0, 0)
	Must(d.Store.Trip(t.Context(), kept.TripID))(t)
	Must(d.Store.History(t.Context(), withdrawn.TripID))(t)
	checkCounts(t, d.process(withdrawn.Withdrawn(time.Now(), "", false)), 1, 0, 0)
	close(release)
	Check(t, <-rebuilt)
	checkCounts(t, d.listing(), 1, 0, 0)
	if left := d.server.Column(t, "SELECT name FROM system.tables WHERE database = 'depot' AND name LIKE '%rebuild%'"); len(left) > 0 {
		t.Errorf("the rebuild left %v", left)
	}
}

func TestAnInterruptedRebuildChangesNothing(t *testing.T) {
	d := startDepot(t)
	d.download(Run("L1", Morning, 120))
	want := d.contents()
	ctx, interrupt := context.WithCancel(t.Context())
	analytics.BeforeEachAnalysis(t, func(context.Context, string) { interrupt() })
	Refused(t, d.Rebuild(ctx), "canceled")
	got := d.contents()
	for table := range want {
		if got[table] != want[table] {
			t.Errorf("%s has %s, and had %s", table, got[table], want[table])
		}
	}
}

func TestARebuildOnAServerNeedsNoTableButTheRoster(t *testing.T) {
	d := startDepot(t)
	d.download(Run("L1", Morning, 120))
	settings := analytics.DefaultSettings()
	settings.LeastTrips = 9
	Check(t, d.Store.SaveSettings(t.Context(), settings))
	Must(d.Store.Enrol(t.Context(), analytics.Roster{"D1": "Driver One", "D2": "Driver Two"}, false))(t)
	Check(t, d.Store.Erase(t.Context(), "D2"))
	Check(t, d.Store.LogEntries(t.Context(), d.Log))
	d.process()
	want := d.contents()

	for _, table := range append(tablesOfTheLog, "checkpoints", "epochs", "settings", "erasures") {
		d.server.Exec(t, "DROP TABLE depot."+table+" SYNC")
	}
	Refused(t, d.CatchUp(t.Context()), "damaged", "drawbar rebuild")
	Check(t, d.Rebuild(t.Context()))
	if diff := cmp.Diff(want, d.contents()); diff != "" {
		t.Error(diff)
	}
}

func TestSettingsAndErasuresReachOtherTablesThroughTheLog(t *testing.T) {
	server := emptyServer(t)
	d := newDepot(t, server, "depot")
	settings := analytics.DefaultSettings()
	settings.LeastTrips = 9
	Check(t, d.Store.SaveSettings(t.Context(), settings))
	Must(d.Store.Enrol(t.Context(), analytics.Roster{"D1": "Driver One"}, false))(t)
	Check(t, d.Store.Erase(t.Context(), "D1"))
	d.process() // nothing but a worker has put them in the log

	other := newDepot(t, server, "other")
	Must(other.Store.Enrol(t.Context(), analytics.Roster{"D1": "Driver One"}, false))(t)
	worker := analytics.Worker{Store: other.Store, Log: d.Log}
	Check(t, worker.CatchUp(t.Context()))
	if got := Must(other.Store.Settings(t.Context()))(t); got.LeastTrips != 9 {
		t.Errorf("the settings are %+v", got)
	}
	if names := server.Column(t, "SELECT name FROM other.roster WHERE name != ''"); len(names) > 0 {
		t.Errorf("the roster still holds %q", names)
	}
}

func TestARebuildMayRunBesideAWorker(t *testing.T) {
	d := startDepot(t)
	stop := d.follow()
	for round := range 6 {
		Check(t, d.Log.Append(t.Context(), submission(t,
			Run("L1", Morning.Add(time.Duration(round)*time.Hour), 300)).Events()))
		time.Sleep(time.Duration(round) * 70 * time.Millisecond)
		Check(t, d.Rebuild(t.Context()))
	}
	stop()
	checkCounts(t, d.process(), 6, 0, 0)
	if status := d.status(); len(status.Problems) > 0 {
		t.Errorf("the status is %+v", status)
	}
	d.rebuildsTheSame()
}
