package web_test

// This file tests the saved page of a trip, and has the helpers that open saved pages in a browser.

import (
	"bytes"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"testing"

	"github.com/chromedp/cdproto/input"
	"github.com/chromedp/chromedp"

	"github.com/drawbar-rail/drawbar/analytics"
	"github.com/drawbar-rail/drawbar/analytics/report"
	"github.com/drawbar-rail/drawbar/internal/testkit/browser"
	. "github.com/drawbar-rail/drawbar/internal/testkit/fixture"
	"github.com/drawbar-rail/drawbar/internal/testkit/refdata"
	"github.com/drawbar-rail/drawbar/replay"
	"github.com/drawbar-rail/drawbar/train"
	"github.com/drawbar-rail/drawbar/web"
)

// markup is users' text that would run a script if a page did not escape it.
const markup = `</script><img src=x onerror="document.title='taken'">`

func savedPage(t *testing.T, identity analytics.Identity, trip *report.Trip) *browser.Page {
	return saveAndOpen(t, func(w io.Writer) error { return web.WriteTrip(w, identity, trip) })
}

// saveAndOpen saves a page, and opens the file.
func saveAndOpen(t *testing.T, write func(io.Writer) error) *browser.Page {
	var page bytes.Buffer
	path := filepath.Join(t.TempDir(), "trip.html")
	if err := write(&page); err != nil {
		t.Fatal(err)
	}
	if err := os.WriteFile(path, page.Bytes(), 0o600); err != nil {
		t.Fatal(err)
	}
	return browser.Open(t, "file://"+path)
}

// checkLoadsNothing fails if a page has fetched anything, or has made an image of the text in markup.
func checkLoadsNothing(t *testing.T, page *browser.Page) {
	t.Helper()
	if browser.Value[int](page, `document.images.length + performance.getEntriesByType("resource").length`) != 0 {
		t.Error("the page holds an image, or has loaded something")
	}
}

// countPixels counts a chart's pixels whose r, g and b pass a test in JavaScript.
func countPixels(page *browser.Page, chart, test string) int {
	return browser.Value[int](page, fmt.Sprintf(`(() => {
		const canvas = document.querySelector("#%s canvas");
		const data = canvas.getContext("2d").getImageData(0, 0, canvas.width, canvas.height).data;
		let count = 0;
		for (let i = 0; i < data.length; i += 4) {
			const [r, g, b] = data.subarray(i);
			if (data[i + 3] && (%s)) count++;
		}
		return count;
	})()`, chart, test))
}

// kilometreAt points at a share of the speed chart's width, and reads the place off its legend.
func kilometreAt(t *testing.T, page *browser.Page, share float64) float64 {
	box := browser.Value[[]float64](page, `(() => {
		const plot = document.querySelector("#speed .u-over");
		plot.scrollIntoView({behavior: "instant", block: "center"});
		const box = plot.getBoundingClientRect();
		return [box.left, box.width, box.top + 20];
	})()`)
	left, width, y := box[0], box[1], box[2]
	const legend = `document.querySelector("#speed .u-value").innerText`
	page.Do(chromedp.MouseEvent(input.DispatchMouseEventTypeMouseMoved, 0, 0))
	page.Await(`isNaN(` + legend + `)`)
	page.Do(chromedp.MouseEvent(input.DispatchMouseEventTypeMouseMoved, left+share*width, y))
	page.Await(`!isNaN(` + legend + `)`)
	return Must(strconv.ParseFloat(browser.Value[string](page, legend), 64))(t)
}

func TestTheSavedPageDrawsTheTripAndKeepsTextAsText(t *testing.T) {
	NeedsServices(t)
	route := refdata.Route(t, "run-in/route.json")
	route.Name, route.Stations = markup, []train.Station{{Name: markup, At: 3000}}
	trip := Must(report.Analyze(refdata.Trip(t, "run-in/rough.csv"), route, refdata.Train(t, "run-in/train.json"),
		replay.Options{}))(t)
	page := savedPage(t, analytics.Identity{Driver: markup}, trip)
	page.Await(`document.querySelectorAll("#charts canvas").length === 4`)

	finding := trip.Analysis.Findings[0]
	Says(t, page.Text(), trip.Analysis.Verdict(), finding.Detail(), "driver: "+markup)
	checkLoadsNothing(t, page)
	draft := countPixels(page, "forces", "b > r + 60") // blue
	buff := countPixels(page, "forces", "r > b + 60")  // orange
	if draft < 1000 || buff < 1000 {
		t.Errorf("the force map has %d pixels of draft and %d of buff", draft, buff)
	}

	first := trip.Grid[0].PositionM / train.Kilometre
	last := trip.Grid[len(trip.Grid)-1].PositionM / train.Kilometre
	Near(t, "a quarter along", kilometreAt(t, page, 0.25), first+(last-first)/4, 0.1)
	page.Do(chromedp.Click("#findings button"))
	Near(t, "the middle, zoomed to the run-in", kilometreAt(t, page, 0.5), finding.PositionM/train.Kilometre, 0.1)
}

func TestRunInsInferredFromTheMotionAreNotBlamedOnTheDriver(t *testing.T) {
	const caution = "not as faults of the driver"
	for _, recorded := range []bool{true, false} {
		log := refdata.Trip(t, "run-in/rough.csv")
		if !recorded {
			log.Channels = nil
		}
		trip := Must(report.Analyze(log, refdata.Route(t, "run-in/route.json"), refdata.Train(t, "run-in/train.json"),
			replay.Options{}))(t)
		if a := trip.Analysis; a.Quality.Forces == report.Low || a.Count(replay.RunIn) == 0 {
			t.Fatalf("the log should show a run-in with some confidence: %+v", a.Quality)
		}
		var page strings.Builder
		Check(t, web.WriteTrip(&page, analytics.Identity{}, trip))
		if strings.Contains(page.String(), caution) == recorded {
			t.Errorf("with controls recorded %v, the caution is shown %v", recorded, recorded)
		}
	}
}
