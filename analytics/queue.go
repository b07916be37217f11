package analytics

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/drawbar-rail/drawbar/analytics/internal/life"
	"github.com/drawbar-rail/drawbar/analytics/report"
	"github.com/drawbar-rail/drawbar/internal/lists"
	"github.com/drawbar-rail/drawbar/replay"
)

// Finding is a finding of a stored trip, with its review.
type Finding struct {
	ID string `json:"id"`
	// Time counts from the zero time where the trip has no usable date.
	Time time.Time `json:"time"`
	report.Finding
	Trip Identity `json:"trip"`
	// DriverName is from the roster, or else the id.
	DriverName string `json:"driver_name"`
	Review     Review `json:"review"`
}

// Selection chooses among the findings of a scope. What is left empty does not narrow the choice.
type Selection struct {
	Kinds      []replay.Kind
	Severities []replay.Severity
	Verdicts   []Verdict
	// Sure leaves out the findings of low confidence.
	Sure bool
	// Newest orders them by time, and not from the gravest.
	Newest bool
	// Limit is 100 if it is zero, and at most 5,000.
	Limit, Offset int
}

// Queue is a page of findings.
type Queue struct {
	Findings []Finding `json:"findings"`
	// Count is that of all the findings chosen, on any page. BySeverity has all four severities.
	Count      int                     `json:"count"`
	BySeverity map[replay.Severity]int `json:"by_severity"`
}

// where is the SQL that chooses among rows of key, kind and gravity.
func (c Selection) where(q *statement) (string, error) {
	if err := errors.Join(checkAmong("kind", kinds, c.Kinds...), checkAmong("severity", severities, c.Severities...), checkAmong("verdict", verdicts, c.Verdicts...)); err != nil {
		return "", err
	}
	if c.Limit < 0 || c.Limit > 5000 || c.Offset < 0 {
		return "", badQueryf("give a limit of up to 5,000 findings, and an offset from 0")
	}
	sql := " WHERE true"
	if len(c.Kinds) > 0 {
		sql += " AND kind IN " + q.bind(lists.Map(c.Kinds, func(k replay.Kind) int { return slices.Index(kinds, k) }), "Array(UInt8)")
	}
	if len(c.Severities) > 0 {
		sql += fmt.Sprintf(" AND intDiv(gravity, %d) IN ", gravityPerSeverity) +
			q.bind(lists.Map(c.Severities, func(s replay.Severity) int { return slices.Index(severities, s) }), "Array(UInt32)")
	}
	if c.Sure {
		sql += fmt.Sprintf(" AND gravity %% %d >= %d", gravityPerSeverity, gravityOfSure)
	}
	if len(c.Verdicts) > 0 {
		// An open finding may have no review at all, so it is chosen by what it is not.
		in := " IN "
		if slices.Contains(c.Verdicts, Unreviewed) {
			in = " NOT IN "
		}
		sql += " AND key" + in + "(SELECT finding_key FROM reviews FINAL WHERE verdict" + in + q.texts(lists.Map(c.Verdicts, func(v Verdict) string { return string(v) })) + ")"
	}
	return sql + " ", nil
}

type queuedRow struct {
	Trip string `ch:"id"`
	Key  uint64 `ch:"key"`
}

type severityRow struct {
	Severity uint32 `ch:"severity"`
	Count    uint64 `ch:"findings"`
}

// Queue lists findings from the gravest. Within a severity, those of low confidence come last.
// The scope's times apply to the starts of their trips.
func (s *Store) Queue(ctx context.Context, scope Scope, selection Selection) (Queue, error) {
	q := &statement{}
	where, err := selection.where(q)
	if err != nil {
		return Queue{}, err
	}
	from := " FROM (SELECT id, start_time, finding_key, finding_kind, finding_gravity, finding_second" + q.figures(scope) +
		") ARRAY JOIN finding_key AS key, finding_kind AS kind, finding_gravity AS gravity, finding_second AS second" + where
	order := "gravity"
	if selection.Newest {
		order = hasUsableDate + " DESC, toInt64(start_time) + second"
	}
	queue := Queue{Findings: []Finding{}, BySeverity: map[replay.Severity]int{}}
	var counts []severityRow
	err = together(
		func() (err error) {
			counts, err = ask[severityRow](ctx, s, q, fmt.Sprintf("SELECT intDiv(gravity, %d) AS severity, count() AS findings", gravityPerSeverity)+from+"GROUP BY severity")
			return err
		},
		func() error {
			page, err := ask[queuedRow](ctx, s, q, "SELECT id, key"+from+
				fmt.Sprintf("ORDER BY %s DESC, key LIMIT %d OFFSET %d", order, cmp.Or(selection.Limit, 100), selection.Offset))
			if err != nil {
				return err
			}
			byKey, err := s.findingsOf(ctx, lists.Map(page, func(r queuedRow) string { return r.Trip }))
			for _, row := range page {
				if f, ok := byKey[row.Key]; ok { // else its trip is being analysed again
					queue.Findings = append(queue.Findings, f)
				}
			}
			return err
		})
	for _, severity := range severities {
		queue.BySeverity[severity] = 0
	}
	for _, row := range counts {
		queue.BySeverity[severities[row.Severity]], queue.Count = int(row.Count), queue.Count+int(row.Count)
	}
	return queue, err
}

// dossier is what is said of some trips.
type dossier struct {
	digests map[string]*digest
	reviews reviews
	roster  Roster
}

func (s *Store) dossierOf(ctx context.Context, trips []string) (d dossier, err error) {
	trips = slices.Compact(slices.Sorted(slices.Values(trips)))
	err = together(
		func() (err error) {
			if d.digests, err = s.digests(ctx, trips); err == nil {
				d.reviews, err = s.reviewsOf(ctx, d.digests)
			}
			return err
		},
		func() (err error) { d.roster, err = s.Roster(ctx); return err })
	return d, err
}

// findingsOf gives those of some trips by their keys.
func (s *Store) findingsOf(ctx context.Context, trips []string) (map[uint64]Finding, error) {
	all, err := s.dossierOf(ctx, trips)
	byKey := map[uint64]Finding{}
	for trip, d := range all.digests {
		for _, f := range d.Findings {
			id := findingID(trip, f.Kind, f.TimeS)
			byKey[hashOf(id)] = Finding{id, d.timeAt(f.TimeS), f, d.Trip, all.roster.Name(d.Trip.Driver), all.reviews.of(id)}
		}
	}
	return byKey, err
}

// Finding reads one by its id. The error wraps ErrNoTrip if there is none.
func (s *Store) Finding(ctx context.Context, id string) (Finding, error) {
	parts := strings.Split(id, "_")
	trip := []string{strings.Join(parts[:max(len(parts)-2, 0)], "_")}
	var rows map[string]tripRow
	var byKey map[uint64]Finding
	err := together(
		func() (err error) { rows, err = s.tripRows(ctx, trip); return err },
		func() (err error) { byKey, err = s.findingsOf(ctx, trip); return err })
	f, found := byKey[hashOf(id)]
	if err == nil && (!found || rows[trip[0]].State != life.Analysed) {
		err = noTrip(fmt.Sprintf("there is no finding %.100q; its trip may have been withdrawn, or analysed again", id))
	}
	return f, err
}
