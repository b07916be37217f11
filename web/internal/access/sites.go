package access

import (
	"net/http"
	"net/url"

	"github.com/drawbar-rail/drawbar/internal/loopback"
	"github.com/drawbar-rail/drawbar/web/internal/reply"
)

// RefuseOtherSites keeps other sites' pages from reading, framing or writing to drawbar. They may only link to it.
func (t Tokens) RefuseOtherSites(next http.Handler) http.Handler {
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		header := w.Header()
		header.Set("X-Content-Type-Options", "nosniff")
		header.Set("X-Frame-Options", "DENY")
		header.Set("Cross-Origin-Resource-Policy", "same-origin")
		header.Set("Cache-Control", "no-store")

		followsLink := r.Method == http.MethodGet && r.Header.Get("Sec-Fetch-Mode") == "navigate"
		switch {
		// With no token set, the request must name a loopback host. Otherwise another site could point its own host
		// name at this machine, and so pass as the same origin (DNS rebinding).
		case t.Open() && !loopback.Is(r.Host):
			reply.Refuse(w, http.StatusForbidden, "with no token set, drawbar answers only at localhost")
		case fromAnotherSite(r) && !followsLink:
			reply.Refuse(w, http.StatusForbidden, "another site's page may not use drawbar")
		default:
			next.ServeHTTP(w, r)
		}
	})
}

// fromAnotherSite goes by the header Sec-Fetch-Site, or by Origin where a browser does not send that.
// A request with neither is not from another site's script or form.
func fromAnotherSite(r *http.Request) bool {
	if site := r.Header.Get("Sec-Fetch-Site"); site != "" {
		// A browser sends "none" when the user made the request, as by typing the address.
		return site != "same-origin" && site != "none"
	}
	if r.Header.Get("Origin") == "" {
		return false
	}
	origin, err := url.Parse(r.Header.Get("Origin"))
	return err != nil || origin.Host != r.Host
}
