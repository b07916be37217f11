package analytics

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/ClickHouse/clickhouse-go/v2"
	"golang.org/x/sync/errgroup"

	"github.com/drawbar-rail/drawbar/internal/dates"
)

// ErrBadQuery is wrapped by the error for a question that cannot be answered as it was put.
var ErrBadQuery = errors.New("bad query")

type badQuery struct{ error }

func (badQuery) Unwrap() error { return ErrBadQuery }

func badQueryf(format string, args ...any) error { return badQuery{fmt.Errorf(format, args...)} }

// Scope chooses analysed trips. What is left empty does not narrow the choice.
type Scope struct {
	// A trip counts if it starts at or after From, and before To. With either, one that has no usable date does not.
	From, To time.Time
	// Lines are the names of routes. Drivers and Trips are ids.
	Depots, Lines, Locomotives, Drivers, Trips []string
}

// dated leaves out the trips that have no usable date.
func (s Scope) dated() Scope {
	if s.From.IsZero() {
		s.From = dates.Plausible.From
	}
	return s
}

// Dimension is something that trips are grouped by.
type Dimension string

// The dimensions.
const (
	ByDepot      Dimension = "depot"
	ByLine       Dimension = "line"
	ByLocomotive Dimension = "locomotive"
	ByDriver     Dimension = "driver"
	ByTrip       Dimension = "trip"
)

// column gives a constant for no dimension.
func (d Dimension) column() (string, error) {
	switch d {
	case "":
		return "''", nil
	case ByTrip:
		return "id", nil
	case ByDepot, ByLine, ByLocomotive, ByDriver:
		return string(d), nil
	}
	return "", badQueryf("trips cannot be grouped by %.50q; give depot, line, locomotive, driver or trip", string(d))
}

// Period is the step of a trend. Periods are in UTC, and weeks start on Monday.
type Period string

// The periods.
const (
	Day   Period = "day"
	Week  Period = "week"
	Month Period = "month"
	Year  Period = "year"
)

// PeriodFor is the period that cuts a span of time into a readable number of steps.
func PeriodFor(span time.Duration) Period {
	const day = 24 * time.Hour
	switch {
	case span <= 62*day:
		return Day
	case span <= 370*day:
		return Week
	case span <= 3700*day:
		return Month
	}
	return Year
}

// start gives a constant for no period.
func (p Period) start() (string, error) {
	switch p {
	case "":
		return "toDateTime(0, 'UTC')", nil
	case Day, Week, Month, Year:
		return "toDateTime(dateTrunc('" + string(p) + "', toDate(start_time)), 'UTC')", nil
	}
	return "", badQueryf("there is no period %.50q; give day, week, month or year", string(p))
}

// statement gathers a query's parameters. Whatever a user wrote reaches the server only as one of them, never as SQL.
type statement struct{ args []any }

// bind gives the placeholder for a value of a ClickHouse type.
func (q *statement) bind(value any, kind string) string {
	name := "p" + strconv.Itoa(len(q.args))
	q.args = append(q.args, clickhouse.Named(name, value))
	return "{" + name + ":" + kind + "}"
}

func (q *statement) texts(values []string) string { return q.bind(values, "Array(String)") }

func (q *statement) instant(t time.Time) string {
	const earliest, latest = -2e12, 9e12 // ms, within DateTime64
	return "fromUnixTimestamp64Milli(" + q.bind(min(max(t.UnixMilli(), earliest), latest), "Int64") + ")"
}

func literal(x float64) string { return "toFloat64(" + strconv.FormatFloat(x, 'g', -1, 64) + ")" }

// lookup gives the number that goes with a column's text, or else another.
func (q *statement) lookup(column string, numbers map[string]float64, other float64) string {
	var names, values []string
	for name, x := range numbers {
		names, values = append(names, name), append(values, literal(x))
	}
	if names == nil {
		return literal(other)
	}
	return fmt.Sprintf("transform(%s, %s, [%s], %s)", column, q.texts(names), strings.Join(values, ", "), literal(other))
}

// figures is the FROM and WHERE of a query on the trips of a scope.
func (q *statement) figures(scope Scope) string {
	sql := " FROM figures FINAL WHERE counted"
	if !scope.From.IsZero() || !scope.To.IsZero() {
		sql += " AND " + hasUsableDate
	}
	if !scope.From.IsZero() {
		sql += " AND start_time >= " + q.instant(scope.From)
	}
	if !scope.To.IsZero() {
		sql += " AND start_time < " + q.instant(scope.To)
	}
	columns := []string{"depot", "line", "locomotive", "driver", "id"}
	for i, values := range [][]string{scope.Depots, scope.Lines, scope.Locomotives, scope.Drivers, scope.Trips} {
		if len(values) > 0 {
			sql += " AND figures." + columns[i] + " IN " + q.texts(values)
		}
	}
	return sql + " "
}

// ask runs a statement.
func ask[Row any](ctx context.Context, s *Store, q *statement, sql string) (rows []Row, err error) {
	if err := s.conn.Select(ctx, &rows, sql, q.args...); err != nil {
		return nil, fmt.Errorf("read ClickHouse: %w", err)
	}
	return rows, nil
}

// together runs queries at once, and gives the first error.
func together(queries ...func() error) error {
	var group errgroup.Group
	for _, query := range queries {
		group.Go(query)
	}
	return group.Wait()
}

// chosen reports whether a list of a scope lets a value through.
func chosen(list []string, value string) bool { return len(list) == 0 || slices.Contains(list, value) }

// ratio is nil where there is nothing to divide by.
func ratio(x, over float64) *float64 {
	if over > 0 {
		return new(x / over)
	}
	return nil
}

// Choice is a value that a scope can hold, with the words for it.
type Choice struct {
	Value string `json:"value" ch:"value"`
	Label string `json:"label" ch:"label"`
	Trips uint64 `json:"trips" ch:"trips"`
}

// Choices lists the depots, lines, locomotives or drivers in a scope by name, or its latest 1,000 trips. Blank values are left out.
func (s *Store) Choices(ctx context.Context, scope Scope, of Dimension) ([]Choice, error) {
	column, err := of.column()
	if err != nil {
		return nil, err
	}
	q := &statement{}
	if of == ByTrip {
		start := "if(" + hasUsableDate + ", formatDateTime(start_time, '%F %R'), '" + dates.None + "')"
		return ask[Choice](ctx, s, q, `SELECT id AS value, toUInt64(1) AS trips,
			arrayStringConcat(arrayFilter(x -> x != '', [`+start+`, toString(line), toString(driver)]), ' · ') AS label
			FROM (SELECT id, start_time, line, driver`+q.figures(scope)+"ORDER BY "+newestFirst+" LIMIT 1000) ORDER BY "+newestFirst)
	}
	choices, err := ask[Choice](ctx, s, q, "SELECT CAST("+column+", 'String') AS value, value AS label, trips FROM (SELECT "+
		column+", count() AS trips"+q.figures(scope)+"GROUP BY "+column+") WHERE value != '' ORDER BY value")
	if err != nil || of != ByDriver {
		return choices, err
	}
	roster, err := s.Roster(ctx)
	for i := range choices {
		choices[i].Label = roster.Name(choices[i].Value)
	}
	slices.SortStableFunc(choices, func(a, b Choice) int { return strings.Compare(a.Label, b.Label) })
	return choices, err
}
