package pages

import (
	"bytes"
	"maps"
	"net/http"
	"net/url"
	"slices"

	"golang.org/x/sync/errgroup"

	"github.com/drawbar-rail/drawbar/web/internal/reply"
)

// view is one request for a served page.
type view struct {
	*http.Request
	units units
	query url.Values
	// export is the table that was asked for in place of the page.
	export *table
	// reload is for a page that shows a running trip.
	reload bool
	// Guarded says that writing needs a token.
	Guarded bool
	// Damage says what the tables are known to have lost. Every page shows it first.
	Damage []string
}

// With links to the same page with some parameters, by name and value, changed. An empty value drops one.
func (v *view) With(pairs ...string) string { return link(v.URL.Path, v.query, pairs...) }

// Scoped links to another page on the same trips.
func (v *view) Scoped(path string, pairs ...string) string {
	scope := maps.Clone(v.query)
	maps.DeleteFunc(scope, func(name string, _ []string) bool {
		return !slices.Contains([]string{"from", "to", "month", "depot", "line", "locomotive", "driver"}, name)
	})
	return link(path, scope, pairs...)
}

// Get reads a parameter.
func (v *view) Get(name string) string { return v.query.Get(name) }

func link(path string, base url.Values, pairs ...string) string {
	query := url.Values{}
	maps.Copy(query, base)
	for pair := range slices.Chunk(pairs, 2) {
		query.Set(pair[0], pair[1])
	}
	if maps.DeleteFunc(query, func(_ string, values []string) bool { return values[0] == "" }); len(query) == 0 {
		return path
	}
	return path + "?" + query.Encode()
}

func (v *view) frame(title, section string) frame {
	return frame{Title: title, Served: true, Section: section, View: v}
}

// page answers with a template of what some work gives, or with one of its tables as a file.
func (s *Site) page(name string, work func(*view) (any, error)) http.HandlerFunc {
	return func(w http.ResponseWriter, r *http.Request) {
		v := &view{Request: r, units: unitsOf(r), query: r.URL.Query(), Guarded: s.WriteNeedsToken, Damage: s.Store.KnownDamage()}
		v.query.Del("units")
		rememberUnits(w, r)
		var body bytes.Buffer
		page, err := work(v)
		if err == nil && v.query.Has("table") {
			err = v.exportTo(&body, w.Header())
		} else if w.Header().Set("Content-Type", htmlType); err == nil {
			err = pagesIn[v.units]().ExecuteTemplate(&body, name, page)
		}
		status := http.StatusOK
		if err != nil {
			status = reply.StatusOf(s.Logger, r, err)
			body.Reset()
			w.Header().Set("Content-Type", htmlType)
			_ = pagesIn[v.units]().ExecuteTemplate(&body, "message", message{v.frame(apologies[status], ""), err.Error(), status}) // the status still tells
		} else if v.reload {
			w.Header().Set("Refresh", reloadAfter)
		}
		w.WriteHeader(status)
		_, _ = body.WriteTo(w)
	}
}

const htmlType = "text/html; charset=utf-8"

// message is the page that stands in for one that cannot be shown.
type message struct {
	frame
	Text   string
	Status int
}

var apologies = map[int]string{
	http.StatusNotFound: "Nothing to show here", http.StatusBadRequest: "That cannot be shown as asked", http.StatusServiceUnavailable: "The results cannot be read just now",
}

// fewAtOnce leaves some of ClickHouse's connections to the worker.
func fewAtOnce() *errgroup.Group {
	group := &errgroup.Group{}
	group.SetLimit(3)
	return group
}
