package replay_test

// The solver's time step is short enough: a shorter one hardly moves the peak forces.
// The tolerances are the figures that docs/investigator/validation.md publishes, with a small margin.

import (
	"fmt"
	"math"
	"testing"

	"pgregory.net/rapid"

	. "github.com/drawbar-rail/drawbar/internal/testkit/fixture"
	"github.com/drawbar-rail/drawbar/replay"
)

func TestHalvingTheStepMovesNoPeak(t *testing.T) {
	if testing.Short() {
		t.Skip("it takes a few seconds")
	}
	const tolerance = 0.002
	replaying := func(folder, log string) func(replay.Options) *replay.Result {
		return func(o replay.Options) *replay.Result { return replayReference(t, folder, "train", log, o) }
	}
	for name, run := range map[string]func(replay.Options) *replay.Result{
		"rough":     replaying("run-in", "rough"),
		"gentle":    replaying("run-in", "gentle"),
		"long haul": replaying("long-haul", "log"),
		"train 1":   func(o replay.Options) *replay.Result { return simulateBenchmark(t, "train1", o) },
		"train 2":   func(o replay.Options) *replay.Result { return simulateBenchmark(t, "train2", o) },
		"train 3":   func(o replay.Options) *replay.Result { return simulateBenchmark(t, "train3", o) },
	} {
		whole := run(replay.Options{})
		halved := run(replay.Options{LongestStep: whole.Quality.Step / 2})
		want, got := whole.Totals().Peaks, halved.Totals().Peaks
		t.Logf("%s: %+.2f %%, %+.2f %%", name, 100*(got.Draft/want.Draft-1), 100*(got.Buff/want.Buff-1))
		Within(t, name+" step", halved.Quality.Step, whole.Quality.Step/2, 1e-9)
		Within(t, name+" draft", got.Draft, want.Draft, tolerance)
		Within(t, name+" buff", got.Buff, want.Buff, tolerance)
	}
}

func TestEmptiesWithLargeSlackConverge(t *testing.T) {
	const (
		tolerance = 0.005
		empties   = "{type: hopper, count: 40}"
		loads     = "{type: hopper, count: 40, mass_t: 100}"
	)
	for name, c := range map[string]struct {
		wagons string
		move   move
	}{
		"empties, dynamic brake": {"{type: hopper, count: 80}", notch(5, -8)},
		"empties, emergency":     {"{type: hopper, count: 80}", move{5, replay.Handles{Emergency: true}}},
		"empties ahead of loads": {empties + ", " + loads, notch(5, -8)},
		"empties behind loads":   {loads + ", " + empties, fullService(5)},
	} {
		file := "coupler: {slack_mm: 100}\nvehicles: [{type: es44dc, count: 2}, " + c.wagons + "]"
		run := func(step float64) *replay.Result {
			options := replay.Options{StartSpeed: 15, LongestStep: step}
			return simulateWith(t, file, Level, 45, moves(notch(0, 6), c.move), options)
		}
		whole := run(0)
		step, buff := whole.Quality.Step, whole.Totals().Peaks.Buff
		halved, quartered := run(step/2).Totals().Peaks.Buff, run(step/4).Totals().Peaks.Buff
		t.Logf("%s: %.0f kN at %.1f ms; %+.2f %% at half of that, %+.2f %% at a quarter",
			name, buff/1e3, step*1e3, 100*(halved/buff-1), 100*(quartered/buff-1))
		Within(t, name, halved, buff, tolerance)
		Within(t, name, quartered, buff, tolerance)
	}
}

func TestTheStepIsShortEnoughForAnyTrain(t *testing.T) {
	const tolerance = 0.0055
	worst := 0.0
	rapid.Check(t, func(rt *rapid.T) {
		slack := rapid.IntRange(10, 80).Draw(rt, "slack")
		file := fmt.Sprintf("coupler: {slack_mm: %d}\nvehicles: [{type: es44dc, count: 2}", slack)
		for range rapid.IntRange(1, 3).Draw(rt, "blocks") {
			wagons, tonnes := rapid.IntRange(10, 40).Draw(rt, "wagons"), rapid.IntRange(22, 130).Draw(rt, "mass")
			file += fmt.Sprintf(", {type: hopper, count: %d, mass_t: %d}", wagons, tonnes)
		}
		file += "]"
		driver := moves(notch(0, 7), notch(5, float64(rapid.IntRange(-8, -3).Draw(rt, "brake"))))
		options := replay.Options{StartSpeed: 15}
		whole := simulateWith(t, file, Level, 35, driver, options)
		options.LongestStep = whole.Quality.Step / 2
		want, got := whole.Totals().Peaks, simulateWith(t, file, Level, 35, driver, options).Totals().Peaks
		Within(rt, "draft", got.Draft, want.Draft, tolerance)
		Within(rt, "buff", got.Buff, want.Buff, tolerance)
		worst = max(worst, math.Abs(got.Buff/want.Buff-1), math.Abs(got.Draft/want.Draft-1))
	})
	t.Logf("halving the step moves a peak by %.2f %% at most", 100*worst)
}
