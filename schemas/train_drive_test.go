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
	want := Train(t, `
line_voltage_v: 2800
deceleration_by_speed: [[0, 0.4], [80, 0.2]]
weather: {wind_m_s: 8}
vehicles: [{type: vl8, adhesion: ptr-dc}, {type: sd40}]`)
	var stored events.Consist
	if err := proto.Unmarshal(Must(proto.Marshal(events.NewConsist(want)))(t), &stored); err != nil {
		t.Fatal(err)
	}
	if diff := cmp.Diff(want, stored.Model()); diff != "" {
		t.Error(diff)
	}
}

func TestLocomotivesMatchTheirPublishedFigures(t *testing.T) {
	const (
		kgf          = 9.81
		kmh          = train.KMH
		hundredTons  = 90.718474             // t, in 100 short tons
		poundsPerTon = 4.448222 / 0.90718474 // N/t
		parallel     = 14                    // the VL8's notch with its motors in parallel, at full field
	)
	vehicle := func(file string) *train.Vehicle { return &Train(t, file).Vehicles[0] }
	check := func(what string, got, want float64) { Within(t, what, got, want, 1e-3) }

	vl8 := vehicle(`vehicles: [{type: vl8}]`).Traction
	if name := vl8.PositionName(parallel); name != "P-FF" {
		t.Fatalf("notch %d is %s", parallel, name)
	}
	check("VL8 force", vl8.Force(parallel, 50*kmh), 19400*kgf)
	check("VL8 current", vl8.MotorCurrent(parallel, 50*kmh), 240)
	check("VL8 start", vl8.Force(parallel, 0), 60700*kgf)
	check("VL8 heating after one time constant", vl8.Heating.After(0, 380, 44*60), 166*(1-1/math.E))
	lowVoltage := vehicle(`{line_voltage_v: 2700, vehicles: [{type: vl8}]}`).Traction
	check("VL8 at 90 % of the voltage", lowVoltage.Force(parallel, 45*kmh), 19400*kgf)

	check("VL80, position 33", vehicle(`vehicles: [{type: vl80}]`).Effort(11, 60*kmh), 29800*kgf)
	sd40 := vehicle(`vehicles: [{type: sd40}]`).Traction
	check("SD40's litres an hour in notch 6", sd40.Fuel[6].Y*3600/train.DieselEnergy, 108.5*3.785)

	check("adhesion", vehicle(`vehicles: [{type: es44dc, adhesion: 0.2}]`).Effort(8, 1), 0.2*189600*9.81)
	byRule := vehicle(`vehicles: [{type: 2te116, adhesion: ptr-diesel}]`)
	check("adhesion by the rule", byRule.Effort(8, 10*kmh), min(680*981, (0.118+5/37.5)*276000*9.81))

	poundsPerTonAt40MPH := func(formula string) float64 {
		wagon := vehicle(`vehicles: [{type: hopper, mass_t: 90.718474, resistance: ` + formula + `}]`)
		return wagon.Resistance.At(40*train.MPH) / hundredTons / poundsPerTon
	}
	check("CN", poundsPerTonAt40MPH("cn"), 1.5+18.0*4/100+0.03*40+4.2*105*1600/1e6)
	check("Davis", poundsPerTonAt40MPH("davis"), 1.3+29.0/25+0.045*40+0.0005*105*1600/100)

	inCalm := vehicle(`vehicles: [{type: gondola}]`)
	inWeather := vehicle(`{weather: {resistance_factor: [[20, 1.2], [80, 1.1]]}, vehicles: [{type: gondola}]}`)
	check("weather", inWeather.Resistance.At(50*kmh), 1.15*inCalm.Resistance.At(50*kmh))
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
