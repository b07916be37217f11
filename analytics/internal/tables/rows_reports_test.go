package tables

import (
	"encoding/json"
	"testing"

	"github.com/drawbar-rail/drawbar/analytics/report"
	"github.com/drawbar-rail/drawbar/internal/phrase"
	"github.com/drawbar-rail/drawbar/internal/testkit/fixture"
)

func TestAReportStoredWithoutTypedSentencesShowsItsMetricOnes(t *testing.T) {
	var trip report.Trip
	warning := trip.Analysis.Sentences.Keep(phrase.Format("bridged %s", phrase.KM.Fixed(16.1, 1)))
	trip.Analysis.Warnings = []string{warning}
	for want, encoded := range map[string][]byte{
		"bridged 10.0 mi": fixture.Must(EncodeReport(&trip))(t),
		"bridged 16.1 km": fixture.Must(json.Marshal(trip))(t), // as the first release stored it
	} {
		stored := fixture.Must(DecodeReport(string(encoded)))(t).Analysis
		if got := stored.Sentences.Of(stored.Warnings[0]).In(phrase.US); got != want {
			t.Errorf("got %q, want %q", got, want)
		}
	}
}
