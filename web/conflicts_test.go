package web_test

// This file tests what happens when a second trip is sent under the name or the id of a stored recording.

import (
	"encoding/json"
	"fmt"
	"net/http"
	"slices"
	"sync"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"
	"gonum.org/v1/gonum/floats"
	"google.golang.org/protobuf/proto"

	"github.com/drawbar-rail/drawbar/ingest"
	"github.com/drawbar-rail/drawbar/ingest/eventlog"
	. "github.com/drawbar-rail/drawbar/internal/testkit/fixture"
	"github.com/drawbar-rail/drawbar/schemas/events"
	"github.com/drawbar-rail/drawbar/train"
)

// recordingPath is that of the recording whose name the tests use again.
const recordingPath = "/api/v1/locomotives/L1/recordings/monday"

// samplesAt is the request that sends samples from a row on.
func samplesAt(row int) string {
	return fmt.Sprintf("POST %s/samples?first_row=%d", recordingPath, row)
}

func rowsAsCSV(trip *train.Trip, first, end int) string { return CSV(Part(trip, first, end)) }

// startJSON is the body that starts a recording. It takes pairs of a key and a value, which add to or replace its own.
func startJSON(t *testing.T, pairs ...string) string {
	start := map[string]string{"route": Rolling, "train": Light, "driver": "D1"}
	for pair := range slices.Chunk(pairs, 2) {
		start[pair[0]] = pair[1]
	}
	return string(Must(json.Marshal(start))(t))
}

// checkReusedNameIsRefused sends one trip, and then others under its name.
// It calls catchUp wherever the server must know of all that was sent.
func (s testServer) checkReusedNameIsRefused(catchUp func()) {
	t := s.t
	trip := Run("L1", Morning, 300)
	s.expect(http.StatusOK, "PUT "+recordingPath, startJSON(t))
	s.expect(http.StatusOK, samplesAt(0), rowsAsCSV(trip, 0, 200))
	s.expect(http.StatusOK, samplesAt(200), rowsAsCSV(trip, 200, 300))
	catchUp()
	s.expect(http.StatusConflict, "POST "+recordingPath+"/end?rows=250", "", "more than 250 rows")
	s.expect(http.StatusOK, "POST "+recordingPath+"/end?rows=300", "")
	catchUp()

	before := len(s.records())
	nextWeek := Run("L1", Morning.AddDate(0, 0, 7), 400)
	faster := Run("L1", Morning, 300)
	faster.Speed[217]++
	for _, c := range []struct{ route, body, says string }{
		{samplesAt(0), rowsAsCSV(nextWeek, 0, 200), "other samples, as at row 0"},
		{samplesAt(90), rowsAsCSV(nextWeek, 90, 95), "row 90"},
		{samplesAt(300), rowsAsCSV(nextWeek, 300, 400), "an end after 300 rows"},
		{samplesAt(150), rowsAsCSV(faster, 150, 250), "row 217"},
		{samplesAt(0), "time,position_m,speed_kmh,notch\n2026-03-02T06:00:00Z,1000,0,3\n", "row 0"},
		{samplesAt(0), "time_s,position_m,speed_kmh\n0,1000,0\n", "row 0"},
		{"POST " + recordingPath + "/end?rows=400", "", "an end after 300 rows"},
		{"PUT " + recordingPath, startJSON(t, "driver", "D2"), "another driver"},
		{"PUT " + recordingPath, startJSON(t, "depot", "Hazel"), "another depot"},
		{"PUT " + recordingPath, startJSON(t, "route", Level), "another route"},
		{"PUT " + recordingPath, startJSON(t, "train", Freight), "another train"},
		{"PUT " + recordingPath, startJSON(t, "start", "2026-03-09T06:00:00Z"), "another start time"},
	} {
		s.expect(http.StatusConflict, c.route, c.body, c.says, "new name")
	}
	if after := len(s.records()); after != before {
		t.Errorf("the refused requests added %d events", after-before)
	}

	s.expect(http.StatusOK, "PUT "+recordingPath, startJSON(t))
	s.expect(http.StatusOK, samplesAt(0), rowsAsCSV(trip, 0, 200))
	s.expect(http.StatusOK, samplesAt(99), rowsAsCSV(trip, 99, 283))
	s.expect(http.StatusOK, samplesAt(0),
		`{"time": "2026-03-02T07:00:00+01:00", "position_km": 1, "speed_mph": 0, "notch": null}`)
	s.expect(http.StatusOK, "POST "+recordingPath+"/end?rows=300", "")
	s.expect(http.StatusOK, "POST /api/v1/locomotives/L2/recordings/monday/samples?first_row=0", CSV(nextWeek))
}

func TestANameUsedAgainIsAConflictBeforeAnyWorkerHasRun(t *testing.T) {
	serve(t, newLog(t), nil).checkReusedNameIsRefused(func() {})
}

// unsearchable is a log that cannot be searched, as Kafka cannot.
type unsearchable struct{ eventlog.Log }

func TestANameUsedAgainIsFoundInTheTablesIfTheLogCannotBeSearched(t *testing.T) {
	s := serve(t, unsearchable{Log: newLog(t)}, newStore(t))
	s.checkReusedNameIsRefused(s.process)

	// The log still takes trips when the tables cannot be asked.
	Check(t, s.store.Close())
	s.expect(http.StatusOK, "PUT /api/v1/locomotives/L1/recordings/tuesday", startJSON(t))
}

func TestOnlyOneOfSeveralSendersUnderOneNameIsAccepted(t *testing.T) {
	s := serve(t, newLog(t), nil)
	statuses := make([]int, 8)
	var senders sync.WaitGroup
	for i := range statuses {
		senders.Go(func() {
			trip := Run("L1", Morning.AddDate(0, 0, i), 50)
			statuses[i] = s.answer(samplesAt(0), CSV(trip)).Code
		})
	}
	senders.Wait()
	slices.Sort(statuses)
	if statuses[0] != http.StatusOK || statuses[1] != http.StatusConflict || statuses[7] != http.StatusConflict {
		t.Errorf("the answers are %v", statuses)
	}
}

// recordedAs gives a trip's events as a recorder sends them, in chunks of some rows, and always under the same name.
func recordedAs(t *testing.T, driver string, trip *train.Trip, rows int) []*events.Event {
	recording := ingest.Named("L1", "the first timestamp and position")
	trip.Driver = driver
	all := []*events.Event{recording.Started(ingest.Submission{Trip: trip, Route: Route(t, Rolling),
		Consist: Train(t, Light)})}
	for chunk := range slices.Chunk(numbersBelow(trip.Len()), rows) {
		samples := trip.Pick(chunk)
		all = append(all, recording.Samples(&samples, chunk[0], false)...)
	}
	return append(all, recording.Ended(trip.Len()))
}

func numbersBelow(end int) (numbers []int) {
	for n := range end {
		numbers = append(numbers, n)
	}
	return numbers
}

// describeTrips describes each trip in some events by its driver, the sum of its positions and its end.
func describeTrips(all []*events.Event) (trips []string) {
	type trip struct {
		driver    string
		positions [1000]float64 // by row; longer than any trip here
		rows      uint64
	}
	byID := map[string]*trip{}
	for _, event := range slices.Backward(all) { // of two events with one id, the first counts
		if byID[event.TripId] == nil {
			byID[event.TripId] = &trip{}
		}
		switch trip := byID[event.TripId]; event.Kind() {
		case events.Started:
			trip.driver = event.GetTripStarted().DriverId
		case events.Samples:
			copy(trip.positions[event.GetSamplesRecorded().FirstRow:], event.GetSamplesRecorded().PositionM)
		default:
			trip.rows = event.GetTripEnded().GetRows()
		}
	}
	for _, trip := range byID {
		trips = append(trips, fmt.Sprint(trip.driver, " ", floats.Sum(trip.positions[:]), " ", trip.rows))
	}
	return slices.Sorted(slices.Values(trips))
}

// The trips start alike, as they do from one platform with a clock that restarts, and differ from where the shorter
// ones brake.
func TestARecordersSecondTripUnderOneIDIsKeptApart(t *testing.T) {
	boot := time.Unix(0, 0).UTC()
	trips := [][]*events.Event{
		recordedAs(t, "D1", Run("L1", boot, 300), 60),
		recordedAs(t, "D1", Run("L1", boot, 500), 45),
		recordedAs(t, "D2", Run("L1", boot, 200), 60),
	}
	var want []string
	for _, trip := range trips {
		want = append(want, describeTrips(trip)...)
	}
	slices.Sort(want)
	for _, size := range []int{1, 2, 3, 4, 5, 7, 11, 100} {
		s := serve(t, newLog(t), nil)
		for batch := range slices.Chunk(slices.Concat(trips...), size) {
			body := string(Must(proto.Marshal(&events.Batch{Events: batch}))(t))
			for range 2 { // as when the answer is lost
				s.expect(http.StatusOK, "POST /api/v1/events", body, fmt.Sprintf(`"appended":%d`, len(batch)))
			}
		}
		var stored []*events.Event
		for _, record := range s.records() {
			stored = append(stored, record.Event)
		}
		if diff := cmp.Diff(want, describeTrips(stored)); diff != "" {
			t.Errorf("in batches of %d:\n%s", size, diff)
		}
	}
}

func TestAFileSentAgainAsEventsIsOneTrip(t *testing.T) {
	s := serve(t, newLog(t), nil)
	trip := Run("L1", Morning, 300)
	for _, driver := range []string{"D1", "D2"} {
		trip.Driver = driver
		all := ingest.Submission{Trip: trip, Route: Route(t, Rolling), Consist: Train(t, Light)}.Events()
		s.expect(http.StatusOK, "POST /api/v1/events", string(Must(proto.Marshal(&events.Batch{Events: all}))(t)))
	}
	if count := len(s.records()); count != 3 { // one start, one chunk of samples and one end
		t.Errorf("the log has %d events", count)
	}
}
