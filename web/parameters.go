package web

import (
	"errors"
	"fmt"
	"net/http"
	"net/url"
	"strconv"
	"time"

	"github.com/drawbar-rail/drawbar/analytics"
)

// wholeNumber reads a parameter. One that is left out is zero, unless it is required.
func wholeNumber(r *http.Request, name string, required bool) (int, error) {
	text := r.URL.Query().Get(name)
	if text == "" && !required {
		return 0, nil
	}
	n, err := strconv.ParseUint(text, 10, 31)
	if err != nil {
		return 0, badRequest{fmt.Errorf("give %s as a whole number from 0", name)}
	}
	return int(n), nil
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

// scoped answers a query on the trips that the parameters choose.
func (s *Server) scoped(query func(*http.Request, analytics.Scope) (any, error)) http.HandlerFunc {
	return s.answer(func(r *http.Request) (any, error) {
		scope, err := scopeOf(r.URL.Query())
		if err != nil {
			return nil, err
		}
		return query(r, scope)
	})
}
