package schemas_test

import (
	"errors"
	"fmt"
	"math"
	"reflect"
	"strings"
	"testing"

	. "github.com/drawbar-rail/drawbar/internal/testkit/fixture"
	"github.com/drawbar-rail/drawbar/schemas"
	"github.com/drawbar-rail/drawbar/schemas/events"
	"github.com/drawbar-rail/drawbar/train"
)

// oneVehicleFile returns the file of a train of one vehicle, whose type has the given keys.
func oneVehicleFile(keys string) string {
	return "vehicles: [{type: one}]\ntypes:\n  one: {" + keys + "}"
}

func TestTheTrainsOfAnyRailwayPass(t *testing.T) {
	for name, file := range map[string]string{
		"50,000 t of ore":  "vehicles: [{type: sd70ace, count: 6}, {type: hopper, count: 330, mass_t: 150, length_m: 10.5}]",
		"the record train": "vehicles: [{type: sd70ace, count: 8}, {type: hopper, count: 682, mass_t: 144, length_m: 10.5}]",
		"the same as one vehicle": oneVehicleFile(
			"mass_t: 99734, length_m: 7353, traction: {max_force_kn: 6400, max_power_kw: 33000}"),
		"the same as a point": oneVehicleFile(
			"mass_t: 99734, length_m: 0, axles: 4, traction: {max_force_kn: 6400, max_power_kw: 33000}"),
		"a whole train in a locomotive's length": "vehicles: [{type: vl10, mass_t: 20000}]",
		"all the wagons as one":                  "vehicles: [{type: vl10}, {type: gondola, mass_t: 6000}]",
		"rakes with the axles of one wagon":      "vehicles: [{type: vl10}, {type: gondola, count: 5, mass_t: 1000, length_m: 150}]",
		"wagons as points":                       "vehicles: [{type: vl10}, {type: gondola, count: 5, mass_t: 1000, length_m: 0}]",
		"torpedo cars":                           "vehicles: [{type: sd40}, {type: tank, count: 2, mass_t: 960, length_m: 36, axles: 16}]",
		"a tram": "max_deceleration_m_s2: 3\n" + oneVehicleFile(
			`mass_t: 38, length_m: 30, axles: 6, auxiliary_kw: 50, brake: {max_force_kn: 120},
			traction: {max_force_kn: 60, max_power_kw: 480, voltage_v: 600},
			coupler: {slack_mm: 0, loading: [[0, 0], [50, 150]], unloading: [[0, 0], [50, 60]]}`),
		"a draisine": oneVehicleFile(
			"mass_t: 0.25, length_m: 2, axles: 2, traction: {max_force_kn: 0.5, max_power_kw: 4, efficiency: 0.2}"),
		"a rack railcar": oneVehicleFile(
			`mass_t: 12, length_m: 11, axles: 2, rotating_mass_factor: 2.2, brake: {max_force_kn: 150},
			traction: {max_force_kn: 80, max_power_kw: 155}`),
		"a steam engine": oneVehicleFile(
			"mass_t: 140, length_m: 23, traction: {max_force_kn: 200, max_power_kw: 1200, efficiency: 0.05}"),
		"a high-speed train": "max_speed_kmh: 400\n" + oneVehicleFile(
			`mass_t: 268, length_m: 106, traction: {max_force_kn: 330, max_power_kw: 19600},
			resistance: {a_n: 2500, b_n_s_per_m: 110, c_n_s2_per_m2: 6}`),
		"a spring given at 1 mm": "coupler: {loading: [[0, 0], [1, 20]], unloading: [[0, 0], [1, 20]]}\n" + Freight,
	} {
		if _, err := schemas.ParseTrain([]byte(strings.ReplaceAll(file, "\t", "    "))); err != nil {
			t.Errorf("%s: %v", name, err)
		}
	}
	for name := range train.Library() {
		for gear := range train.Gears() {
			Train(t, fmt.Sprintf("{coupler: %s, vehicles: [{type: %s, count: 2}]}", gear, name))
		}
	}
	for brake := range train.AirBrakes() {
		for limits := range train.ForceLimitSets() {
			Train(t, fmt.Sprintf("air_brake: %s\nforce_limits: %s\n%s", brake, limits, Freight))
		}
	}
	Route(t, `{end_m: 4600, speed_limits: [{from_m: 0, kmh: 9}], gradients: [{from_m: 0, permille: 350}, {from_m: 900, permille: 480}],
curves: [{from_m: 10, to_m: 25, radius_m: -10.5}]}`)
}

func TestAWrongUnitIsNamedWithItsLine(t *testing.T) {
	const coal = "vehicles:\n  - {type: vl10, count: 2}\n  - {type: gondola, count: 68, mass_t: 88}\n"
	change := func(from, to string) string { return strings.Replace(coal, from, to, 1) }
	lead := func(keys string) string { return change("count: 2", "count: 2, "+keys) }
	gear := func(end string) string {
		return coal + "coupler:\n  loading: [[0, 0], [" + end + "]]\n  unloading: [[0, 0], [83, 0]]"
	}
	const tram = "length_m: 30, resistance: {a_n: 800}, "
	// Each row has a train file, the place that its error must name, and the wrong unit that the error must suggest.
	for _, c := range []struct{ file, where, hint string }{
		{change("88", "88000"), "line 3: vehicle 3 (gondola): mass_t is 88000", "mass_t in kg or lb rather than t"},
		{change("count: 68, mass_t: 88", "mass_t: 21000"), "line 3: vehicle 3 (gondola): mass_t", "in kg"},
		{change("88", "88000, length_m: 0"), "line 2: the vehicles weigh", "mass_t in kg"},
		{change("88", "88, length_m: 0.014"), "line 3: vehicle 3", "length_m in km rather than m"},
		{change("88", "88, length_m: 13900"), "line 3: length_m is 13900", "in mm rather than m"},
		{oneVehicleFile("mass_t: 400000, length_m: 0"), "line 3: one: mass_t", "in kg"},
		{oneVehicleFile(tram + "mass_t: 38000, traction: {max_force_kn: 60, max_power_kw: 480}"),
			"line 1: the traction gives", "mass_t in kg"},
		{oneVehicleFile(tram + "mass_t: 38, traction: {max_force_kn: 45000, max_power_kw: 480}"),
			"line 3: vehicle 1 (one): traction: max_force_kn", "in N"},
		{lead("traction: {max_force_kn: 600000, max_power_kw: 4600}"),
			"line 2: max_force_kn", "in N or kgf rather than kN"},
		{lead("traction: {max_force_kn: 600, max_power_kw: 4600000}"), "line 2: max_power_kw", "in W rather than kW"},
		{lead("traction: {max_force_kn: 600, max_power_kw: 4.6}"),
			"line 2: vehicle 1 (vl10): traction: max_power_kw", "in MW rather than kW"},
		{lead("traction: {notches: [[[0, 40000], [50, 30000]]]}"),
			"line 2: vehicle 1 (vl10): traction: notches", "in N"},
		{lead("traction: {notches: [[[0, 600000]]]}"), "line 2: notches is 600000", "in N"},
		{lead("traction: {efficiency: 85}"), "line 2: efficiency", "in per cent rather than a share"},
		{lead("traction: {voltage_v: 25}"), "line 2: voltage_v", "in kV rather than V"},
		{lead("adhesion: 30"), "row 1: adhesion: coefficient", "in per cent"},
		{lead("adhesion: {coefficient: 0.3, driven_mass_t: 120000}"), "row 1: adhesion: driven_mass_t", "in kg"},
		{lead("auxiliary_kw: 60000"), "line 2: vehicle 1 (vl10): auxiliary_kw", "in W rather than kW"},
		{lead("brake: {max_force_kn: 150000}"), "line 2: vehicle 1 (vl10): brake: max_force_kn", "in N"},
		{lead("rotating_mass_factor: 0.06"), "line 2: rotating_mass_factor", "is it the share to add"},
		{lead("remote_delay_s: 3000"), "line 2: remote_delay_s", "in ms rather than s"},
		{gear("0.083, 2000"), "line 5: vehicle 1 (vl10): coupler: loading", "the stroke in m rather than mm"},
		{gear("83, 2000000"), "line 5: loading", "in N"},
		{gear("83, 2"), "line 5: vehicle 1 (vl10): coupler: loading", "the force in MN"},
		{coal + "coupler: {slack_mm: 0.025}", "line 4: slack_mm", "in m rather than mm"},
		{coal + "coupler: {locked_kn_per_mm: 7e8}", "line 4: locked_kn_per_mm", "in N/m rather than kN/mm"},
		{coal + "air_brake: {charge_kpa: 5}", "line 4: charge_kpa", "in bar rather than kPa"},
		{coal + "weather: {temperature_c: 263}", "line 4: temperature_c", "in K rather than °C"},

		// No usual wrong unit would explain these, so none is named.
		{lead("traction: {efficiency: 1e-9}"), "line 2: efficiency is 1e-09; it must be from 0.02 to 1", ""},
		{lead("traction: {efficiency: 850}"), "line 2: efficiency", ""},
		{lead("resistance: {c_n_s2_per_m2: 90000}"), "line 2: vehicle 1 (vl10): resistance", ""},
		{change("88", "880"), "line 3: vehicle 3 (gondola): mass_t is 880, but 4 axles", ""},
		{change("88", "88e12"), "line 3: mass_t", ""},
		{gear("0.000001, 2000"), "line 5: vehicle 1 (vl10): coupler: loading", ""},
	} {
		_, err := schemas.ParseTrain([]byte(c.file))
		Refused(t, err, c.where, c.hint)
		if err != nil && c.hint == "" && strings.Contains(err.Error(), "?") {
			t.Errorf("%q suggests a unit", err)
		}
	}
	// Each row replaces one text by another in a route file, and goes on as the rows above do.
	for _, c := range []struct{ from, to, where, hint string }{
		{"end_m: 48500", "end_m: 48.5", "line 3: end_m makes the route 48.5 m long", "in km rather than m"},
		{"end_m: 48500", "end_m: 48500000", "line 3: end_m", "in mm rather than m"},
		{"radius_m: -650", "radius_m: -0.65", "line 6: radius_m", "in km rather than m"},
		{"permille: -6.5", "permille: -800", "line 4: permille", "1 in N"},
		{"50.5, 4.2", "5600000, 4.2", "line 11: line is 5600000", "from -90 to 90"},
	} {
		_, err := schemas.ParseRoute([]byte(strings.Replace(everyRouteKey, c.from, c.to, 1)))
		Refused(t, err, c.where, c.hint)
	}
}

// eachFloat visits every float64 that a value holds, with the names of the fields that lead to it.
func eachFloat(value reflect.Value, field string, visit func(field string, number reflect.Value)) {
	value = reflect.Indirect(value)
	switch value.Kind() {
	case reflect.Float64:
		visit(field, value)
	case reflect.Slice:
		for i := range min(value.Len(), 6) { // the first few elements, to keep the test quick
			eachFloat(value.Index(i), field, visit)
		}
	case reflect.Struct:
		for f, item := range value.Fields() {
			if f.IsExported() {
				eachFloat(item, field+"."+f.Name, visit)
			}
		}
	default:
	}
}

// A stored route or train comes through no file, so the model's own validation must hold every number.
func TestEveryNumberOfAStoredRouteOrTrainIsChecked(t *testing.T) {
	full := strings.Replace(everyTrainKey, "  - {type: helper,", "  - {type: vl8, adhesion: 0.3}\n  - {type: helper,", 1)
	for name, model := range map[string]interface{ Validate() error }{
		"route":    Route(t, everyRouteKey),
		"electric": events.NewConsist(Train(t, full)).Model(),
		"diesel":   Train(t, "{deceleration_by_speed: [[0, 0.3], [80, 0.2]], vehicles: [{type: sd40}]}"),
	} {
		Check(t, model.Validate())
		eachFloat(reflect.ValueOf(model), name, func(field string, number reflect.Value) {
			valid := number.Float()
			for _, absurd := range []float64{math.NaN(), 1e30, -1e30} {
				number.SetFloat(absurd)
				noLimit := absurd > 0 && strings.HasSuffix(field, "Speed") // a huge speed limit means none
				_, outOfRange := errors.AsType[*train.RangeError](model.Validate())
				if outOfRange == noLimit {
					t.Errorf("with %s at %g, the error is %v", field, absurd, model.Validate())
				}
			}
			number.SetFloat(valid)
		})
	}
}
