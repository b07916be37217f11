package api

import (
	"net/url"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"

	"github.com/drawbar-rail/drawbar/ingest/intake"
	"github.com/drawbar-rail/drawbar/ingest/triplog"
	. "github.com/drawbar-rail/drawbar/internal/testkit/fixture"
	"github.com/drawbar-rail/drawbar/train"
)

// formWith is a form with one log, and with the fields of a query string.
func formWith(t *testing.T, query string) uploadForm {
	return uploadForm{
		files: map[string][]intake.Source{"log": {{Name: "a.csv"}}}, fields: Must(url.ParseQuery(query))(t),
	}
}

func TestEveryFieldOfAnUploadReachesTheRequest(t *testing.T) {
	got := Must(formWith(t, "driver=D1&driver=D2&depot=Alder&column=time=T&column=speed_mph=V&timezone=%2B05:30"+
		"&date-order=dmy&encoding=cp1251&split-after=2h&start=2025-02-19T08:00&start-at=Birch&start-m=0"+
		"&direction=Falling&trip=2&locomotives=2xvl10&mass-t=3200.5&wagons=40.0&axles=176"+
		"&route-column=from_km=A&train-column=mass_t=B").request())(t)
	got.Reading.Zone = nil // the start shows that the zone was read
	want := intake.Request{
		Logs: []intake.Source{{Name: "a.csv"}}, Driver: "D2", Depot: "Alder",
		Options: intake.Options{
			Reading: triplog.Options{
				Columns:   map[string]string{"time": "T", "speed_mph": "V"},
				DateOrder: "dmy", Encoding: "cp1251", SplitAfter: 2 * time.Hour,
			},
			Start: time.Date(2025, time.February, 19, 2, 30, 0, 0, time.UTC), TripNumber: 2,
			StartAt: "Birch", StartPosition: new(0.0), Direction: train.Falling,
			Locomotives: "2xvl10", MassT: new(3200.5), Wagons: new(40), Axles: new(176),
			RouteColumns: map[string]string{"from_km": "A"}, TrainColumns: map[string]string{"mass_t": "B"},
		},
	}
	if diff := cmp.Diff(want, got); diff != "" {
		t.Error(diff)
	}
}

func TestABadFieldOfAnUploadIsNamed(t *testing.T) {
	for query, says := range map[string]string{
		"mapping=mine":    `there is no field "mapping"`,
		"timezone=Mars":   `the field timezone: "Mars" is neither`,
		"start=tomorrow":  "the field start: ",
		"split-after=-1h": "the field split-after: give a length of time",
		"column=speed":    "the field column: write it as NAME=HEADING",
		"mass-t=heavy":    `the field mass-t: "heavy" is not a number`,
		"wagons=NaN":      "the field wagons: ",
		"direction=north": "the field direction: give rising or falling",
		"trip=last":       "the field trip: ",
	} {
		_, err := formWith(t, query).request()
		Refused(t, err, says)
	}
}
