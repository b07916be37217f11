package web_test

import (
	"net/http"
	"net/http/httptest"
	"testing"

	"github.com/drawbar-rail/drawbar/web"
)

func TestAServerNeedsNoMonitor(t *testing.T) {
	handler := new(web.Server).Handler()
	for path, status := range map[string]int{"/api/v1/openapi.yaml": http.StatusOK, "/metrics": http.StatusNotFound} {
		answer := httptest.NewRecorder()
		handler.ServeHTTP(answer,
			httptest.NewRequestWithContext(t.Context(), http.MethodGet, "http://localhost"+path, nil))
		if answer.Code != status {
			t.Errorf("%s is answered with %d", path, answer.Code)
		}
	}
}
