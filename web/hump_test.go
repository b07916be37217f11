package web_test

// This file opens the hump driver's card in a browser.

import (
	"fmt"
	"io"
	"os"
	"testing"

	"github.com/drawbar-rail/drawbar/analytics/report"
	"github.com/drawbar-rail/drawbar/internal/testkit/browser"
	. "github.com/drawbar-rail/drawbar/internal/testkit/fixture"
	"github.com/drawbar-rail/drawbar/schemas"
	"github.com/drawbar-rail/drawbar/train"
	"github.com/drawbar-rail/drawbar/web"
)

func TestTheHumpCardDrawsEachCutAndKeepsTextAsText(t *testing.T) {
	NeedsServices(t)
	yard := Must(schemas.ParseYard(Must(os.ReadFile("../examples/hump/yard.yaml"))(t)))(t)
	yard.Name = markup
	plan := Must(report.PlanHump(yard, []train.Cut{
		{Name: markup, Track: 1, Wagons: []train.CutWagon{{Mass: 24e3, Resistance: 0.005}}},
		{Name: "2", Track: 2, Wagons: []train.CutWagon{{Mass: 85e3, Resistance: 0.001}}},
	}, 0))(t)
	page := saveAndOpen(t, func(w io.Writer) error { return web.WriteHump(w, plan) })
	Says(t, page.Text(), "Humping card: "+markup, plan.Verdict(), plan.Findings[0].Text,
		fmt.Sprintf("start at\t%.1f", plan.Cuts[0].SpeedKMH))
	checkLoadsNothing(t, page)
	// The left edge of each cut's band, of those that span most of the chart's 400 pixels of height.
	bands := browser.Value[[]float64](page, `[...document.querySelectorAll(".rolling path:has(title)")]
		.filter(p => p.getBBox().height > 300).map(p => p.getBBox().x)`)
	if len(bands) != 2 || bands[0] >= bands[1] {
		t.Errorf("the bands that run the whole way start at %v", bands)
	}
}
