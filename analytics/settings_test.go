package analytics_test

import (
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	"golang.org/x/text/encoding/charmap"

	"github.com/drawbar-rail/drawbar/analytics"
	"github.com/drawbar-rail/drawbar/internal/document"
	. "github.com/drawbar-rail/drawbar/internal/fixture"
)

func settingsOf(file string) (analytics.Settings, error) {
	settings, _, err := analytics.ReadSettings(strings.NewReader(file))
	return settings, err
}

func TestSettingsInACodePageAreReadWithAWarning(t *testing.T) {
	file := Must(charmap.Windows1251.NewEncoder().String("depot_thresholds: {Северное депо: {idling_min: 15}}"))(t)
	settings, warnings, err := analytics.ReadSettings(strings.NewReader(file))
	Check(t, err)
	Near(t, "idling", settings.ThresholdsOf("Северное депо").IdlingMin, 15, 0)
	Says(t, warnings, "1251")
}

func TestSettingsFiles(t *testing.T) {
	settings := Must(settingsOf("depot_thresholds: {North: {idling_min: 15}}\nthresholds: {overspeed_kmh: 8}"))(t)
	if north, south := settings.ThresholdsOf("North"), settings.ThresholdsOf("South"); north.IdlingMin != 15 || north.OverspeedKMH != 8 || south.IdlingMin != 30 {
		t.Errorf("North has %+v, and South %+v", north, south)
	}
	if diff := cmp.Diff(settings, Must(settingsOf(string(Must(document.Format(settings))(t))))(t)); diff != "" {
		t.Errorf("what is shown does not read back: %s", diff)
	}
	for file, says := range map[string]string{
		"\nprices: {per_kw: 1}": `line 2: unknown key "per_kw"; did you mean "per_kwh"`, "prices:\n  per_kwh: 0,14": "a point for decimals", "prices: {per_kwh: NaN}": "must be a number",
		"depot_thresholds: {North: {overspeed_kmh: 1}}": "North: overspeed_kmh is 1", "least_trips: 2.5": "whole", "norm: 9": "keys with values",
		"least_trips: 5\nleast_trips: 6": "twice", "prices: {currency: UAH}": "per_kwh and per_litre in UAH",
	} {
		_, err := settingsOf(file)
		Refused(t, err, says)
	}
}
