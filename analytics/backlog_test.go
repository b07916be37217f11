package analytics_test

// These tests cover trips that hang, panic or are slow, results of an older model, and a stalled worker.

import (
	"context"
	"fmt"
	"net/http"
	"net/http/httptest"
	"path/filepath"
	"regexp"
	"runtime"
	"slices"
	"sync/atomic"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"

	"github.com/drawbar-rail/drawbar/analytics"
	"github.com/drawbar-rail/drawbar/analytics/report"
	"github.com/drawbar-rail/drawbar/ingest"
	. "github.com/drawbar-rail/drawbar/internal/testkit/fixture"
	"github.com/drawbar-rail/drawbar/web"
)

func TestOneStuckTripAmongAHundredFailsByItself(t *testing.T) {
	d := startDepot(t)
	var tries atomic.Int32
	analytics.BeforeEachAnalysis(t, func(_ context.Context, trainName string) {
		if trainName == "Stuck" {
			tries.Add(1)
			<-t.Context().Done() // it does not heed its own context, as an endless loop would not
		}
	})
	var stuck ingest.Recording
	for i := range 100 {
		if i == 10 {
			stuck = d.append("stuck", "Stuck")
		} else {
			d.append(fmt.Sprint("L", i), "Light")
		}
	}
	d.TripBudget = 5 * time.Second
	listing := d.process()
	checkCounts(t, listing, 99, 0, 1)
	Says(t, []string{listing.Failed[0].Reason}, "budget of 5s", "--trip-budget")

	triesSoFar := tries.Load()
	checkCounts(t, d.process(), 99, 0, 1)
	if tries.Load() != triesSoFar {
		t.Error("the failed trip was tried again with the same budget")
	}
	checkCounts(t, d.process(stuck.Withdrawn(time.Now(), "it never ends", false)), 99, 0, 0)
}

func TestAFailedTripIsTriedAgainWhenCorrectedOrGivenMoreTime(t *testing.T) {
	d := startDepot(t)
	analytics.BeforeEachAnalysis(t, func(_ context.Context, trainName string) {
		switch trainName {
		case "Panics":
			panic("index out of range")
		case "Slow":
			time.Sleep(time.Second)
		}
	})
	panics := d.append("L1", "Panics")
	d.append("L2", "Slow")
	d.TripBudget = 500 * time.Millisecond
	listing := d.process()
	checkCounts(t, listing, 0, 0, 2)
	Says(t, []string{listing.Failed[0].Reason, listing.Failed[1].Reason}, "fault in drawbar: index out of range",
		"ran out of time")

	d.TripBudget = 0
	checkCounts(t, d.process(), 1, 0, 1)
	checkCounts(t, d.process(panics.Corrected(ingest.Correction{Consist: Train(t, Light)})), 2, 0, 0)
	if total := Must(d.Store.Total(t.Context(), analytics.Scope{}))(t); total.Trips != 2 || d.status().Damaged {
		t.Errorf("the total is %+v, and the status %+v", total, d.status())
	}
}

func TestOtherTripsDoNotWaitForASlowOnesBudget(t *testing.T) {
	d := startDepot(t)
	var running atomic.Int32
	release := make(chan struct{})
	analytics.BeforeEachAnalysis(t, func(ctx context.Context, trainName string) {
		if trainName == "Light" {
			return
		}
		running.Add(1)
		defer running.Add(-1)
		select {
		case <-ctx.Done():
		case <-release:
		}
	})
	unwanted := d.append("L1", "Unwanted")
	d.append("L2", "Long")
	d.follow() // with the default budget, which is far longer than Eventually waits
	Eventually(t, "both were put off", func() bool { return len(d.listing().Analysing) == 2 && running.Load() > 0 })
	d.append("L3", "Light")
	Eventually(t, "the next trip was analysed", func() bool { return len(d.listing().Trips) == 1 })
	if status := d.status(); status.Trips["analysing"] != 2 || len(status.Problems) > 0 {
		t.Errorf("the status is %+v", status)
	}

	Check(t, d.Log.Append(t.Context(), append(submission(t, Run("L4", Morning, 120)).Events(),
		unwanted.Withdrawn(time.Now(), "", false))))
	Eventually(t, "the withdrawn trip's analysis was given up", func() bool {
		return len(d.listing().Analysing) == 1 && running.Load() == 1
	})
	close(release)
	Eventually(t, "the long trip was analysed", func() bool { return len(d.listing().Trips) == 3 })
}

// ageResults makes the stored results those of the model before this one, with no energy.
func (d *depot) ageResults() {
	for _, table := range []string{"trips", "figures", "findings", "reports", "trajectories"} {
		older := "revision - 1 AS revision"
		if table == "trips" {
			older += ", model_version - 1 AS model_version, 0 AS energy_kwh"
		}
		d.server.Exec(d.t, "CREATE TABLE depot.older AS depot."+table,
			"INSERT INTO depot.older SELECT * REPLACE ("+older+") FROM depot."+table,
			"DROP TABLE depot."+table+" SYNC", "RENAME TABLE depot.older TO depot."+table)
	}
}

func TestTripsOfAnOlderModelAreAnalysedAgain(t *testing.T) {
	d := startDepot(t)
	d.download(Run("L1", Morning, 300))
	want := d.contents()
	d.ageResults()
	d.process()
	if diff := cmp.Diff(want, d.contents()); diff != "" {
		t.Error(diff)
	}
}

func TestOldDetailsThatAKilledWorkerLeftAreDeleted(t *testing.T) {
	d := startDepot(t)
	d.download(Run("L1", Morning, 300))
	want := d.contents()
	for _, table := range []string{"reports", "trajectories"} {
		name := d.database + "." + table
		d.server.Exec(t, "INSERT INTO "+name+" SELECT * REPLACE (revision - 1 AS revision) FROM "+name)
	}
	restarted := d.Worker
	restarted.Store = Must(analytics.Open(t.Context(), analytics.Options{DSN: d.server.DSN(d.database)}))(t)
	defer func() { Check(t, restarted.Store.Close()) }()
	Check(t, restarted.CatchUp(t.Context()))
	if diff := cmp.Diff(want, d.contents()); diff != "" {
		t.Error(diff)
	}
}

func TestAWorkerMovesToTheGroupThatWasNamedFirst(t *testing.T) {
	d := startDepot(t)
	groupsJoined := func() int { return len(Must(filepath.Glob(filepath.Join(d.folder, "events.db.*.lock")))(t)) }
	d.follow()
	Eventually(t, "the worker joined a group", func() bool { return groupsJoined() == 1 })
	// Another worker proposed a name earlier, and its insert has only now arrived.
	d.server.Exec(t, "INSERT INTO "+d.database+".epochs VALUES (0, '0')")
	Eventually(t, "the worker joined the other's group", func() bool { return groupsJoined() == 2 })
	d.append("L1", "Light")
	Eventually(t, "it went on working", func() bool { return len(d.listing().Trips) == 1 })
}

func TestRecordingsThatAnOlderModelJoinedAreSeparated(t *testing.T) {
	d := startDepot(t)
	first, second := d.append("L1", "Light"), d.append("L2", "Light")
	d.process()
	want := d.contents()
	// Each has three facts. Joined, both rows count six.
	for table, changed := range map[string]string{
		"trips": fmt.Sprintf("model_version - 1 AS model_version, if(id = '%[2]s', 'merged', state) AS state, if(id = '%[2]s', '%[1]s', '') AS merged_into",
			first.TripID, second.TripID),
		"figures": fmt.Sprintf("id = '%s' AS counted", first.TripID), "reports": "report AS report",
		"trajectories": "leg AS leg",
	} {
		d.server.Exec(t, "INSERT INTO depot."+table+" SELECT * REPLACE (revision + 3 * 65536 - 1 AS revision, "+changed+") FROM depot."+table)
	}
	checkCounts(t, d.listing(), 1, 0, 0)
	checkCounts(t, d.process(), 2, 0, 0)
	if diff := cmp.Diff(want, d.contents()); diff != "" {
		t.Error(diff)
	}
}

func TestAfterAnUpgradeNewTripsComeFirstAndOldResultsStay(t *testing.T) {
	perRound := 8 * runtime.GOMAXPROCS(0) // old trips that a worker analyses before it looks for new ones
	old := 3 * perRound
	for name, work := range map[string]func(*depot){
		"catching up": func(d *depot) { d.process() },
		"following": func(d *depot) {
			defer d.follow()()
			Eventually(d.t, "every trip had the new model", func() bool {
				trips := d.listing().Trips
				return len(trips) > old && !slices.ContainsFunc(trips, func(s analytics.Summary) bool {
					return s.ModelVersion < report.ModelVersion
				})
			})
		},
	} {
		t.Run(name, func(t *testing.T) {
			d := startDepot(t)
			for i := range old {
				d.append(fmt.Sprint("L", i), "Light")
			}
			d.process()
			d.ageResults()

			// The new trip arrives once the first old one has been done again.
			var order []string
			var arrived ingest.Recording
			d.Done = func(outcome analytics.Outcome) {
				order = append(order, outcome.TripID)
				if len(order) == 1 {
					arrived = d.append("new", "Light")
					if listed := len(d.listing().Trips); listed != old {
						t.Errorf("only %d of the %d old trips are listed meanwhile", listed, old)
					}
				}
			}
			work(d)
			if place := slices.Index(order, arrived.TripID); place < 0 || place > perRound || len(order) != old+1 {
				t.Errorf("the new trip was number %d of %d", place+1, len(order))
			}
		})
	}
}

func TestAWorkerThatMakesNoProgressShows(t *testing.T) {
	d := startDepot(t)
	handler := web.Watch(&d.Worker).Handler(web.Tokens{})
	ask := func(path string) (int, []string) {
		response := httptest.NewRecorder()
		handler.ServeHTTP(response, httptest.NewRequestWithContext(t.Context(), http.MethodGet,
			"http://localhost"+path, nil))
		return response.Code, []string{response.Body.String()}
	}
	d.download(Run("L1", Morning, 120))
	d.append("L2", "Light")
	if code, _ := ask("/readyz"); code != http.StatusOK || d.status().StalledS != 0 {
		t.Errorf("an event that has just arrived gives %d and %+v", code, d.status())
	}

	analytics.StallAfter(t, time.Second)
	Eventually(t, "the status showed the stall", func() bool { return d.status().StalledS >= 1 })
	code, body := ask("/readyz")
	Says(t, body, "stalled")
	if code != http.StatusServiceUnavailable {
		t.Errorf("a stalled worker answers %d", code)
	}
	if _, metrics := ask("/metrics"); !regexp.MustCompile(`drawbar_stalled_seconds [1-9]`).MatchString(metrics[0]) {
		t.Errorf("the metrics are %s", metrics)
	}

	d.process()
	time.Sleep(time.Second)
	_, metrics := ask("/metrics")
	Says(t, metrics, "drawbar_stalled_seconds 0", "drawbar_tables_damaged 0")
	if code, _ := ask("/readyz"); code != http.StatusOK {
		t.Errorf("an idle worker answers %d", code)
	}
}
