package optimizer_test

import (
	"slices"
	"testing"

	. "github.com/drawbar-rail/drawbar/internal/testkit/fixture"
	"github.com/drawbar-rail/drawbar/optimizer"
	"github.com/drawbar-rail/drawbar/replay"
	"github.com/drawbar-rail/drawbar/train"
)

// heavy has 7,920 t of wagons, and a limit of 130 tf in draft.
const heavy = `{` + freightRules + `, force_limits: "1520",
	vehicles: [{type: vl10, count: 3}, {type: gondola, count: 90, mass_t: 88}]}`

func TestCorrectionMakesAPlanSafe(t *testing.T) {
	body := Body(t, heavy, Rolling)
	first, safest, err := optimizer.PlanSafely(body, withMargin(t, body, 1500, 19500, 0.1))
	if err != nil {
		t.Fatal(err)
	}
	draftTF := func(trial *optimizer.Trial) float64 {
		return trial.Replay.Totals().Peaks.Draft / train.Tonne / train.Gravity
	}
	extraTime := safest.Replay.Duration - first.Replay.Duration
	t.Logf("%.0f tf before and %.0f after, %+.0f s", draftTF(first), draftTF(safest), extraTime)
	Near(t, "the draft before", draftTF(first), 158, 2)
	Near(t, "the draft after", draftTF(safest), 127, 2)
	Near(t, "the time that it costs", extraTime, 19, 2)
	if len(safest.Breaches) > 0 {
		t.Errorf("%d breaches are left", len(safest.Breaches))
	}
}

// 7,920 t on 18 per mille hang on the first coupler with more than its limit, however they are driven.
func TestABreachThatNoDrivingAvoidsIsReported(t *testing.T) {
	_, safest, err := optimizer.PlanSafely(Body(t, heavy, climb(18, 9)), optimizer.Request{From: 1500, To: 16000})
	onClimb := func(f replay.Finding) bool { return f.Along > 4000 && f.Along < 14000 }
	if err != nil || !slices.ContainsFunc(safest.Breaches, onClimb) {
		t.Errorf("no breach is left on the climb: %v", err)
	}
}
