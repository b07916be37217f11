package pages

import (
	"maps"
	"net/http"
	"net/url"
	"slices"
)

// request is one request for a served page. Templates use it to read parameters and to make links.
type request struct {
	*http.Request
	// WriteNeedsToken makes the forms ask for the token to write.
	WriteNeedsToken bool
	// Damage says what ClickHouse's tables are known to have lost. Every page shows it first.
	Damage []string

	units units
	query url.Values
	// exported is set by newTable, to the table that was asked for in place of the page.
	exported *table
	// reload is set by a page that shows a running trip.
	reload bool
}

// layout is that of a served page, under a section of the menu.
func (r *request) layout(title, section string) layout {
	return layout{Title: title, Section: section, Request: r}
}

// Param reads a parameter of the URL.
func (r *request) Param(name string) string { return r.query.Get(name) }

// LinkWith links to this page with some parameters changed. It takes pairs of a name and a value.
func (r *request) LinkWith(pairs ...string) string { return link(r.URL.Path, r.query, pairs...) }

// LinkInScope links to another page about the same trips. It takes further parameters as LinkWith does.
func (r *request) LinkInScope(path string, pairs ...string) string {
	scope := url.Values{}
	for _, name := range []string{"from", "to", "month", "depot", "line", "locomotive", "driver"} {
		if r.query.Has(name) {
			scope[name] = r.query[name]
		}
	}
	return link(path, scope, pairs...)
}

// link adds parameters to a path: those of base, changed by pairs of a name and a value. Empty ones are dropped.
func link(path string, base url.Values, pairs ...string) string {
	query := url.Values{}
	maps.Copy(query, base)
	for pair := range slices.Chunk(pairs, 2) {
		query.Set(pair[0], pair[1])
	}
	maps.DeleteFunc(query, func(_ string, values []string) bool { return values[0] == "" })
	if len(query) == 0 {
		return path
	}
	return path + "?" + query.Encode()
}

func tripLink(id string) string { return "/trips/" + url.PathEscape(id) }

// findingLink keeps the choice of findings, so that the finding's page can lead on to the next one of that choice.
func (r *request) findingLink(id string) string {
	return link("/findings/"+url.PathEscape(id), r.query, "offset", "")
}
