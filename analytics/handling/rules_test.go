package handling_test

import (
	"math"
	"reflect"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/drawbar-rail/drawbar/analytics/handling"
	"github.com/drawbar-rail/drawbar/internal/phrase"
	. "github.com/drawbar-rail/drawbar/internal/testkit/fixture"
	"github.com/drawbar-rail/drawbar/replay"
	"github.com/drawbar-rail/drawbar/train"
)

// row is a part of a log in which nothing changes. kPa is the brake pipe's reduction, and fuel is in litres a second.
type row struct{ seconds, kmh, notch, kPa, fuel float64 }

// logged gives the replay of a diesel freight train's log with a sample a second, and a fuel gauge in whole litres.
func logged(t *testing.T, rows ...row) *replay.Result {
	log := replay.Readings{Meter: train.Fuel}
	var along, litres float64
	for _, held := range rows {
		for range int(held.seconds) {
			log.Time = append(log.Time, float64(len(log.Time)))
			log.Along = append(log.Along, along)
			log.Speed = append(log.Speed, held.kmh*train.KMH)
			log.Notch = append(log.Notch, held.notch)
			log.Reduction = append(log.Reduction, held.kPa*train.Kilopascal)
			log.Drawn = append(log.Drawn, math.Floor(litres)*train.DieselEnergy)
			along += held.kmh * train.KMH
			litres += held.fuel
		}
	}
	return &replay.Result{Body: Body(t, Freight, Level), Quality: replay.Quality{Interval: 1}, Logbook: log}
}

func TestEachRuleIsBrokenAndKept(t *testing.T) {
	for name, c := range map[string]struct {
		rule     handling.Rule
		rows     []row
		breaches []float64
	}{
		"power braking":        {handling.PowerBraking, []row{{5, 50, 8, 50, 0}, {20, 50, 6, 50, 0}, {30, 50, 2, 50, 0}}, []float64{6}},
		"power soon shut off":  {handling.PowerBraking, []row{{9, 50, 8, 50, 0}, {30, 50, 4, 50, 0}}, nil},
		"power to start":       {handling.PowerBraking, []row{{30, 0, 6, 50, 0}, {30, 10, 6, 0, 0}}, nil},
		"short pause":          {handling.Pause, []row{{9, 50, 1, 0, 0}, {3, 50, 0, 0, 0}, {9, 50, -1, 0, 0}}, []float64{4}},
		"brake of no notch":    {handling.Pause, []row{{9, 50, 1, 0, 0}, {9, 50, train.SomeDynamicBrake, 0, 0}}, []float64{1}},
		"pause in doubt":       {handling.Pause, []row{{9, 50, 1, 0, 0}, {9, 50, 0, 0, 0}, {9, 50, -1, 0, 0}}, nil},
		"slow release":         {handling.SlowRelease, []row{{30, 30, 0, 60, 0}, {60, 12, 0, 0, 0}}, []float64{12}},
		"release in time":      {handling.SlowRelease, []row{{30, 50, 0, 60, 0}, {60, 30, 0, 0, 0}}, nil},
		"release and stop":     {handling.SlowRelease, []row{{30, 30, 0, 60, 0}, {10, 5, 0, 0, 0}, {30, 0, 0, 0, 0}}, nil},
		"release to start":     {handling.SlowRelease, []row{{30, 0, 0, 60, 0}, {10, 4, 1, 30, 0}, {60, 8, 1, 0, 0}}, nil},
		"jumps":                {handling.NotchJump, []row{{9, 50, 1, 0, 0}, {9, 50, 3, 0, 0}, {9, 50, 8, 0, 0}, {9, 50, 0, 0, 0}}, []float64{5, 8}},
		"jump in an emergency": {handling.NotchJump, []row{{9, 50, 8, 0, 0}, {2, 50, 0, 0, 0}, {9, 40, 0, 500, 0}}, nil},
		"idling":               {handling.Idling, []row{{9, 9, 0, 0, 0}, {2401, 0, 0, 0, 1.0 / 32}, {9, 9, 0, 0, 0}}, []float64{40}},
		"engines shut down":    {handling.Idling, []row{{600, 0, 0, 0, 1.0 / 32}, {3000, 0, 0, 0, 0}, {9, 9, 0, 0, 1}}, nil},
		"no brake test":        {handling.BrakeTest, []row{{30, 0, 0, 60, 0}, {10, 0, 0, 0, 0}, {1200, 36, 4, 0, 0}, {30, 36, 0, 50, 0}}, []float64{12}},
		"brake test":           {handling.BrakeTest, []row{{10, 0, 0, 0, 0}, {200, 36, 4, 0, 0}, {30, 36, 0, 50, 0}, {2000, 36, 4, 0, 0}}, nil},
	} {
		var breaches []float64
		episodes, assessed := handling.Assess(logged(t, c.rows...))[c.rule]
		for _, e := range episodes {
			if handling.DefaultThresholds().Broken(c.rule, e) {
				breaches = append(breaches, e.Size)
			}
		}
		if diff := cmp.Diff(c.breaches, breaches); diff != "" || !assessed {
			t.Errorf("%s: assessed is %v\n%s", name, assessed, diff)
		}
	}
}

func TestWhatWasNotRecordedIsNotAssessed(t *testing.T) {
	trip := Run("L1", Morning, 300)
	bare := Must(replay.Replay(trip, Route(t, Rolling), Train(t, Light), replay.Options{}))(t)
	if diff := cmp.Diff(handling.Assessment{handling.Overspeed: nil}, handling.Assess(bare)); diff != "" {
		t.Error(diff)
	}
	sparse := logged(t, row{9, 0, 8, 0, 0}, row{9, 50, -8, 0, 0})
	sparse.Quality.Interval = 5
	found := handling.Assess(sparse)
	if len(found) != len(handling.Rules())-2 || found[handling.Pause] != nil || found[handling.NotchJump] != nil {
		t.Errorf("a row every 5 s gives %v", found)
	}
}

// The tables hold a trip's figures by the place of each rule in this list.
func TestTheStoredOrderOfTheRulesIsKept(t *testing.T) {
	stored := []handling.Rule{
		"overspeed", "power-against-brakes", "pause-before-dynamic-brake", "release-at-low-speed",
		"notch-jump", "idling", "running-brake-test",
	}
	if diff := cmp.Diff(stored, handling.Rules()[:len(stored)]); diff != "" {
		t.Error(diff)
	}
}

func TestEachRuleHasAThresholdOfItsOwn(t *testing.T) {
	Check(t, handling.DefaultThresholds().Check())
	var thresholds handling.Thresholds
	fields := reflect.ValueOf(&thresholds).Elem()
	if fields.NumField() != len(handling.Rules()) {
		t.Fatalf("there are %d thresholds for %d rules", fields.NumField(), len(handling.Rules()))
	}
	for i, rule := range handling.Rules() {
		fields.Field(i).SetFloat(float64(i + 1))
		Near(t, string(rule), thresholds.Of(rule), float64(i+1), 0)
	}
}

func TestRulesAreWordedInBothSystemsOfUnits(t *testing.T) {
	for rule, want := range map[handling.Rule][2]string{
		handling.Overspeed:    {"Stay within 5 km/h of the limit: 8 km/h over the limit", "Stay within 3.1 mph of the limit: 5 mph over the limit"},
		handling.SlowRelease:  {"Release the air brake above 16 km/h, or stop: a release at 8 km/h", "Release the air brake above 9.9 mph, or stop: a release at 5 mph"},
		handling.BrakeTest:    {"Try the air brake within 10 km of the start: no application in the first 8 km", "Try the air brake within 6.2 mi of the start: no application in the first 5 mi"},
		handling.PowerBraking: {"Use no more than notch 4 with the air brake on: notch 8 with the brake on"},
		handling.Pause:        {"Wait 10 s in idle between power and dynamic brake: a pause of 8 s at most"},
		handling.NotchJump:    {"Move the controller by no more than 2 notches a second: 8 notches in a second"},
		handling.Idling:       {"Shut the engines down in a stop of over 30 min: 8 min of idling"},
	} {
		if want[1] == "" {
			want[1] = want[0] // the rule's unit is the same in both systems
		}
		thresholds, episode := handling.DefaultThresholds(), handling.Episode{Size: 8}
		metric := thresholds.Asks(rule) + ": " + rule.Describe(episode)
		us := thresholds.AsksSentence(rule).In(phrase.US) + ": " + rule.DescribeSentence(episode).In(phrase.US)
		if diff := cmp.Diff(want, [2]string{metric, us}); diff != "" {
			t.Error(diff)
		}
	}
}
