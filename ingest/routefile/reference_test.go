// This file reads the example tables, and the routes in the reference data. See package refdata.

package routefile_test

import (
	"math"
	"os"
	"path/filepath"
	"testing"

	"github.com/drawbar-rail/drawbar/examples"
	. "github.com/drawbar-rail/drawbar/internal/testkit/fixture"
	"github.com/drawbar-rail/drawbar/internal/testkit/refdata"
	"github.com/drawbar-rail/drawbar/train"
)

func fileText(t testing.TB, path string) string {
	t.Helper()
	return string(Must(os.ReadFile(path))(t))
}

// referenceRoute builds a route from one file of the reference data.
func referenceRoute(t *testing.T, name string) *train.Route {
	t.Helper()
	route, _ := mustBuild(t, fileText(t, refdata.Path(t, name)))
	return route
}

// heightAt gives a position's height above the start of the route, in metres.
func heightAt(route *train.Route, position float64) (height float64) {
	for i, g := range route.Gradients {
		to := position
		if i+1 < len(route.Gradients) {
			to = min(to, route.Gradients[i+1].From)
		}
		height += g.Slope * max(to-g.From, 0)
	}
	return height
}

// checkSameLine compares two routes' ends and speed limits, and their heights every 100 m, to a tolerance in metres.
func checkSameLine(t *testing.T, got, want *train.Route, heightTolerance float64) {
	t.Helper()
	checkEqual(t, []float64{got.Start(), got.End}, []float64{want.Start(), want.End})
	worst := 0.0
	for position := want.Start(); position < want.End; position += 100 {
		worst = max(worst, math.Abs(heightAt(got, position)-heightAt(want, position)))
	}
	Near(t, "the greatest difference of height", worst, 0, heightTolerance)
	// The first limit also holds before its own start, so a start before the route makes no difference.
	got.SpeedLimits[0].From = max(got.SpeedLimits[0].From, got.Start())
	checkEqual(t, got.SpeedLimits, want.SpeedLimits)
	t.Logf("heights differ by at most %.3f m", worst)
}

func TestExampleTablesAreTheExampleRoute(t *testing.T) {
	route, warnings := mustBuild(t, fileText(t, "../../examples/gradients.csv"),
		fileText(t, "../../examples/limits.csv"))
	checkSameLine(t, route, Route(t, string(examples.Route)), 1e-9)
	checkEqual(t, warnings, []string(nil))
}

// Overlapping rows were resolved differently for the reference, so their heights differ by up to 0.9 m.
func TestWorkbookOfAFreightLine(t *testing.T) {
	checkSameLine(t, referenceRoute(t, "ferrovia-do-aco/workbook.xlsx"), refdata.Route(t, "ferrovia-do-aco/route.json"), 1)
}

func TestEngineersTablesOfALongLine(t *testing.T) {
	route := referenceRoute(t, "line-tables/high-speed-line.xlsx")
	Near(t, "length", route.End-route.Start(), 967e3, 500)
	checkEqual(t, route.Gradients[1], train.Gradient{From: 1227e3, Slope: 0.018})
	checkEqual(t, route.SpeedLimits[3], train.SpeedLimit{From: 1226810, Speed: 305 * train.KMH})
	checkEqual(t, route.Curves[0], train.Curve{From: 1229261.987, To: 1231334.81, Radius: -5500})
	checkEqual(t, []int{len(route.Curves), len(route.Stations)}, []int{137, 11})
}

func TestTTOBenchTracks(t *testing.T) {
	for _, path := range Must(filepath.Glob(filepath.Join(refdata.Path(t, "ttobench/routes"), "*.json")))(t) {
		name := filepath.Base(path)
		t.Run(name, func(t *testing.T) {
			checkSameLine(t, referenceRoute(t, "ttobench/original/"+name), refdata.Route(t, "ttobench/routes/"+name), 1e-6)
		})
	}
	if curves := referenceRoute(t, "ttobench/original/CH_StGallen_Wil.json").Curves; len(curves) == 0 {
		t.Error("St Gallen to Wil has no curves")
	}
}

func TestRailtoolkitPaths(t *testing.T) {
	for name, end := range map[string]float64{"const": 10e3, "slope": 10e3, "speed": 10e3, "realworld": 101.8e3} {
		Near(t, name, referenceRoute(t, "railtoolkit/"+name+".yaml").End, end, 0)
	}
}
