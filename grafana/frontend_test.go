package grafana

// This file runs the plugin's editors and the dashboards' queries in a browser.
// Its methods of stack are steps of TestStack, in stack_test.go.

import (
	"encoding/json"
	"fmt"
	"io"
	"net/http"
	"net/http/httptest"
	"os"
	"path/filepath"
	"strconv"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"
	"github.com/grafana/grafana-plugin-sdk-go/backend"

	"github.com/drawbar-rail/drawbar/internal/testkit/browser"
	. "github.com/drawbar-rail/drawbar/internal/testkit/fixture"
)

// host serves the page of editors/host with the archive's module.js, and passes Grafana's API on to the backend.
func (s *stack) host(t *testing.T) string {
	bundle := filepath.Join(t.TempDir(), "host.js")
	runInRoot(t, "npm", "--prefix", "grafana/editors", "run", "host", "--", bundle)
	routes := http.NewServeMux()
	routes.HandleFunc("GET /{$}", func(w http.ResponseWriter, _ *http.Request) {
		_, _ = io.WriteString(w, `<!doctype html><meta charset="utf-8"><link rel="icon" href="data:,"><body>
			<script>window.grafanaBootData = {assets: {}, settings: {}, user: {}, navTree: []}</script>
			<script src="host.js"></script><script src="module.js"></script>`)
	})
	routes.HandleFunc("GET /host.js", func(w http.ResponseWriter, r *http.Request) { http.ServeFile(w, r, bundle) })
	routes.Handle("GET /module.js", http.FileServer(http.Dir(s.folder)))
	routes.HandleFunc("GET /public/", func(w http.ResponseWriter, _ *http.Request) { // Grafana's icons
		_, _ = io.WriteString(w, `<svg xmlns="http://www.w3.org/2000/svg"/>`)
	})
	routes.HandleFunc("GET /api/datasources/uid/drawbar/resources/{path}",
		func(w http.ResponseWriter, r *http.Request) {
			_, _ = w.Write(s.source.resource(t, r.PathValue("path")).Body)
		})
	routes.HandleFunc("POST /api/ds/query", func(w http.ResponseWriter, r *http.Request) {
		var body struct {
			Queries  []query
			From, To string
		}
		Check(t, json.NewDecoder(r.Body).Decode(&body))
		at := func(text string) time.Time { return time.UnixMilli(Must(strconv.ParseInt(text, 10, 64))(t)) }
		period := backend.TimeRange{From: at(body.From), To: at(body.To)}
		Check(t, json.NewEncoder(w).Encode(s.source.send(t, period, body.Queries...)))
	})
	server := httptest.NewServer(routes)
	t.Cleanup(server.Close)
	return server.URL
}

// testFrontEnd uses the query editor and the settings page, and then opens each dashboard.
func (s *stack) testFrontEnd(t *testing.T) {
	page := browser.Open(t, s.host(t))
	page.Await(`document.querySelector('[id$="-by"]')`)
	checkSaved := func(path, want string) {
		t.Helper()
		if got := browser.Value[string](page, "JSON.stringify(host.saved."+path+")"); got != want {
			t.Errorf("the editor saved %s as %s, want %s", path, got, want)
		}
	}
	fill := func(selector, text string) {
		t.Helper()
		page.Await(fmt.Sprintf("document.querySelector(%q)", selector))
		page.Await(fmt.Sprintf(`(input => {
			input.focus();
			input.select();
			return document.execCommand("insertText", false, %q);
		})(document.querySelector(%q))`, text, selector))
	}
	// choose picks an option of a list, and waits for the query to run. click() returns nothing, so !click() is true.
	choose := func(parameter, text string) {
		t.Helper()
		runs := browser.Value[int](page, "host.saved.runs")
		fill(`input[id$="-`+parameter+`"]`, text)
		page.Await(fmt.Sprintf(`[...document.querySelectorAll('[role="option"]')]
			.some(o => o.innerText.startsWith(%q) && !o.click())`, text))
		page.Await(fmt.Sprint("host.saved.runs > ", runs))
	}
	choose("by", "driver")
	choose("line", oddLine)
	checkSaved("query", `{"refId":"A","kind":"totals","parameters":{"by":["driver"],"line":["`+oddLine+`"]}}`)
	choose("kind", "Worst kilometres")
	checkSaved("query", `{"refId":"A","kind":"kilometres","parameters":{"line":["`+oddLine+`"]}}`)
	Says(t, page.Text(), "Worst by")

	// What the settings page saves must be what the backend reads.
	provisioned := s.provisioned(t, nil, nil)
	page.Await(`[...document.querySelectorAll("button")].some(b => b.innerText === "Reset" && !b.click())`)
	page.Await(`!document.querySelector("#drawbar-tls").click()`)
	for id, text := range map[string]string{
		"address": s.server.SecureAddress, "user": provisioned.JSONData["user"].(string),
		"password": provisioned.SecureJSONData["password"],
	} {
		fill("#drawbar-"+id, text)
	}
	fill("#drawbar-authority", readText(t, s.server.Certificate.File))
	entered := browser.Value[configuration](page, "host.saved.options")
	entered.Type = provisioned.Type
	checkHealth(t, s.configure(t, entered), backend.HealthStatusOk, "Connected")

	// Grafana's own variables and data frames must arrive at the rows that the backend gives directly.
	linked := variableValues{"finding": s.severeRunIn(t).ID, "driver": oddDriver}
	// countRows opens a dashboard with some variables chosen, and counts the rows of each panel and annotation.
	countRows := func(file string, chosen any) map[string]int {
		page.Await(fmt.Sprintf(`(window.rows = null, host.open(%s, %s).then(
			rows => window.rows = rows,
			e => console.error(String(e.message ?? e), window.rows = {})))`,
			Must(os.ReadFile(file))(t), Must(json.Marshal(chosen))(t)))
		page.Await("window.rows")
		return browser.Value[map[string]int](page, "window.rows")
	}
	for _, file := range Must(filepath.Glob("dashboards/*.json"))(t) {
		d := readJSON[dashboard](t, file)
		want := map[string]int{}
		values := s.open(t, d, linked, true)
		for _, p := range d.Panels {
			want[p.Title] = s.source.frame(t, allTime, values.fill(t, p.Targets[0])).Rows()
		}
		for _, a := range d.Annotations.List {
			want[a.Name] = s.source.frame(t, allTime, values.fill(t, a.Target)).Rows()
		}
		if diff := cmp.Diff(want, countRows(file, linked)); diff != "" {
			t.Errorf("the rows of %s in the browser:\n%s", file, diff)
		}
	}
	depots := texts(t, s.ask(t, "choices", nil), "value")
	drivers := texts(t, s.ask(t, "choices", parameters{"of": "driver", "depot": depots[0]}), "value")
	twoDrivers := parameters{"driver": []string{oddDriver, drivers[0]}}
	if rows := countRows("dashboards/depot.json", twoDrivers)["By $by"]; rows != 2 {
		t.Errorf("two chosen drivers make %d rows", rows)
	}
	if !browser.Value[bool](page, "Boolean(host.datasource.annotations)") {
		t.Error("the data source does not offer annotations")
	}
}
