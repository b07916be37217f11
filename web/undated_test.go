package web_test

// This file tests how the pages and the API treat trips whose recorder's clock was wrong.

import (
	"encoding/json"
	"fmt"
	"net/http"
	"os"
	"regexp"
	"strings"
	"testing"
	"time"

	"github.com/drawbar-rail/drawbar/analytics"
	"github.com/drawbar-rail/drawbar/ingest"
	"github.com/drawbar-rail/drawbar/ingest/triplog"
	. "github.com/drawbar-rail/drawbar/internal/testkit/fixture"
)

// ingestExample stores the first leg of the example, which has a run-in, as if its clock had started at some hour.
func (s testServer) ingestExample(locomotive, hour string) {
	t := s.t
	read := func(name string) string { return string(Must(os.ReadFile("../examples/" + name))(t)) }
	const firstLegLines = 1100
	lines := strings.Split(read("trip.csv"), "\n")[:firstLegLines]
	log := strings.ReplaceAll(strings.Join(lines, "\n"), "2026-03-02T06", hour)
	trip := &Must(triplog.Read(strings.NewReader(log), triplog.Options{}))(t).Trips[0].Trip
	trip.Driver, trip.Locomotive = "D1", locomotive
	submission := ingest.Submission{Trip: trip, Route: Route(t, read("route.yaml")),
		Consist: Train(t, read("train.yaml")), FileDate: Morning}
	Must(submission.AppendTo(t.Context(), s.log))(t)
}

func getJSON[T any](s testServer, path string) (document T) {
	Check(s.t, json.Unmarshal([]byte(s.expect(http.StatusOK, "GET "+path, "")), &document))
	return document
}

// checkNoNonsenseDate reads what a person would: the text of a page without its scripts, or an export.
func (s testServer) checkNoNonsenseDate(paths ...string) {
	s.t.Helper()
	markup := regexp.MustCompile(`(?s)<script.*?</script>|<style.*?</style>|<[^>]*>`)
	const wrongYears = `(0001|1970|2000|2001|2200|2300)`
	nonsense := regexp.MustCompile(`(January|March|Jan|Mar) ` + wrongYears + `|` + wrongYears + `-0[13]`)
	for _, path := range paths {
		text := markup.ReplaceAllString(s.expect(http.StatusOK, "GET "+path, ""), " ")
		if date := nonsense.FindString(text); date != "" || !strings.Contains(text, "no usable date") {
			s.t.Errorf("%s shows %q, or does not say that a date is not usable", path, date)
		}
	}
}

func TestTripsWithNoUsableDateCountInTotalsAndInNoPeriod(t *testing.T) {
	s := serve(t, newLog(t), newStore(t))
	for i, hour := range []string{"2300-03-02T06", "2200-03-02T06", "0001-01-01T00", "0001-03-02T06", "1970-01-01T00",
		"2000-01-01T00"} {
		s.ingestExample(fmt.Sprint("L", i), hour)
	}
	// Streams whose start states no time, or a likely one. The last two overlap, by a clock that restarts.
	for i, c := range []struct {
		year, seconds int
		start         []string
	}{
		{year: 9999, seconds: 200},
		{year: 1, seconds: 200},
		// The year 2610 is after the stated start by twice the range of a time.Duration.
		{year: 2610, seconds: 200, start: []string{"start", "2026-03-02T06:00:00Z"}},
		{year: 1970, seconds: 200},
		{year: 1970, seconds: 250},
	} {
		recording := fmt.Sprint("/api/v1/locomotives/S/recordings/", i)
		trip := Run("S", time.Date(c.year, 1, 1, 0, 0, 0, 0, time.UTC), c.seconds)
		s.expect(http.StatusOK, "PUT "+recording, startJSON(t, c.start...))
		s.expect(http.StatusOK, "POST "+recording+"/samples?first_row=0", CSV(trip))
		s.expect(http.StatusOK, fmt.Sprintf("POST %s/end?rows=%d", recording, c.seconds), "")
	}
	const undated = 11 // the six files and five streams above
	s.process()
	finding := getJSON[analytics.Queue](s, "/api/v1/findings").Findings[0]
	pages := []string{
		"/", "/?table=trips&format=csv", "/depot", "/findings", "/findings?table=findings&format=csv",
		"/driver?driver=D1",
		"/driver?driver=D1&table=trips&format=csv", "/trips/" + finding.Trip.ID, "/findings/" + finding.ID,
	}
	s.checkNoNonsenseDate(pages...)
	if !finding.Trip.NoUsableDate {
		t.Errorf("the finding is %+v", finding)
	}

	s.ingestExample("L7", "2026-03-02T06")
	s.ingestExample("L8", "2026-03-04T06")
	s.process()
	s.checkNoNonsenseDate(pages...)
	trips := getJSON[analytics.Listing](s, "/api/v1/trips").Trips
	km := 0.0
	for i, trip := range trips {
		wantUndated := i >= 2 // the two dated trips are listed first
		if trip.NoUsableDate != wantUndated || trip.StartTime.IsZero() != wantUndated {
			t.Errorf("trip %d of the list is %+v", i, trip.Identity)
		}
		km += trip.DistanceKM
	}
	type totals struct{ Totals []analytics.Total }
	all := getJSON[totals](s, "/api/v1/totals").Totals[0]
	if all.Trips != undated+2 || all.UndatedTrips != undated || !all.First.Equal(Morning) ||
		!all.Last.Equal(Morning.AddDate(0, 0, 2)) {
		t.Errorf("the total is %+v", all)
	}
	Near(t, "the total distance", all.DistanceKM, km, 0.01)
	for _, query := range []string{"period=year", "to=2026-12-31", "from=1960-01-01", "month=2026-03"} {
		if groups := getJSON[totals](s, "/api/v1/totals?"+query).Totals; len(groups) != 1 || groups[0].Trips != 2 {
			t.Errorf("%s gives %+v", query, groups)
		}
	}

	economics := Must(s.store.Economics(t.Context(), analytics.Scope{}, nil))(t)
	const daysObserved = 3 // 2 to 4 March
	march := getJSON[totals](s, "/api/v1/totals?month=2026-03").Totals[0]
	Within(t, "the yearly saving", economics.YearlySaving, march.Saving.Money*365/daysObserved, 1e-9)
	change := Must(s.store.BeforeAfter(t.Context(), analytics.Scope{}, Morning.AddDate(0, 0, 1)))(t)
	if change.BeforeTrips != 1 {
		t.Errorf("the change is %+v", change)
	}
	h := Must(s.store.Holdings(t.Context()))(t)
	if h.Undated != undated || !h.First.Equal(all.First) || !h.Last.Equal(all.Last) {
		t.Errorf("the holdings are %+v", h)
	}
	choices := Must(s.store.Choices(t.Context(), analytics.Scope{}, analytics.ByTrip))(t)
	Says(t, []string{choices[0].Label}, "2026-03-04 06:00")
	Says(t, []string{choices[2].Label}, "no usable date")
}
