package web

import (
	"crypto/sha256"
	"crypto/subtle"
	"net/http"
	"net/url"
	"strings"
	"time"

	"github.com/drawbar-rail/drawbar/internal/site"
)

// Tokens give the rights to read and to write. With neither, both rights are open, and only on loopback.
// With either, each right needs its own token, and one that has none is closed.
type Tokens struct{ Read, Write string }

func (t Tokens) open() bool { return t == Tokens{} }

// guard keeps other sites' pages out. Such a page may only link to ours.
func (t Tokens) guard(next http.Handler) http.Handler {
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		for name, value := range map[string]string{
			"X-Content-Type-Options": "nosniff", "X-Frame-Options": "DENY", "Cross-Origin-Resource-Policy": "same-origin", "Cache-Control": "no-store",
		} {
			w.Header().Set(name, value)
		}
		following := r.Method == http.MethodGet && r.Header.Get("Sec-Fetch-Mode") == "navigate"
		switch {
		case t.open() && !site.Loopback(r.Host): // another site could point a name of its own here
			refuse(w, http.StatusForbidden, "with no token set, drawbar answers only at localhost")
		case fromAnotherSite(r) && !following:
			refuse(w, http.StatusForbidden, "another site's page may not use drawbar")
		default:
			next.ServeHTTP(w, r)
		}
	})
}

func fromAnotherSite(r *http.Request) bool {
	if from := r.Header.Get("Sec-Fetch-Site"); from != "" {
		return from != "same-origin" && from != "none"
	}
	origin, err := url.Parse(r.Header.Get("Origin"))
	return r.Header.Get("Origin") != "" && (err != nil || origin.Host != r.Host)
}

func (t Tokens) toRead(next http.Handler) http.Handler {
	return t.require(t.Read, "read", http.TimeoutHandler(next, time.Minute, `{"error": "it took over a minute"}`))
}

func (t Tokens) toWrite(next http.Handler) http.Handler { return t.require(t.Write, "write", next) }

// require takes the token as a bearer's, or as the password that a browser asks for.
func (t Tokens) require(token, right string, next http.Handler) http.Handler {
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		_, given, basic := r.BasicAuth()
		if scheme, bearer, _ := strings.Cut(r.Header.Get("Authorization"), " "); strings.EqualFold(scheme, "Bearer") {
			given = bearer
		}
		switch {
		case t.open() || same(given, token):
			next.ServeHTTP(w, r)
		case !basic && (same(given, t.Read) || same(given, t.Write)):
			refuse(w, http.StatusForbidden, "that token gives no right to "+right)
		default:
			w.Header().Set("WWW-Authenticate", `Basic realm="drawbar: any name, and the token as the password"`)
			refuse(w, http.StatusUnauthorized, "send the token to "+right+" as Authorization: Bearer TOKEN")
		}
	})
}

func same(given, token string) bool {
	a, b := sha256.Sum256([]byte(given)), sha256.Sum256([]byte(token))
	return token != "" && subtle.ConstantTimeCompare(a[:], b[:]) == 1
}
