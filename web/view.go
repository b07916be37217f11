package web

import (
	"bytes"
	"errors"
	"fmt"
	"maps"
	"net/http"
	"net/url"
	"slices"
	"time"

	"golang.org/x/sync/errgroup"

	"github.com/drawbar-rail/drawbar/analytics"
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
func (s *Server) page(name string, work func(*view) (any, error)) http.HandlerFunc {
	return func(w http.ResponseWriter, r *http.Request) {
		v := &view{Request: r, units: unitsOf(r), query: r.URL.Query(), Guarded: !s.Tokens.open()}
		v.query.Del("units")
		rememberUnits(w, r)
		var body bytes.Buffer
		page, err := work(v)
		if err == nil && v.query.Has("table") {
			err = v.exportTo(&body, w.Header())
		} else if w.Header().Set("Content-Type", html); err == nil {
			err = pagesIn[v.units]().ExecuteTemplate(&body, name, page)
		}
		status := s.statusOf(r, err)
		if err != nil {
			body.Reset()
			w.Header().Set("Content-Type", html)
			_ = pagesIn[v.units]().ExecuteTemplate(&body, "message", message{v.frame(apologies[status], ""), err.Error(), status}) // the status still tells
		} else if v.reload {
			w.Header().Set("Refresh", reloadAfter)
		}
		w.WriteHeader(status)
		_, _ = body.WriteTo(w)
	}
}

const html = "text/html; charset=utf-8"

type message struct {
	frame
	Text   string
	Status int
}

var apologies = map[int]string{
	http.StatusNotFound: "Nothing to show here", http.StatusBadRequest: "That cannot be shown as asked", http.StatusServiceUnavailable: "The results cannot be read just now",
}

func (v *view) exportTo(body *bytes.Buffer, header http.Header) (err error) {
	format := v.Get("format")
	switch {
	case v.export == nil:
		return badRequest{fmt.Errorf("this page has no table %.50q", v.Get("table"))}
	case format == "csv":
		header.Set("Content-Type", "text/csv; charset=utf-8")
		err = v.export.writeCSV(body)
	case format == "xlsx":
		header.Set("Content-Type", "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet")
		err = v.export.writeXLSX(body)
	default:
		return badRequest{errors.New("give the format as csv or xlsx")}
	}
	if err == nil {
		header.Set("Content-Disposition", fmt.Sprintf(`attachment; filename="drawbar-%s.%s"`, v.export.ID, format))
	}
	return err
}

// dateOf reads a parameter, which is the zero time if it is left out.
func dateOf(query url.Values, name, layout string) (time.Time, error) {
	if query.Get(name) == "" {
		return time.Time{}, nil
	}
	date, err := time.Parse(layout, query.Get(name))
	if err != nil {
		return date, badRequest{fmt.Errorf("write %s as in %s", name, time.Date(2026, time.March, 31, 0, 0, 0, 0, time.UTC).Format(layout))}
	}
	return date, nil
}

const yearMonth = "2006-01"

func valuesOf[T ~string](query url.Values, name string) (values []T) {
	for _, value := range query[name] {
		if value != "" {
			values = append(values, T(value))
		}
	}
	return values
}

// scopeOf reads the days from and to, both included, or a month, and any number of each of depot, line, locomotive, driver and trip.
func scopeOf(query url.Values) (analytics.Scope, error) {
	from, fromErr := dateOf(query, "from", time.DateOnly)
	to, toErr := dateOf(query, "to", time.DateOnly)
	month, monthErr := dateOf(query, "month", yearMonth)
	switch {
	case !month.IsZero():
		from, to = month, month.AddDate(0, 1, 0)
	case !to.IsZero() && to.Before(from):
		toErr = badRequest{errors.New("the period ends before it starts; swap the two dates")}
	case !to.IsZero():
		to = to.AddDate(0, 0, 1)
	}
	list := func(name string) []string { return valuesOf[string](query, name) }
	return analytics.Scope{From: from, To: to, Depots: list("depot"), Lines: list("line"), Locomotives: list("locomotive"), Drivers: list("driver"), Trips: list("trip")},
		errors.Join(fromErr, toErr, monthErr)
}

// picker is a list to choose from.
type picker struct {
	Name, Title, Chosen, Blank string
	Choices                    []analytics.Choice
}

// pickers queues the reading of the lists that narrow a scope.
func (s *Server) pickers(v *view, queries *errgroup.Group) []picker {
	pickers := []picker{{Name: "depot", Title: "Depot"}, {Name: "line", Title: "Line"}, {Name: "locomotive", Title: "Locomotive"}, {Name: "driver", Title: "Driver"}}
	for i := range pickers {
		p := &pickers[i]
		p.Chosen, p.Blank = v.Get(p.Name), "All"
		queries.Go(func() (err error) {
			p.Choices, err = s.Store.Choices(v.Context(), analytics.Scope{}, analytics.Dimension(p.Name))
			if p.Chosen != "" && !slices.ContainsFunc(p.Choices, func(c analytics.Choice) bool { return c.Value == p.Chosen }) {
				p.Choices = append(p.Choices, analytics.Choice{Value: p.Chosen, Label: p.Chosen})
			}
			return err
		})
	}
	return pickers
}

// fewAtOnce leaves some of ClickHouse's connections to the worker.
func fewAtOnce() *errgroup.Group {
	group := &errgroup.Group{}
	group.SetLimit(3)
	return group
}
