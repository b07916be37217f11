package analytics_test

import (
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/drawbar-rail/drawbar/analytics"
	"github.com/drawbar-rail/drawbar/internal/document"
	. "github.com/drawbar-rail/drawbar/internal/fixture"
)

func TestSettingsFiles(t *testing.T) {
	settings := Must(analytics.ParseSettings([]byte("depot_thresholds: {North: {idling_min: 15}}\nthresholds: {overspeed_kmh: 8}")))(t)
	if north, south := settings.ThresholdsOf("North"), settings.ThresholdsOf("South"); north.IdlingMin != 15 || north.OverspeedKMH != 8 || south.IdlingMin != 30 {
		t.Errorf("North has %+v, and South %+v", north, south)
	}
	if diff := cmp.Diff(settings, Must(analytics.ParseSettings(Must(document.Format(settings))(t)))(t)); diff != "" {
		t.Errorf("what is shown does not read back: %s", diff)
	}
	for file, says := range map[string]string{
		"\nprices: {per_kw: 1}": `line 2: prices has no key "per_kw"`, "prices:\n  per_kwh: 0,14": "a point for decimals", "prices: {per_kwh: NaN}": "plain number",
		"depot_thresholds: {North: {overspeed_kmh: 1}}": "North: overspeed_kmh is 1", "least_trips: 2.5": "whole", "norm: 9": "keys and values",
		"least_trips: 5\nleast_trips: 6": "twice", "prices: {currency: UAH}": "per_kwh and per_litre in UAH",
	} {
		_, err := analytics.ParseSettings([]byte(file))
		Refused(t, err, says)
	}
}
