package web_test

import (
	"net/http"
	"testing"

	"google.golang.org/protobuf/proto"

	"github.com/drawbar-rail/drawbar/ingest"
	. "github.com/drawbar-rail/drawbar/internal/testkit/fixture"
	"github.com/drawbar-rail/drawbar/schemas/events"
)

func TestABatchThatChangesTheSettingsOrErasesAPersonIsRefusedWhole(t *testing.T) {
	s := serve(t, newLog(t), nil)
	bodyOf := func(batch ...*events.Event) string {
		return string(Must(proto.Marshal(&events.Batch{Events: batch}))(t))
	}
	ofTrip := ingest.Named("L1", "monday").Ended(300)
	for _, ofRailway := range []*events.Event{
		{Id: "settings/1", Fact: &events.Event_SettingsChanged{SettingsChanged: &events.SettingsChanged{}}},
		{Id: "erased/1", Fact: &events.Event_PersonErased{PersonErased: &events.PersonErased{PersonId: "D1"}}},
	} {
		s.expect(http.StatusBadRequest, "POST /api/v1/events", bodyOf(ofTrip, ofRailway),
			"change the settings or erase a person")
	}
	if count := len(s.records()); count != 0 {
		t.Errorf("the refused batches added %d events", count)
	}
	s.expect(http.StatusOK, "POST /api/v1/events", bodyOf(ofTrip), `"appended":1`)
}
