package analytics_test

import (
	"flag"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	"golang.org/x/text/encoding/charmap"

	"github.com/drawbar-rail/drawbar/analytics"
	"github.com/drawbar-rail/drawbar/internal/document"
	. "github.com/drawbar-rail/drawbar/internal/testkit/fixture"
	"github.com/drawbar-rail/drawbar/internal/testkit/rangetest"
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
	if north, south := settings.ThresholdsOf("North"), settings.ThresholdsOf("South"); north.IdlingMin != 15 ||
		north.OverspeedKMH != 8 || south.IdlingMin != 30 {
		t.Errorf("North has %+v, and South %+v", north, south)
	}
	if diff := cmp.Diff(settings, Must(settingsOf(string(Must(document.Format(settings))(t))))(t)); diff != "" {
		t.Errorf("what is shown does not read back: %s", diff)
	}
	for file, says := range map[string]string{
		"\nprices: {per_kw: 1}":    `line 2: unknown key "per_kw"; did you mean "per_kwh"`,
		"prices:\n  per_kwh: 0,14": "a point for decimals", "prices: {per_kwh: NaN}": "must be a number",
		"depot_thresholds: {North: {overspeed_kmh: 1}}": "North: overspeed_kmh is 1", "least_trips: 5.5": "whole",
		"norm: 9":                        "keys with values",
		"least_trips: 5\nleast_trips: 6": "twice", "prices: {currency: UAH}": "per_kwh and per_litre in UAH",
	} {
		_, err := settingsOf(file)
		Refused(t, err, says)
	}
}

var updateRanges = flag.Bool("update-ranges", false, "write the manual's table of the settings' ranges anew")

func TestEverySettingHasARangeInTheManual(t *testing.T) {
	rangetest.InManual(t, "Settings", rangetest.Keys(t, analytics.Settings{}), *updateRanges)
}

func TestASettingOutOfRangeNamesTheSlip(t *testing.T) {
	for file, says := range map[string][]string{
		"\nprices: {co2_kg_per_kwh: 350}":            {"line 2: co2_kg_per_kwh is 350", "in g rather than kg"},
		"investment: {realised_percent: 0.4}":        {"line 1: realised_percent is 0.4", "in shares of 1"},
		"thresholds: {idling_min: 1800}":             {"line 1: idling_min is 1800", "in s rather than min"},
		"line_norms: {North: {l_per_1000_gtkm: -2}}": {"line 1: North: l_per_1000_gtkm is -2"},
	} {
		_, err := settingsOf(file)
		Refused(t, err, says...)
	}
	settings := analytics.DefaultSettings()
	settings.LineNorms["North"] = analytics.Norm{KWh: 9000}
	Refused(t, new(analytics.Store).SaveSettings(t.Context(), settings), "line_norms: North: kwh_per_1000_gtkm is 9000")
}
