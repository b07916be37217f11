package pages

import (
	"testing"

	. "github.com/drawbar-rail/drawbar/internal/testkit/fixture"
)

func TestSentencesInUSUnits(t *testing.T) {
	for sentence, want := range map[string]string{
		"Coast from km 16.1, at about 80 km/h, to km 160.93.":        "Coast from mile 10, at about 49.7 mph, to mile 100.00.",
		"1,779 kN (890 to 2,891) at coupler 12, in a curve of 305 m": "400 kips (200 to 650) at coupler 12, in a curve of 1,001 ft",
		"Seen 3 times in 20 min; 907 t drew 1,200 kWh":               "Seen 3 times in 20 min; 1,000 tons drew 1,200 kWh",
	} {
		if got := customary.say(sentence); got != want || metric.say(sentence) != sentence {
			t.Errorf("%q became %q", sentence, got)
		}
	}
	Near(t, "a kWh per tonne-km, per ton-mile", customary.value(specificElectric, 1), 1.459972, 1e-6)
}
