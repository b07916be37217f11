package web_test

// This file has the server that the tests of routes ask.

import (
	"log/slog"
	"net/http"
	"net/http/httptest"
	"strings"
	"testing"

	"github.com/drawbar-rail/drawbar/analytics"
	"github.com/drawbar-rail/drawbar/ingest/eventlog"
	. "github.com/drawbar-rail/drawbar/internal/testkit/fixture"
	"github.com/drawbar-rail/drawbar/internal/testkit/services"
	"github.com/drawbar-rail/drawbar/web"
)

// testServer is a server on a new log.
type testServer struct {
	t       *testing.T
	log     eventlog.Log
	store   *analytics.Store
	handler http.Handler
}

var silent = slog.New(slog.DiscardHandler)

func newLog(t *testing.T) *eventlog.SQLite {
	log := Must(eventlog.OpenSQLite(t.Context(), t.TempDir()))(t)
	t.Cleanup(func() { Check(t, log.Close()) })
	return log
}

func newStore(t *testing.T) *analytics.Store {
	store := Must(analytics.Open(t.Context(), analytics.Options{DSN: services.StartClickHouse(t, "").DSN("depot")}))(t)
	t.Cleanup(func() { _ = store.Close() }) // a test may have closed it
	return store
}

// serve makes a server with no tokens. The store may be nil.
func serve(t *testing.T, log eventlog.Log, store *analytics.Store) testServer {
	server := &web.Server{Log: log, Store: store, Logger: silent}
	return testServer{t: t, log: log, store: store, handler: server.Handler()}
}

// answer sends a request such as "GET /", and returns the answer.
func (s testServer) answer(route, body string) *httptest.ResponseRecorder {
	method, path, _ := strings.Cut(route, " ")
	answer := httptest.NewRecorder()
	s.handler.ServeHTTP(answer,
		httptest.NewRequestWithContext(s.t.Context(), method, "http://localhost"+path, strings.NewReader(body)))
	return answer
}

// expect sends a request such as "GET /", checks the status and that the answer holds some texts, and returns it.
func (s testServer) expect(status int, route, body string, says ...string) string {
	s.t.Helper()
	answer := s.answer(route, body)
	if answer.Code != status {
		s.t.Fatalf("%s is answered with %d, and not %d: %.500s", route, answer.Code, status, answer.Body)
	}
	Says(s.t, []string{answer.Body.String()}, says...)
	return answer.Body.String()
}

// process runs a worker until the tables have caught up with the log.
func (s testServer) process() {
	Check(s.t, (&analytics.Worker{Store: s.store, Log: s.log, Logger: silent}).CatchUp(s.t.Context()))
}

// records reads the whole event log.
func (s testServer) records() []eventlog.Record {
	const noLimit = 1 << 30
	return Must(s.log.Read(s.t.Context(), 0, 0, noLimit))(s.t)
}
