package optimizer_test

import (
	"testing"

	. "github.com/drawbar-rail/drawbar/internal/testkit/fixture"
	"github.com/drawbar-rail/drawbar/optimizer"
)

func TestHeatingChangesThePlanOnlyWhereItMust(t *testing.T) {
	const (
		limit = 120 // K, for a VL8
		// This is the same train, with motors that never reach their limit.
		neverHot = `{` + freightRules + `,
			vehicles: [{type: vl8, traction: {heating: {limit_k: 900}}}, {type: gondola, count: 50, mass_t: 65}]}`
	)
	// The figures of docs/investigator/validation.md: peaks in kelvin, and the seconds that the fastest run loses.
	for _, published := range []struct{ permille, ignoringHeat, plan, card, timeLost float64 }{
		{permille: 5, ignoringHeat: 71, plan: 71, card: 70, timeLost: 0},
		{permille: 10, ignoringHeat: 150, plan: 120, card: 107, timeLost: 173},
	} {
		route := climb(published.permille, 18)
		body, unlimited := Body(t, vl8, route), Body(t, neverHot, route)
		peakOf := func(run optimizer.Trajectory) float64 { return optimizer.HeatOf(body, run, 0).Peak }
		request := withMargin(t, body, 0, 28000, 0.03)
		plan := Must(optimizer.Plan(body, request))(t)
		ignoringHeat := Must(optimizer.Plan(unlimited, request))(t)
		card := Must(optimizer.PlanCard(body, request, 30))(t)
		timeLost := withMargin(t, body, 0, 28000, 0).Time - withMargin(t, unlimited, 0, 28000, 0).Time

		t.Logf("%g per mille: plan %.1f K, card %.1f K, ignoring heat %.1f K; the fastest run loses %.0f s",
			published.permille, peakOf(plan), card.Heat.Peak, peakOf(ignoringHeat), timeLost)
		if max(peakOf(plan), card.Heat.Peak) > limit {
			t.Error("the motors overheat")
		}
		Near(t, "the peak if heat is ignored", peakOf(ignoringHeat), published.ignoringHeat, 1)
		Near(t, "the plan's peak", peakOf(plan), published.plan, 1)
		Near(t, "the card's peak", card.Heat.Peak, published.card, 1)
		Near(t, "the time that the fastest run loses", timeLost, published.timeLost, 1)
		Near(t, "the plan's time", plan.Time(), request.Time, 0.1)
		Near(t, "the card's time", card.Run.Time(), request.Time, 1)
		if published.ignoringHeat < limit {
			Within(t, "the energy of a plan that stays cool", plan.Energy(body), ignoringHeat.Energy(body), 1e-9)
		}
	}
}

func TestAClimbThatOverheatsTheMotorsIsRefused(t *testing.T) {
	_, err := optimizer.Plan(Body(t, vl8, climb(11, 60)), optimizer.Request{To: 70000, Time: 6000})
	Refused(t, err, "motors")
}
