package optimizer_test

import (
	"fmt"
	"math"
	"testing"

	"github.com/drawbar-rail/drawbar/examples"
	. "github.com/drawbar-rail/drawbar/internal/testkit/fixture"
	"github.com/drawbar-rail/drawbar/optimizer"
	"github.com/drawbar-rail/drawbar/schemas"
	"github.com/drawbar-rail/drawbar/train"
)

func split(t *testing.T, body *train.Body, middle string) ([]optimizer.Stage, []train.State, error) {
	file := `calls: [{at_m: 1500, depart: "0:00"}, {at_m: 9000, dwell_s: 60}, ` + middle + `, {at_m: 28000, dwell_s: 60}, {at_m: 41500, arrive: "0:54"}]`
	timetable := Must(schemas.ParseTimetable([]byte(file), body.Track.Route))(t)
	stages, err := optimizer.SplitTime(body, timetable)
	return stages, optimizer.CallStates(body, timetable.Calls, stages, 0), err
}

func TestTimeSplitEqualisesMarginsAndBeatsAnEvenOne(t *testing.T) {
	body := Body(t, diesel, string(examples.Route))
	stages, calls, err := split(t, body, `{at_m: 15000, pass: true}`)
	if err != nil {
		t.Fatal(err)
	}
	Near(t, "arrival", calls[3].Time, 54*60, 1)
	energy := func(s optimizer.Stage, time float64) float64 {
		return Must(optimizer.Plan(body, optimizer.Request{From: s.Plan[0].Along, To: s.Plan[len(s.Plan)-1].Along, Time: time}))(t).Energy(body)
	}
	var best, even, fastest float64
	for _, s := range stages {
		fastest += s.Fastest
	}
	for _, s := range stages {
		best, even = best+s.Plan.Energy(body), even+energy(s, s.Fastest*52*60/fastest)
		margin := (energy(s, s.Plan.Time()-3) - energy(s, s.Plan.Time()+3)) / 6
		t.Logf("%.0f s at %.1f kW", s.Plan.Time(), margin/1e3)
		Within(t, "marginal energy", margin, stages[0].Marginal, 0.03)
	}
	if t.Logf("%.2f %% below an even margin", 100*(1-best/even)); best >= even {
		t.Error("an even margin is no worse")
	}
}

func TestTimeSplitKeepsWindows(t *testing.T) {
	if testing.Short() {
		t.Skip("slow")
	}
	body := Body(t, diesel, string(examples.Route))
	for middle, want := range map[string]float64{
		`{at_m: 15000, pass: true, earliest: "0:23"}`: 23 * 60, `{at_m: 15000, pass: true, latest: "0:17:30"}`: 17.5 * 60, `{at_m: 15000, earliest: "0:23"}`: 23 * 60,
	} {
		_, calls, err := split(t, body, middle)
		if err != nil {
			t.Fatal(middle, err)
		}
		Near(t, middle, calls[1].Time, want, 1)
		Near(t, "arrival", calls[3].Time, 54*60, 1)
	}
	_, _, err := split(t, body, `{at_m: 15000, pass: true, latest: "0:10"}`)
	Refused(t, err, "cannot keep")
}

// The traction rules' worked example: 46,000 kgf, a locomotive of 184 t at 3.02 kgf/t, wagons at 1.4 and 10 per mille give 3,825 t.
func TestHeaviestTrainOfTheWorkedExample(t *testing.T) {
	consist := fmt.Sprintf(`vehicles: [{type: vl10, resistance: {a_n: %g}}, {type: gondola, count: 10, mass_t: 80, resistance: {a_n: %g}}]`, 3.02*184*9.81, 1.4*80*9.81)
	rules := Must(optimizer.Heaviest(Body(t, consist, climb(10, 5)), optimizer.Request{To: 15000}, 46.7*train.KMH))(t)
	masses := map[string]float64{}
	for _, r := range rules {
		masses[r.Rule] = r.Mass / train.Tonne
	}
	Near(t, "at the design speed", masses["holds the design speed"], 3825, 2)
	Near(t, "from rest", masses["restarts anywhere"], (62600-184*13.02)/11.4, 2)
}

func TestLongRoutesAndShortDescentsAreOnTime(t *testing.T) {
	long := &train.Route{End: 1500 * train.Kilometre, SpeedLimits: []train.SpeedLimit{{Speed: 90 * train.KMH}}}
	for x := 0.0; x < long.End; x += 1700 {
		long.Gradients = append(long.Gradients, train.Gradient{From: x, Slope: 0.008 * math.Sin(x)})
	}
	for _, consist := range []string{Freight, Unit} {
		if body := train.NewBody(Train(t, consist), train.NewTrack(long, train.Rising)); !testing.Short() {
			request := withMargin(t, body, 0, long.End, 0.1)
			Near(t, "1,500 km", Must(optimizer.Plan(body, request))(t).Time(), request.Time, 1)
		}
		for _, permille := range []int{3, 10, 25} {
			body := Body(t, consist, fmt.Sprintf(`{end_m: 2000, speed_limits: [{from_m: 0, kmh: 60}], gradients: [{from_m: 0, permille: -%d}]}`, permille))
			request := withMargin(t, body, 0, 2000, 0.5)
			Near(t, "a descent", Must(optimizer.Plan(body, request))(t).Time(), request.Time, 1)
			Near(t, "its card", Must(optimizer.PlanCard(body, request, 20))(t).Run.Time(), request.Time, 5)
		}
	}
}

// With a = 0.6 − 0.01·v, a stop from 30 m/s takes ∫dv/a = 100·ln 2 s, over 100·(60·ln 2 − 30) m.
func TestBrakingMayDependOnSpeed(t *testing.T) {
	body := Body(t, "max_speed_kmh: 108\ndeceleration_by_speed: [[0, 0.6], [108, 0.3]]"+Unit, Level)
	plan := Must(optimizer.Plan(body, optimizer.Request{To: 2000, EntrySpeed: 30}))(t)
	Within(t, "time", plan.Time(), 100*math.Ln2+(2000-100*(60*math.Ln2-30))/30, 0.005)
	Near(t, "a slower run", Must(optimizer.Plan(body, optimizer.Request{To: 9000, Time: 500}))(t).Time(), 500, 1)
}

func TestDynamicBrakeFadesAndResistanceIsContinuousNearRest(t *testing.T) {
	for name, stock := range train.Library() {
		v := stock.Loaded(stock.Mass)
		Within(t, name+": resistance", v.Resistance.At(1e-3), v.Resistance.At(0), 1e-3)
	}
	faded := Train(t, `vehicles: [{type: es44dc, dynamic_brake: {fade_kmh: 14.4}}]`)
	for speed, kN := range map[float64]float64{0: 0, 1: 83, 4: 332, 10: 332} {
		Near(t, "a faded brake", -faded.Effort(-8, speed)/train.Kilonewton, kN, 1e-6)
	}
	body := Body(t, `vehicles: [{type: vl10-positions}]`, Level)
	if work := body.Work(train.State{Speed: 3}, train.State{Time: 10, Along: 15}); work.DynamicBrake != 0 || work.FrictionBrake <= 0 {
		t.Errorf("the last of a stop is %+v", work)
	}
}
