// This file has the tests on random tables, and the fuzz test.

package routefile_test

import (
	"fmt"
	"math"
	"slices"
	"sort"
	"testing"

	"pgregory.net/rapid"

	"github.com/drawbar-rail/drawbar/ingest/internal/resave"
	. "github.com/drawbar-rail/drawbar/internal/testkit/fixture"
	"github.com/drawbar-rail/drawbar/schemas"
	"github.com/drawbar-rail/drawbar/train"
)

func TestAnyWayOfSavingTheFileGivesTheSameProfile(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		form := rapid.SampledFrom([]struct {
			headings      []any
			metresPerUnit float64 // of a position
			tenthsPerUnit float64 // tenths of a per mille in the gradient's unit
		}{
			{headings: []any{"from_m", "to_m", "permille"}, metresPerUnit: 1, tenthsPerUnit: 10},
			{headings: []any{"KM Inicial", "KM Final", "Inclinação (%)"}, metresPerUnit: 1e3, tenthsPerUnit: 100},
			{headings: []any{"Начало, км", "Конец, км", "Уклон, ‰"}, metresPerUnit: 1e3, tenthsPerUnit: 10},
			{headings: []any{"起点里程(m)", "终点里程(m)", "坡度(‰)"}, metresPerUnit: 1, tenthsPerUnit: 10},
		}).Draw(t, "form")
		rows := [][]any{form.headings}
		from := float64(rapid.IntRange(0, 2e6).Draw(t, "start"))
		var want []train.Gradient
		for _, tenths := range rapid.SliceOfNDistinct(rapid.IntRange(-300, 300), 1, 30, rapid.ID).Draw(t, "gradients") {
			to := from + float64(rapid.IntRange(50, 9000).Draw(t, "length"))
			gradient := float64(tenths) / form.tenthsPerUnit
			rows = append(rows, []any{from / form.metresPerUnit, to / form.metresPerUnit, gradient})
			want = append(want, train.Gradient{From: from, Slope: float64(tenths) / 1e4})
			from = to
		}
		route, _, err := build(nil, string(resave.Table(t, rows)))
		if err != nil {
			t.Fatal(err)
		}
		checkEqual(t, route.Gradients, want)
		Near(t, "end", route.End, from, 1e-6)
	})
}

func TestTheLowestLimitHoldsEverywhere(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		table := "from_km,to_km,kmh\n0,10,200\n"
		want := slices.Repeat([]float64{200}, 10) // km/h, in each kilometre
		for range rapid.IntRange(0, 12).Draw(t, "rows") {
			from := rapid.IntRange(0, 9).Draw(t, "from")
			kmh := rapid.IntRange(5, 250).Draw(t, "limit")
			to := rapid.IntRange(from+1, 10).Draw(t, "to")
			table += fmt.Sprintf("%d,%d,%d\n", from, to, kmh)
			for km := from; km < to; km++ {
				want[km] = min(want[km], float64(kmh))
			}
		}
		route, _, err := build(nil, gradients, table)
		if err != nil {
			t.Fatal(err)
		}
		for km, kmh := range want {
			next := sort.Search(len(route.SpeedLimits),
				func(i int) bool { return route.SpeedLimits[i].From > float64(km)*1e3 })
			Near(t, fmt.Sprint("the limit at km ", km), route.SpeedLimits[next-1].Speed/train.KMH, kmh, 1e-9)
		}
	})
}

func FuzzBuild(f *testing.F) {
	for _, file := range []string{
		gradients, limits, Rolling, ttobench, railtoolkit, junction,
		"Км;Пк;Уклон;R/F\n1;1;1 in 200;F\n3;1;\n",
		"km,elevation,lat,lon\n0,1,21,75\n1,2,21.01,75\n",
		"from_km,to_km,radius,side,station\n1,2,300,left,Alder\n",
		"from_km,to_km,kmh,since,until\n3,4,40,19.02.2025,45800\n",
	} {
		f.Add(file, limits)
		f.Add(Level, file)
	}
	f.Fuzz(func(t *testing.T, first, second string) {
		route, _, err := build(nil, first, second)
		if err != nil {
			return
		}
		if math.IsInf(route.End, 0) || route.Validate() != nil {
			t.Fatalf("the route is not sound: %+v", route)
		}
		train.NewTrack(route, train.Falling)
		Must(schemas.FormatRoute(route))(t)
	})
}
