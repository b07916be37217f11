package main

import (
	"bytes"
	"encoding/json"
	"io"
	"mime/multipart"
	"net/http"
	"os"
	"regexp"
	"strings"
	"testing"

	"google.golang.org/protobuf/proto"

	"github.com/drawbar-rail/drawbar/ingest"
	. "github.com/drawbar-rail/drawbar/internal/testkit/fixture"
	"github.com/drawbar-rail/drawbar/schemas/events"
	"github.com/drawbar-rail/drawbar/train"
)

// This file checks that the routes, the metrics and the JSON keys of a release are all still there, for the commands
// that need the stores. released_test.go explains the method.

// routeSurvey notes how a running server answers.
type routeSurvey struct {
	t     *testing.T
	url   string
	found facts
	// values fills in the parameters of a route's pattern.
	values *strings.Replacer
}

// surveyServer starts drawbar serve on a data folder.
func surveyServer(t *testing.T, found facts, folder string) (s routeSurvey, stop func()) {
	var printed lockedBuffer
	server := programUnderTest(t, "serve", "--json", "--listen", "127.0.0.1:0", "--data", folder)
	server.Stdout = &printed
	server.Cancel = func() error { return server.Process.Signal(os.Interrupt) }
	Check(t, server.Start())
	t.Cleanup(func() { _ = server.Wait() })
	var at struct{ URL string }
	Eventually(t, "serve printed its URL", func() bool { return json.Unmarshal([]byte(printed.String()), &at) == nil })
	found.addKeys(t, "serve", []byte(printed.String()))

	const trip = "fece90862e39132e898a24e0" // of releasedDataFolder
	values := strings.NewReplacer("{trip}", trip, "{finding}", trip+"_run-in_216", "{locomotive}", "L1", "{name}",
		"first")
	return routeSurvey{t: t, url: strings.TrimSuffix(at.URL, "/"), found: found, values: values}, func() {
		Check(t, server.Cancel())
		Check(t, server.Wait())
	}
}

// send makes a request to a route such as "GET /healthz", and notes the status and the media type of the answer.
func (s routeSurvey) send(route, contentType, body string) (answered []byte, mediaType string) {
	s.t.Helper()
	method, path, _ := strings.Cut(route, " ")
	request := Must(http.NewRequestWithContext(s.t.Context(), method, s.url+s.values.Replace(path),
		strings.NewReader(body)))(s.t)
	request.Header.Set("Content-Type", contentType)
	response, err := http.DefaultClient.Do(request)
	Check(s.t, err)
	answered = Must(io.ReadAll(response.Body))(s.t)
	Check(s.t, response.Body.Close())
	mediaType, _, _ = strings.Cut(response.Header.Get("Content-Type"), ";")
	s.found.add(route, response.Status[:3], mediaType)
	return answered, mediaType
}

// note is send, and also notes the keys of an answer in JSON.
func (s routeSurvey) note(route, contentType, body string) {
	s.t.Helper()
	if answered, mediaType := s.send(route, contentType, body); mediaType == "application/json" {
		pattern, _, _ := strings.Cut(route, "?")
		s.found.addKeys(s.t, pattern, answered)
	}
}

// waitFor asks until the answer has some text, and notes nothing meanwhile.
func (s routeSurvey) waitFor(route, text string) {
	s.found = facts{}
	Eventually(s.t, route+" gave "+text, func() bool {
		answered, _ := s.send(route, "", "")
		return bytes.Contains(answered, []byte(text))
	})
}

func TestReleasedRoutesMetricsAndKeysOfTheStoresStay(t *testing.T) {
	NeedsServices(t)
	folder := releasedDataFolder(t)
	chdirBesideExamples(t)
	t.Setenv("DRAWBAR_DATA", folder)
	found := facts{}

	s, stop := surveyServer(t, found, folder) // it also keeps the engine running for the commands
	const recording = "/api/v1/locomotives/{locomotive}/recordings/{name}"
	start := Must(json.Marshal(map[string]any{
		"route": Rolling, "train": Light, "start": Morning, "driver": "D1", "depot": "Alder", "train_number": "7",
		"simulated": true,
	}))(t)
	s.note("PUT "+recording, "application/json", string(start))
	s.note("POST "+recording+"/samples?first_row=0", "text/csv", CSV(Run("L1", Morning, 200)))
	s.waitFor("GET /api/v1/trips", `"samples":200`)

	s.noteReads()
	found.addCommandKeys(t, "trips\nstatus\nhistory fece9086\nhistory 2bdfa977")

	s.note("POST "+recording+"/end?rows=200", "", "")
	s.note("POST /api/v1/findings/{finding}/review", "application/json",
		`{"verdict": "excused", "note": "a note", "reviewer": "R1", "made": "2026-03-04T00:00:00Z"}`)
	batch := &events.Batch{Events: []*events.Event{ingest.Named("L1", "first").Ended(200)}}
	s.note("POST /api/v1/events", "application/x-protobuf", string(Must(proto.Marshal(batch))(t)))
	contentType, form := uploadForm(t, Run("L2", Morning, 200))
	s.note("POST /api/v1/trips", contentType, form)

	WriteFile(t, "live.csv", CSV(Run("L3", Morning, 200)))
	found.addCommandKeys(t, `
		ingest examples/trip.csv --route examples/route.yaml --train examples/train.yaml
		record live.csv --route examples/route.yaml --train examples/train.yaml
		correct 23321aba --driver D1
		withdraw 16468de6 --reason test
		settings
		settings examples/settings.yaml
		roster
		export backup.events.gz
		import backup.events.gz --data restored`)
	stop()
	found.addCommandKeys(t, "process\nrebuild\ndemo --no-serve --listen 127.0.0.1:0 --data demo")

	// Only the demo has trips enough to compare drivers with their peers.
	s, stop = surveyServer(t, found, "demo")
	s.note("GET /api/v1/drivers", "", "")
	stop()
	found.checkAgainstRelease(t, "routes-and-keys-of-the-stores.txt")
}

// noteReads notes the answers of the routes that only read, and the names and labels of the metrics.
func (s routeSurvey) noteReads() {
	for path := range strings.FieldsSeq(`
		/ /trips/{trip} /depot /findings /findings/{finding} /drivers /driver?driver=D1
		/drivers?table=drivers&format=csv /drivers?table=drivers&format=xlsx
		/api/v1/trips /api/v1/trips?driver=D2&depot=Alder&limit=1&offset=0
		/api/v1/trips/{trip} /api/v1/trips/{trip}/history /api/v1/trips/000000000000
		/api/v1/totals /api/v1/totals?by=driver&period=month&from=2026-03-01&to=2026-04-30 /api/v1/totals?by=nothing
		/api/v1/drivers /api/v1/findings?verdict=any /api/v1/findings/{finding}
		/api/v1/status /api/v1/openapi.yaml /healthz /readyz`) {
		s.note("GET "+path, "", "")
	}
	metrics, _ := s.send("GET /metrics", "", "")
	for _, match := range regexp.MustCompile(`(?m)^# TYPE (drawbar_\w+ \w+)$`).FindAllSubmatch(metrics, -1) {
		s.found.add("metric", string(match[1]))
	}
	for _, match := range regexp.MustCompile(`(?m)^(drawbar_\w+)\{(.*)\}`).FindAllSubmatch(metrics, -1) {
		for label := range strings.SplitSeq(string(match[2]), ",") {
			s.found.add("metric", string(match[1]), label)
		}
	}
}

// uploadForm is a trip with a short train on a short line, as POST /api/v1/trips takes it.
func uploadForm(t *testing.T, trip *train.Trip) (contentType, body string) {
	var text strings.Builder
	form := multipart.NewWriter(&text)
	for name, content := range map[string]string{"log.csv": CSV(trip), "route.yaml": Rolling, "train.yaml": Light} {
		field, _, _ := strings.Cut(name, ".")
		Must(io.WriteString(Must(form.CreateFormFile(field, name))(t), content))(t)
	}
	Check(t, form.Close())
	return form.FormDataContentType(), text.String()
}
