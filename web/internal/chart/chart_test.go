package chart

import (
	"math"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/drawbar-rail/drawbar/analytics/report"
	. "github.com/drawbar-rail/drawbar/internal/testkit/fixture"
	"github.com/drawbar-rail/drawbar/train"
)

// twoBars has a plotting area from x = 52 to 252, and from y = 8 to 208.
func twoBars(series ...Series) *Chart {
	return Bars{Unit: "kWh", Width: 264, Height: 230, Categories: []string{"a", "b"}, Series: series}.Chart()
}

func TestBarsStackFromZeroAndLevelsDoNot(t *testing.T) {
	c := twoBars(
		Series{Name: "needed", Class: "plain", Values: []float64{4, -2}},
		Series{Name: "norm", Class: "norm", Values: []float64{5, math.NaN()}, Level: true},
		Series{Name: "saving", Class: "waste", Values: []float64{4, 0}},
	)
	got := map[Style]box{}
	for _, s := range c.shapes {
		if s.Box != nil {
			got[s.Style] = *s.Box
		}
	}
	// The axis runs from -2 to 8, so a unit is 20 pixels and zero is at y = 168.
	want := map[Style]box{
		{Class: "plain", Tooltip: "a: needed 4"}:     {X: 80, Y: 88, Width: 44, Height: 80},
		{Class: "waste", Tooltip: "a: saving 4"}:     {X: 80, Y: 8, Width: 44, Height: 80},
		{Class: "norm", Tooltip: "a: norm 5"}:        {X: 52, Y: 67, Width: 100, Height: 2},
		{Class: "negative", Tooltip: "b: needed -2"}: {X: 180, Y: 168, Width: 44, Height: 40},
	}
	if diff := cmp.Diff(want, got); diff != "" {
		t.Error(diff)
	}
}

func TestALineStaysInsideAnAxisThatRunsDownward(t *testing.T) {
	c := New("", Size{Width: 100, Height: 100}, Axis{To: 10}, Axis{From: 50, To: 0})
	c.Line(Style{}, train.Point{X: -1, Y: 10}, train.Point{X: 5, Y: 70})
	if got := c.shapes[0].Path; got != "M 0,20 50,100" {
		t.Errorf("the path is %s", got)
	}
}

func TestUsersTextStaysText(t *testing.T) {
	const markup = `"><script>`
	curve := report.PlotCurve{Name: markup, Points: train.Table{{X: 0, Y: 0}, {X: 1, Y: 1}}}
	for kind, c := range map[string]*Chart{
		"bars":    twoBars(Series{Name: markup, Values: []float64{1, 2}}),
		"curves":  Curves(report.Plot{Title: markup, X: markup, Curves: []report.PlotCurve{curve}}),
		"ranking": Ranking(report.Plot{X: markup, Bars: []report.PlotBar{{Name: markup, Amount: 1}}}),
	} {
		svg := string(Must(c.SVG())(t))
		if strings.Contains(svg, "<script") || !strings.Contains(svg, "&lt;script&gt;") {
			t.Errorf("%s: %s", kind, svg)
		}
	}
}
