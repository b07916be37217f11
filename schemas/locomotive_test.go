package schemas_test

import (
	"math"
	"testing"

	"github.com/google/go-cmp/cmp"
	"google.golang.org/protobuf/proto"

	. "github.com/drawbar-rail/drawbar/internal/testkit/fixture"
	"github.com/drawbar-rail/drawbar/schemas"
	"github.com/drawbar-rail/drawbar/schemas/events"
	"github.com/drawbar-rail/drawbar/train"
)

func TestLocomotivesSurviveTheEvent(t *testing.T) {
	want := Train(t, `{line_voltage_v: 2800, deceleration_by_speed: [[0, 0.4], [80, 0.2]], weather: {wind_m_s: 8}, vehicles: [{type: vl8, adhesion: ptr-dc}, {type: sd40}]}`)
	var stored events.Consist
	if err := proto.Unmarshal(Must(proto.Marshal(events.NewConsist(want)))(t), &stored); err != nil {
		t.Fatal(err)
	}
	if diff := cmp.Diff(want, stored.Model()); diff != "" {
		t.Error(diff)
	}
}

func TestLocomotivesMatchTheirPublishedFigures(t *testing.T) {
	const kgf, kmh, poundsPerTon = 9.81, train.KMH, 4.448222 / 0.90718474
	vehicle := func(file string) *train.Vehicle { return &Train(t, file).Vehicles[0] }
	vl8, low := vehicle(`vehicles: [{type: vl8}]`).Traction, vehicle(`{line_voltage_v: 2700, vehicles: [{type: vl8}]}`).Traction
	const parallel = 14
	if name := vl8.PositionName(parallel); name != "P-FF" {
		t.Fatalf("notch %d is %s", parallel, name)
	}
	wagon := func(formula string) float64 {
		return vehicle(`vehicles: [{type: hopper, mass_t: 90.718474, resistance: `+formula+`}]`).Resistance.At(40*train.MPH) / 90.718474 / poundsPerTon
	}
	own := vehicle(`{weather: {resistance_factor: [[20, 1.2], [80, 1.1]]}, vehicles: [{type: gondola}]}`).Resistance
	for what, pair := range map[string][2]float64{
		"VL8 force": {vl8.Force(parallel, 50*kmh), 19400 * kgf}, "VL8 current": {vl8.MotorCurrent(parallel, 50*kmh), 240},
		"VL8 start": {vl8.Force(parallel, 0), 60700 * kgf}, "at 90 % of the voltage": {low.Force(parallel, 45*kmh), 19400 * kgf},
		"VL80, position 33":    {vehicle(`vehicles: [{type: vl80}]`).Effort(11, 60*kmh), 29800 * kgf},
		"one time constant":    {vl8.Heating.After(0, 380, 44*60), 166 * (1 - 1/math.E)},
		"SD40 in notch 6":      {vehicle(`vehicles: [{type: sd40}]`).Traction.Fuel[6].Y * 3600 / train.DieselEnergy, 108.5 * 3.785},
		"adhesion":             {vehicle(`vehicles: [{type: es44dc, adhesion: 0.2}]`).Effort(8, 1), 0.2 * 189600 * 9.81},
		"adhesion by the rule": {vehicle(`vehicles: [{type: 2te116, adhesion: ptr-diesel}]`).Effort(8, 10*kmh), min(680*981, (0.118+5/37.5)*276000*9.81)},
		"CN":                   {wagon("cn"), 1.5 + 18.0*4/100 + 0.03*40 + 4.2*105*1600/1e6}, "Davis": {wagon("davis"), 1.3 + 29.0/25 + 0.045*40 + 0.0005*105*1600/100},
		"weather": {own.At(50 * kmh), 1.15 * vehicle(`vehicles: [{type: gondola}]`).Resistance.At(50*kmh)},
	} {
		Within(t, what, pair[0], pair[1], 1e-3)
	}
}

func TestNoLocomotiveKeyIsSilentlyIgnored(t *testing.T) {
	for file, says := range map[string]string{
		`{line_voltage_v: 3000, vehicles: [{type: sd40}]}`:                                 "no electric locomotive",
		`{line_voltage_v: 3000, vehicles: [{type: vl80}]}`:                                 "built for 25000 V",
		`{line_voltage_v: 15000, vehicles: [{type: traxx}]}`:                               "voltage_v",
		`vehicles: [{type: gondola, adhesion: 0.3}]`:                                       "no traction",
		`vehicles: [{type: traxx, traction: {heating: {limit_k: 100}}}]`:                   "motor_current_a",
		`vehicles: [{type: es44dc, traction: {fuel_l_per_h: [10, 20]}}]`:                   "9 rates",
		`vehicles: [{type: es44dc, traction: {fuel_curve: [[0, 1], [3000, 7]]}}]`:          "no diesel has",
		`vehicles: [{type: es44dc, traction: {efficiency: 0.3, fuel_curve: [[0, 1]]}}]`:    "only one of",
		`vehicles: [{type: traxx, traction: {positions: [a, b]}}]`:                         "8 notches",
		`{weather: {wind_m_s: 3, resistance_factor: [[0, 1]]}, vehicles: [{type: traxx}]}`: "or else",
	} {
		_, err := schemas.ParseTrain([]byte(file))
		Refused(t, err, says)
	}
}

func TestTimetables(t *testing.T) {
	route := Route(t, Level)
	night := Must(schemas.ParseTimetable([]byte(`calls: [{at_m: 9000, depart: "23:50"}, {at_m: 5000, arrive: "23:59", depart: "00:02"}, {at_m: 0, arrive: 00:10:30}]`), route))(t)
	Near(t, "dwell over midnight", night.Calls[1].Dwell, 180, 0)
	Near(t, "arrival", night.Calls[2].Arrival, 1230, 0)
	for middle, says := range map[string]string{
		`{station: Nowhere}`: "no station", `{at_m: 9500}`: "order of travel", `{at_m: 10, arrive: noon}`: "not a time",
		`{at_m: 10, pass: true, dwell_s: 5}`: "passed", `{at_m: 10, earliest: "8:09", latest: "8:05"}`: "window", `{at_m: 10, arrive: "9:30"}`: "no later",
	} {
		_, err := schemas.ParseTimetable([]byte(`calls: [{at_m: 0, depart: "8:00"}, `+middle+`, {at_m: 9000, arrive: "9:00"}]`), route)
		Refused(t, err, says)
	}
}
