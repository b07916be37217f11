package web_test

// This file opens the report of an incident in a browser.

import (
	"io"
	"testing"

	"github.com/chromedp/chromedp"

	"github.com/drawbar-rail/drawbar/analytics"
	"github.com/drawbar-rail/drawbar/analytics/report"
	"github.com/drawbar-rail/drawbar/internal/testkit/browser"
	. "github.com/drawbar-rail/drawbar/internal/testkit/fixture"
	"github.com/drawbar-rail/drawbar/internal/testkit/refdata"
	"github.com/drawbar-rail/drawbar/replay"
	"github.com/drawbar-rail/drawbar/web"
)

func TestTheIncidentPagePlaysEachRunAndKeepsTextAsText(t *testing.T) {
	NeedsServices(t)
	route, consist := refdata.Route(t, "run-in/route.json"), refdata.Train(t, "run-in/train.json")
	route.Name = markup
	for i := range consist.Vehicles {
		consist.Vehicles[i].Type = markup
	}
	const secondsBefore = 40
	examined := Must(replay.Examine(refdata.Trip(t, "run-in/rough.csv"), route, consist,
		replay.Focus{Before: secondsBefore, After: 20}, replay.Options{}))(t)
	incident := report.OfIncident(examined)
	incident.AddWhatIf("Eased "+markup, Must(examined.Try(replay.WhatIf{Eased: true}))(t))
	page := saveAndOpen(t, func(w io.Writer) error {
		return web.WriteIncident(w, analytics.Identity{Driver: markup}, incident)
	})
	page.Await(`document.querySelectorAll("#charts canvas").length === 5 &&
		document.querySelectorAll("#stills canvas").length === 5`)
	finding := incident.Findings[0]
	Says(t, page.Text(), finding.Detail(), finding.Explanation, finding.Remedy, "Eased "+markup, "("+markup+")",
		"not against instrumented couplers")
	checkLoadsNothing(t, page)

	const (
		buff            = "r > b + 120" // a pixel in the orange of buff
		slider          = `document.getElementById("frame").valueAsNumber`
		framesPerSecond = 5
		peakFrame       = secondsBefore * framesPerSecond
	)
	asDriven := countPixels(page, "animation", buff)
	page.Do(chromedp.Click(`[name=run][value="1"]`))
	if eased := countPixels(page, "animation", buff); asDriven < 5000 || eased > asDriven/10 {
		t.Errorf("at the peak the train has %d pixels of buff as driven, and %d when eased", asDriven, eased)
	}
	Near(t, "the first frame shown is the peak's", browser.Value[float64](page, slider), peakFrame, 1.5)
	page.Do(chromedp.Click("#play"))
	page.Await(slider + ` === document.getElementById("frame").max * 1 &&
		document.getElementById("play").innerText === "Play"`)
	page.Do(chromedp.Click("#findings button"))
	Near(t, "back at the finding", browser.Value[float64](page, slider), peakFrame, 1.5)
}
