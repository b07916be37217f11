package analytics_test

// These tests cover how recordings become trips: late samples, overlaps, corrections and withdrawals.

import (
	"errors"
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"

	"github.com/drawbar-rail/drawbar/analytics"
	"github.com/drawbar-rail/drawbar/ingest"
	"github.com/drawbar-rail/drawbar/internal/lists"
	. "github.com/drawbar-rail/drawbar/internal/testkit/fixture"
	"github.com/drawbar-rail/drawbar/train"
)

func TestChunksMayComeLateTwiceAndInAnyOrder(t *testing.T) {
	orderly, trip := startDepot(t), Run("L1", Morning, 600)
	_, all := streamed(t, trip, 70)
	listing := orderly.process(all...)
	checkCounts(t, listing, 1, 0, 0)
	hasFiguresOf(t, listing.Trips[0], trip, Light)
	for seed := range uint64(3) {
		d, random := newDepot(t, orderly.server, fmt.Sprint("shuffled", seed)), rand.New(rand.NewPCG(seed, 0))
		shuffled := slices.Concat(all, all[:5])
		random.Shuffle(len(shuffled), func(i, j int) { shuffled[i], shuffled[j] = shuffled[j], shuffled[i] })
		for part := range slices.Chunk(shuffled, 2+int(seed)) {
			d.process(part...)
		}
		if diff := cmp.Diff(orderly.contents(), d.contents()); diff != "" {
			t.Errorf("order %d:\n%s", seed, diff)
		}
	}

	_, recut := streamed(t, trip, 250)
	hasFiguresOf(t, orderly.process(recut...).Trips[0], trip, Light)
	orderly.rebuildsTheSame()
}

func TestARunningTripIsSeenClosedAndReopened(t *testing.T) {
	d, trip := startDepot(t), Run("L1", Morning, 600)
	r, all := streamed(t, trip, 100)
	d.process(all[:2]...)
	listing := d.process(all[2:4]...)
	checkCounts(t, listing, 0, 1, 0)
	if running := listing.Running[0]; running.Samples != 300 || *running.PositionM != trip.Position[299] ||
		running.Locomotive != "L1" {
		t.Errorf("it is running as %+v", running)
	}
	soFar := Must(d.Store.Trip(t.Context(), r.TripID))(t)
	Within(t, "distance so far", 1000*soFar.Analysis.DistanceKM, trip.Position[299]-1000, 0.002)
	if !soFar.Running {
		t.Error("it is not marked as running")
	}
	d.rebuildsTheSame()

	d.CloseAfter = time.Nanosecond
	listing = d.process()
	checkCounts(t, listing, 1, 0, 0)
	hasFiguresOf(t, listing.Trips[0], Part(trip, 0, 300), Light)
	Says(t, d.warnings(r.TripID), "never ended")
	d.CloseAfter = 0
	d.rebuildsTheSame()

	checkCounts(t, d.process(all[5:]...), 0, 1, 0)
	d.CloseAfter = time.Nanosecond
	checkCounts(t, d.process(), 1, 0, 0)
	Says(t, d.warnings(r.TripID), "only 500 of the recording's 600 rows", "bridged 1 gap")
	hasFiguresOf(t, d.process(all[4]).Trips[0], trip, Light)
	if reports := d.server.Column(t, "SELECT toString(revision) FROM depot.reports UNION DISTINCT SELECT toString(revision) FROM depot.trajectories"); len(reports) != 1 {
		t.Errorf("the details of revisions %v are left", reports)
	}
	d.rebuildsTheSame()
}

func TestOverlappingRecordingsAreOneTrip(t *testing.T) {
	d, trip := startDepot(t), Run("L1", Morning, 900)
	first := d.download(Part(trip, 600, 900)).Trips[0].ID
	checkCounts(t, d.download(Part(trip, 0, 300)), 2, 0, 0)
	listing := d.download(Part(trip, 250, 650))
	checkCounts(t, listing, 1, 0, 0)
	hasFiguresOf(t, listing.Trips[0], trip, Light)
	Says(t, d.warnings(first), "3 recordings overlap")

	live, all := streamed(t, trip, 100)
	listing = d.process(all...)
	checkCounts(t, listing, 1, 0, 0)
	hasFiguresOf(t, listing.Trips[0], trip, Light)
	if history := Must(d.Store.History(t.Context(), live.TripID))(t); history.Identity.ID != first ||
		len(history.Recordings) != 4 {
		t.Errorf("the live recording leads to %+v", history)
	}
	d.rebuildsTheSame()
}

func TestWhatOnlySeemsToOverlapStaysApart(t *testing.T) {
	d := startDepot(t)
	for i, change := range []func(*ingest.Submission){
		func(s *ingest.Submission) { s.Trip.Locomotive = "L2" },
		func(s *ingest.Submission) { s.Trip.Locomotive = "" },
		func(s *ingest.Submission) { s.Trip.TrainNumber = "2102" },
		func(s *ingest.Submission) { s.StartStated = true },
		func(s *ingest.Submission) { s.Trip.Start = Morning.Add(399 * time.Second) },
		func(s *ingest.Submission) {
			s.Trip.Position = lists.Map(s.Trip.Position, func(p float64) float64 { return 20000 - p })
		},
		func(s *ingest.Submission) { s.Trip.Start, s.Trip.Time[0] = Morning.AddDate(0, 1, 0), -90*86400 },
	} {
		first, second := submission(t, Run(fmt.Sprint(i), Morning, 400)), submission(t, Run(fmt.Sprint(i), Morning, 401))
		change(&second)
		first.Trip.TrainNumber = "2101"
		if second.Trip.Locomotive == "" {
			first.Trip.Locomotive = ""
		}
		checkCounts(t, d.process(slices.Concat(first.Events(), second.Events())...), 2+2*i, 0, 0)
	}
}

func TestDaysByAClockThatWasNeverSetStayApart(t *testing.T) {
	d, boot := startDepot(t), time.Date(2000, time.January, 1, 0, 0, 0, 0, time.UTC)
	first, second := submission(t, Run("L1", boot, 400)), submission(t, Run("L1", boot, 440))
	checkCounts(t, d.process(slices.Concat(first.Events(), second.Events())...), 2, 0, 0)
}

func TestAChannelOfOnlyOneDownloadIsNotStretchedOverTheOther(t *testing.T) {
	d, trip := startDepot(t), Run("L1", Morning, 600)
	withNotch := Part(trip, 0, 70)
	withNotch.Channels[train.Notch] = slices.Repeat([]float64{3}, 70)
	d.download(withNotch)
	joined := d.download(Part(trip, 50, 600)).Trips[0]
	hasFiguresOf(t, joined, trip, Light)
	Says(t, d.warnings(joined.ID), "notch is in only some")
}

func TestCorrectionsAndWithdrawals(t *testing.T) {
	const heavier = `{name: Heavier, vehicles: [{type: traxx}, {type: gondola, count: 9, mass_t: 80}]}`
	d, trip := startDepot(t), Run("L1", Morning, 400)
	r := ingest.Recording{TripID: d.download(trip).Trips[0].ID, Locomotive: "L1"}
	d.process(r.Corrected(ingest.Correction{Driver: new("D1"), Consist: Train(t, heavier),
		Reason: "the wagon list was wrong"}))
	d.process(r.Corrected(ingest.Correction{Driver: new("D2")}))
	corrected := d.process(r.Corrected(ingest.Correction{Driver: new("D1")})).Trips[0]
	hasFiguresOf(t, corrected, trip, heavier)
	if corrected.Driver != "D1" || corrected.Train != "Heavier" {
		t.Errorf("it is now %+v", corrected.Identity)
	}
	elsewhere := Route(t, `{end_m: 90000, gradients: [{from_m: 80000, permille: 0}], speed_limits: [{from_m: 80000, kmh: 80}]}`)
	Refused(t, d.Store.CheckRoute(t.Context(), r.TripID, elsewhere), "not on the route")
	Says(t, []string{d.process(r.Corrected(ingest.Correction{Route: elsewhere})).Failed[0].Reason}, "not on the route")
	checkCounts(t, d.process(r.Corrected(ingest.Correction{Route: Route(t, Rolling)})), 1, 0, 0)

	checkCounts(t, d.process(r.Withdrawn(time.Now(), "a test run", false)), 0, 0, 0)
	if _, err := d.Store.Trip(t.Context(), r.TripID); !errors.Is(err, analytics.ErrNoTrip) ||
		d.contents()["trajectories"][:6] != "0 rows" {
		t.Errorf("a withdrawn trip gives %v, and leaves %v", err, d.contents())
	}
	history := Must(d.Store.History(t.Context(), r.TripID[:6]))(t)
	Says(t, lists.Map(history.Events, func(e analytics.Entry) string { return e.Text }), "the wagon list was wrong",
		"withdrawn: a test run")
	d.rebuildsTheSame()

	replacement := d.download(Part(trip, 0, 390))
	checkCounts(t, replacement, 1, 0, 0)
	if replacement.Trips[0].ID == r.TripID {
		t.Error("a later download was swallowed by the withdrawn trip")
	}
	restored := d.process(r.Withdrawn(time.Now(), "", true))
	checkCounts(t, restored, 1, 0, 0)
	hasFiguresOf(t, restored.Trips[0], trip, heavier)
	d.rebuildsTheSame()
}

func TestSamplesWithNoStartFailOnceClosed(t *testing.T) {
	d := startDepot(t)
	_, all := streamed(t, Run("L1", Morning, 300), 100)
	checkCounts(t, d.process(all[1:]...), 0, 1, 0)
	d.CloseAfter = time.Nanosecond
	Says(t, []string{d.process().Failed[0].Reason}, "never arrived")
	checkCounts(t, d.process(all[0]), 1, 0, 0)
}

func TestABatchTooLargeForOneInsertIsStoredWhole(t *testing.T) {
	d := startDepot(t)
	all := submission(t, Run("L1", Morning, 400_000)).Events()
	checkCounts(t, d.process(all[:len(all)-1]...), 0, 1, 0) // with no end it is not analysed
	if rows := d.server.Column(t, "SELECT toString(sum(length(time_s))) FROM "+d.database+".samples"); rows[0] != "400000" {
		t.Errorf("%s rows are stored", rows[0])
	}
}
