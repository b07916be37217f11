package handling_test

import (
	"math"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/drawbar-rail/drawbar/analytics/handling"
	. "github.com/drawbar-rail/drawbar/internal/testkit/fixture"
	"github.com/drawbar-rail/drawbar/replay"
	"github.com/drawbar-rail/drawbar/train"
)

// row holds for some seconds. Fuel is in litres a second.
type row struct{ seconds, kmh, notch, kPa, fuel float64 }

func logged(t *testing.T, rows ...row) *replay.Result {
	r := &replay.Result{Body: Body(t, Freight, Level), Quality: replay.Quality{Interval: 1}, Logbook: replay.Readings{Meter: train.Fuel}}
	b, along, drawn := &r.Logbook, 0.0, 0.0
	for _, held := range rows {
		for range int(held.seconds) {
			b.Time, b.Along, b.Speed = append(b.Time, float64(len(b.Time))), append(b.Along, along), append(b.Speed, held.kmh*train.KMH)
			b.Notch, b.Reduction, b.Drawn = append(b.Notch, held.notch), append(b.Reduction, held.kPa*train.Kilopascal), append(b.Drawn, math.Floor(drawn)*train.DieselEnergy)
			along, drawn = along+held.kmh*train.KMH, drawn+held.fuel
		}
	}
	return r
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
	bare := Must(replay.Replay(Run("L1", Morning, 300), Route(t, Rolling), Train(t, Light), replay.Options{}))(t)
	if diff := cmp.Diff(handling.Assessment{handling.Overspeed: nil}, handling.Assess(bare)); diff != "" {
		t.Error(diff)
	}
	sparse := logged(t, row{9, 0, 8, 0, 0}, row{9, 50, -8, 0, 0})
	sparse.Quality.Interval = 5
	if found := handling.Assess(sparse); len(found) != len(handling.Rules())-2 || found[handling.Pause] != nil || found[handling.NotchJump] != nil {
		t.Errorf("a row every 5 s gives %v", found)
	}
}
