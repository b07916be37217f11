package optimizer_test

import (
	"slices"
	"testing"

	"github.com/drawbar-rail/drawbar/examples"
	. "github.com/drawbar-rail/drawbar/internal/testkit/fixture"
	"github.com/drawbar-rail/drawbar/optimizer"
	"github.com/drawbar-rail/drawbar/schemas"
	"github.com/drawbar-rail/drawbar/train"
)

// The journey of splitWith: 54 minutes, of which two are spent at stops.
const (
	journeyTime = 54 * 60
	runningTime = 52 * 60
)

// splitWith splits a timetable that has a given call between its two stops. It also gives the arrival at each call.
func splitWith(t *testing.T, body *train.Body, call string) ([]optimizer.Stage, []train.State, error) {
	file := `calls: [{at_m: 1500, depart: "0:00"}, {at_m: 9000, dwell_s: 60}, ` + call +
		`, {at_m: 28000, dwell_s: 60}, {at_m: 41500, arrive: "0:54"}]`
	timetable := Must(schemas.ParseTimetable([]byte(file), body.Track.Route))(t)
	stages, err := optimizer.SplitTime(body, timetable)
	return stages, optimizer.CallStates(body, timetable.Calls, stages, 0), err
}

func TestTimeSplitEqualisesMarginalEnergiesAndBeatsAnEvenMargin(t *testing.T) {
	body := Body(t, diesel, string(examples.Route))
	stages, arrivals, err := splitWith(t, body, `{at_m: 15000, pass: true}`)
	if err != nil {
		t.Fatal(err)
	}
	Near(t, "arrival", arrivals[3].Time, journeyTime, 1)
	energyIn := func(stage optimizer.Stage, time float64) float64 {
		request := optimizer.Request{From: stage.Plan[0].Along, To: stage.Plan[len(stage.Plan)-1].Along, Time: time}
		return Must(optimizer.Plan(body, request))(t).Energy(body)
	}
	var best, even, fastest float64
	for _, stage := range stages {
		fastest += stage.Fastest
	}
	var marginals []float64
	for _, stage := range stages {
		best += stage.Plan.Energy(body)
		even += energyIn(stage, stage.Fastest*runningTime/fastest)
		time := stage.Plan.Time()
		marginal := (energyIn(stage, time-3) - energyIn(stage, time+3)) / 6
		marginals = append(marginals, marginal)
		t.Logf("%.0f s at %.1f kW", time, marginal/1e3)
		Within(t, "the marginal energy, against that reported", marginal, stages[0].Marginal, 0.01)
	}
	Within(t, "the highest marginal energy, against the lowest", slices.Max(marginals), slices.Min(marginals), 0.004)
	savedPercent := 100 * (1 - best/even)
	t.Logf("%.2f %% below an even margin", savedPercent)
	Near(t, "per cent below an even margin", savedPercent, 2.8, 0.1)
}

func TestTimeSplitKeepsWindows(t *testing.T) {
	if testing.Short() {
		t.Skip("slow")
	}
	body := Body(t, diesel, string(examples.Route))
	for call, want := range map[string]float64{
		`{at_m: 15000, pass: true, earliest: "0:23"}`:  23 * 60,
		`{at_m: 15000, pass: true, latest: "0:17:30"}`: 17.5 * 60,
		`{at_m: 15000, earliest: "0:23"}`:              23 * 60,
	} {
		_, arrivals, err := splitWith(t, body, call)
		if err != nil {
			t.Fatal(call, err)
		}
		Near(t, call, arrivals[1].Time, want, 1)
		Near(t, "arrival", arrivals[3].Time, journeyTime, 1)
	}
	_, _, err := splitWith(t, body, `{at_m: 15000, pass: true, latest: "0:10"}`)
	Refused(t, err, "cannot keep")
}
