package routefile_test

import (
	"bytes"
	"fmt"
	"os"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"
	"github.com/xuri/excelize/v2"

	"github.com/drawbar-rail/drawbar/ingest/routefile"
	. "github.com/drawbar-rail/drawbar/internal/testkit/fixture"
	"github.com/drawbar-rail/drawbar/train"
)

func TestMain(m *testing.M) {
	Seed()
	os.Exit(m.Run())
}

// build makes a route of some files, given as their contents. The trip is as in Builder.Route.
func build(trip *train.Trip, files ...string) (*train.Route, []string, error) {
	var builder routefile.Builder
	for _, file := range files {
		if err := builder.Add("line.csv", strings.NewReader(file)); err != nil {
			return nil, nil, err
		}
	}
	return builder.Route(trip)
}

func mustBuild(t testing.TB, files ...string) (*train.Route, []string) {
	t.Helper()
	route, warnings, err := build(nil, files...)
	return Must(route, err)(t), warnings
}

// checkEqual compares two values, and allows their numbers to differ by a part in a million.
func checkEqual(t Reporter, got, want any) {
	t.Helper()
	if diff := cmp.Diff(want, got, cmpopts.EquateApprox(1e-6, 1e-9)); diff != "" {
		t.Errorf("-want +got:\n%s", diff)
	}
}

// One line as two tables, and the route that they describe.
const (
	gradients = "from_km,to_km,gradient_permille\n0,2,0\n2,5,4\n5,10,-2.5\n"
	limits    = "from_km,to_km,limit_kmh\n0,3,80\n3,10,60\n"
)

var (
	wantGradients = []train.Gradient{{From: 0, Slope: 0}, {From: 2000, Slope: 0.004}, {From: 5000, Slope: -0.0025}}
	wantLimits    = []train.SpeedLimit{{From: 0, Speed: 80 * train.KMH}, {From: 3000, Speed: 60 * train.KMH}}
)

func TestWaysToWriteAProfile(t *testing.T) {
	for name, file := range map[string]string{
		"per cent":            "KM Inicial;KM Final;Inclinação (%)\n0;2;0\n2;5;0,4\n5;10;-0,25\n",
		"a ratio":             "From,To,Slope (m/m)\n0,2000,0\n2000,5000,0.004\n5000,10000,-0.0025\n",
		"1 in N":              "From km,To km,Gradient (1 in N)\n0,2,0\n2,5,250\n5,10,-400\n",
		"1 in N in words":     "From km,To km,Gradient\n0,2,Level\n2,5,1 in 250 R\n5,10,1:400 (F)\n",
		"rise or fall":        "From km,To km,Gradient,R/F\n0,2,0,L\n2,5,250,R\n5,10,400,F\n",
		"rises beside falls":  "von km;bis km;Steigung ‰;Gefälle ‰\n0;2;0;\n2;5;4;\n5;10;;2,5\n",
		"elevations":          "Chainage (m),Reduced level (m)\n0,100\n2000,100\n5000,112\n10000,99.5\n",
		"heights at the ends": "from_km,to_km,Start elevation,End elevation\n0,2,100,100\n2,5,100,112\n5,10,112,99.5\n",
		"lengths":             "Длина элемента, м;Уклон, ‰\n2000;0\n3000;4\n5000;-2,5\n",
		"pickets":             "Км;Пк;Уклон, ‰\n1;1;0\n3;1;4\n6;1;-2,5\n11;1;\n",
		"posts":               "起点里程,终点里程,坡度(‰)\nDK0+000,DK2+000,0\nDK2+000,DK5+000,4\nDK5+000,DK10+000,-2.5\n",
		"thousands of metres": "From (m);To (m);Gradient (‰)\n0;2.000;0\n2.000;5.000;4\n5.000;10.000;-2.5\n",
		"decimal commas":      "From (km),To (km),Gradient (‰)\n0,\"2,000\",0\n\"2,000\",\"5,000\",4\n\"5,000\",\"10,000\",-2.5\n",
		"falling":             "from_km,to_km,permille\n10,5,2.5\n5,2,-4\n2,0,0\n",
		"falling, by starts":  "km,permille\n10,2.5\n5,-4\n2,0\n0,\n",
		"sorted backward":     "km,permille\n10,\n5,-2.5\n2,4\n0,0\n",
		"between stations":    "From,To,Start km,End km,‰\nAlder,Birch,0,2,0\nBirch,Cedar,2,5,4\nCedar,Dean,5,10,-2.5\nTotal,,,10,\n",
		"percentages":         percentWorkbook(t),
	} {
		t.Run(name, func(t *testing.T) {
			route, _ := mustBuild(t, file, limits)
			checkEqual(t, route, &train.Route{Name: "line", End: 10000, Gradients: wantGradients, SpeedLimits: wantLimits})
		})
	}
}

// percentWorkbook has the gradients in cells that are formatted as percentages: 0.004 is stored, and 0.40% is shown.
func percentWorkbook(t *testing.T) string {
	book := excelize.NewFile()
	for i, row := range [][]any{{"From km", "To km", "Grade (%)"}, {0, 2, 0}, {2, 5, 0.004}, {5, 10, -0.0025}} {
		Check(t, book.SetSheetRow("Sheet1", fmt.Sprint("A", i+1), &row))
	}
	const percentFormat = 10 // the built-in number format 0.00%
	style := Must(book.NewStyle(&excelize.Style{NumFmt: percentFormat}))(t)
	Check(t, book.SetCellStyle("Sheet1", "C2", "C4", style))
	var file bytes.Buffer
	return Must(&file, book.Write(&file))(t).String()
}

func TestSeveralTablesOnOneSheet(t *testing.T) {
	for _, file := range []string{
		gradients + "\nLimits\n" + limits,
		"From km,To km,‰,,From km,To km,km/h\n0,2,0,,0,3,80\n2,5,4,,3,10,60\n5,10,-2.5\n",
		"from_km,permille,kmh\n0,0,80\n2,4,\n3,,60\n5,-2.5,\n10,,\n",
	} {
		route, _ := mustBuild(t, file)
		checkEqual(t, route, &train.Route{Name: "line", End: 10000, Gradients: wantGradients, SpeedLimits: wantLimits})
	}
}

func TestCurvesAndStations(t *testing.T) {
	route, _ := mustBuild(t, gradients, limits,
		"起点里程,终点里程,曲线方向,曲线半径,缓和曲线长\n1,1.5,左,600,40\n6,7,右,1200,\n",
		"Code,Station,km\nAL,Alder,0.5\nTJ,Total Junction,9.5\n")
	checkEqual(t, route.Curves, []train.Curve{{From: 1000, To: 1500, Radius: -600, Transition: 40},
		{From: 6000, To: 7000, Radius: 1200}})
	checkEqual(t, route.Stations, []train.Station{{Name: "Alder", At: 500}, {Name: "Total Junction", At: 9500}})

	route, warnings := mustBuild(t, "Milepost,Elevation,Curve (deg),Speed\n0,1000,2,50\n1,1052.8,0,50\n")
	checkEqual(t, route.Gradients, []train.Gradient{{Slope: 0.01}})
	checkEqual(t, route.Curves, []train.Curve{{To: train.Mile, Radius: 873.2}})
	checkEqual(t, route.SpeedLimits, []train.SpeedLimit{{Speed: 50 * train.MPH}})
	Says(t, warnings, "taken as ft", "taken as mph")
}

func TestOverlapsAndGapsAreRepairedWithAWarning(t *testing.T) {
	route, warnings := mustBuild(t, "from_km,to_km,permille\n0,2.2,0\n2,4.5,4\n5,5,9\n5,10,-2.5\n",
		"from_km,to_km,kmh\n0,4,80\n3,10,60\n")
	checkEqual(t, route, &train.Route{Name: "line", End: 10000, Gradients: wantGradients, SpeedLimits: wantLimits})
	Says(t, warnings, "gradient rows that overlap", "first at km 2.000", "leave a gap", "first at km 4.500",
		"end where they start", "the lower holds")

	route, warnings = mustBuild(t, gradients, "from_km,to_km,kmh,Crossings\n0,8,80,3\n")
	Near(t, "end", route.End, 8000, 0)
	Says(t, warnings, "the route ends with the limits", `not read: ["Crossings"]`)
}

func TestTablesAreLaidOverAWholeRoute(t *testing.T) {
	route, _ := mustBuild(t, Level, "from_km,to_km,kmh,direction\n3,4,40,falling\n", "from_km,to_km,permille\n2,5,4\n")
	checkEqual(t, route, &train.Route{
		Name: "Level", End: 20000, Gradients: []train.Gradient{{}, {From: 2000, Slope: 0.004}, {From: 5000}},
		SpeedLimits: []train.SpeedLimit{
			{Speed: 120 * train.KMH, Direction: train.Rising},
			{Speed: 120 * train.KMH, Direction: train.Falling},
			{From: 3000, Speed: 40 * train.KMH, Direction: train.Falling},
			{From: 4000, Speed: 120 * train.KMH, Direction: train.Falling},
		},
	})
}

func TestTemporaryRestrictions(t *testing.T) {
	route, _ := mustBuild(t, gradients, "Start km,End km,km/h,Direction,From,To\n0,3,80\n3,10,60\n"+
		"3,4,40,rising,02/19/2025,03/01/2025\n6,7,25,both,02/01/2025 08:00,until further notice\n")
	checkEqual(t, route.SpeedLimits, wantLimits)
	at := func(month time.Month, day, hour int) time.Time {
		return time.Date(2025, month, day, hour, 0, 0, 0, time.UTC)
	}
	checkEqual(t, route.Restrictions, []train.Restriction{
		{From: 3000, To: 4000, Speed: 40 * train.KMH, Direction: train.Rising, Since: at(2, 19, 0), Until: at(3, 2, 0)},
		{From: 6000, To: 7000, Speed: 25 * train.KMH, Since: at(2, 1, 8)},
	})
}

func TestAmbiguousTablesAreRefused(t *testing.T) {
	for message, files := range map[string][]string{
		"could be per mille or per cent":    {"km,grade\n0,1\n2,-2\n"},
		`line 3, column "permille": "4o`:    {"km,permille\n0,1\n2,4o4\n"},
		"which is no railway's":             {"from_km,to_km,percent\n0,2,12\n2,5,-18\n"},
		"check the unit of their positions": {"from_km,to_km,permille\n0,2000,1\n2000,5000,2\n"},
		"list the rows by rising position":  {"km,permille\n10,1\n5,2\n0,3\n"},
		`"Way" may say which fall`:          {"from_km,to_km,permille,Way\n0,2,1,up\n2,5,2,down\n"},
		"give one track at a time":          {gradients, "from_km,to_km,permille\n0,2,1\n2,5,5\n5,10,-3\n"},
		"give the limits of the whole line": {gradients, "from_km,to_km,kmh\n3,4,40\n"},
		"could be the limit; choose one":    {gradients, "from_km,to_km,Passenger speed,Freight speed\n0,10,120,80\n"},
		"write rising, falling or both":     {gradients, "from_km,to_km,kmh,direction\n0,10,80,up\n"},
		"tells day from month":              {gradients, limits, "from_km,to_km,kmh,since\n3,4,40,02/03/2025\n"},
		"the curve has no end":              {gradients, "km,radius\n1,600\n"},
		"a second whole route":              {Level, Level},
		"it has no table of gradients":      {"time_s,position_m,speed_kmh\n0,0,10\n1,3,10\n2,6,10\n"},
		"over the limit of 200000 rows":     {"km,permille\n" + strings.Repeat("1,2\n", 200_001)},
		"export it in WGS 84":               {`{"type": "LineString", "coordinates": [[156756, 175136], [156768, 175133]]}`},
		"export only the part": {`{"type": "LineString", "coordinates": [` +
			strings.Repeat("[1, 1], [100, 1],", 6) + `[1, 1]]}`},
	} {
		_, _, err := build(nil, files...)
		Refused(t, err, message)
	}
}

func TestWaysToWriteALineOfCoordinates(t *testing.T) {
	const north = 0.0903183 // degrees in 10 km, from 21° N
	want := []train.Waypoint{{Latitude: 21, Longitude: 75.5}, {Position: 10000, Latitude: 21 + north, Longitude: 75.5}}
	for _, file := range []string{
		fmt.Sprintf(`{"type": "Feature", "geometry": {"type": "LineString", "coordinates": [[75.5, 21], [75.5, %.7f]]}}`,
			21+north),
		fmt.Sprintf(`<gpx><rte><rtept lat="21" lon="75.5"/><rtept lat="%.7f" lon="75.5"/></rte></gpx>`, 21+north),
		fmt.Sprintf("km,lat,lon,permille\n0,21,75.5,\n10,%.7f,75.5,\n", 21+north),
	} {
		route, _ := mustBuild(t, gradients, limits, file)
		checkEqual(t, route.Line, want)
	}
}

// junction is three tracks in GeoJSON. One runs north to a switch, one goes straight on, and one branches to the east.
const junction = `{"type": "MultiLineString", "coordinates": [
[[75.5, 21], [75.5, 21.01]], [[75.5, 21.01], [75.5, 21.02]], [[75.503, 21.02], [75.5, 21.01]]]}`

func TestATripChoosesItsWayThroughANetwork(t *testing.T) {
	_, _, err := build(nil, junction)
	Refused(t, err, "only a log with coordinates")
	trip := &train.Trip{Samples: train.Samples{Channels: map[train.Channel][]float64{
		train.Latitude: {21.001, 21.009, 21.015, 21.019}, train.Longitude: {75.5, 75.5, 75.5015, 75.5027},
	}}}
	route, warnings, err := build(trip, junction)
	if line := Must(route, err)(t).Line; len(line) != 3 || line[2].Longitude != 75.503 {
		t.Errorf("the way is %v", line)
	}
	Says(t, warnings, "taken as level", "160 km/h is assumed")
}

// The same line in the formats of two other programs.
const (
	ttobench = `{"metadata": {"id": "line", "library version": "TTOBench v1.1"}, "stops": {"unit": "km", "values": [0, 10]},
"speed limits": {"units": {"position": "km", "velocity": "km/h"}, "values": [[0, 80], [3, 60]]},
"gradients": {"units": {"position": "m", "slope": "permil"}, "values": [[0, 0], [2000, 4], [5000, -2.5]]},
"curvatures": {"units": {"position": "m", "radius at start": "m", "radius at end": "m"},
"values": [[0, -500, -500], [100, "infinity", "infinity"]]}}`
	railtoolkit = "%YAML 1.2\n---\npaths:\n- name: line\n  characteristic_sections: [[0, 80, 0], [2000, 80, 4], " +
		"[3000, 60, 4], [5000, 60, -2.5], [10000, 60, 0]]\n"
)

func TestTTOBenchAndRailtoolkitFormats(t *testing.T) {
	route, _ := mustBuild(t, ttobench)
	checkEqual(t, route, &train.Route{
		Name: "line", End: 10000, Gradients: wantGradients, SpeedLimits: wantLimits,
		Curves:   []train.Curve{{To: 100, Radius: -500}},
		Stations: []train.Station{{Name: "Stop 1"}, {Name: "Stop 2", At: 10000}},
	})
	route, _ = mustBuild(t, railtoolkit)
	// Each section gives a gradient, even the one at which only the limit changes.
	bySection := slices.Insert(slices.Clone(wantGradients), 2, train.Gradient{From: 3000, Slope: 0.004})
	checkEqual(t, route, &train.Route{Name: "line", End: 10000, Gradients: bySection, SpeedLimits: wantLimits})
}

func TestHeightsOfStationsServeWhereThereIsNoProfile(t *testing.T) {
	const stations = "station,km,elevation_m\nAlder,0,100\nBirch,2,100\nCedar,5,112\nDean,10,99.5\n"
	route, warnings := mustBuild(t, stations, limits)
	checkEqual(t, route.Gradients, wantGradients)
	Says(t, warnings, "heights of the stations")

	route, _ = mustBuild(t, stations, limits, "from_km,to_km,gradient_permille\n0,10,1\n")
	checkEqual(t, route.Gradients, []train.Gradient{{Slope: 0.001}})
}
