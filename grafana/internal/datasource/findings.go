package datasource

import (
	"cmp"
	"context"
	"fmt"
	"html"
	"slices"
	"strconv"
	"time"

	"github.com/drawbar-rail/drawbar/analytics"
)

type finding = analytics.Finding

// selecting adds the parameters that choose findings, and their trips.
func selecting(own ...parameter) []parameter {
	return scoped(append(own,
		someOf("type", "Types", "run-in", "run-out", "over-limit", "overspeed"), someOf("severity", "Severities", "severe", "major", "moderate", "minor"),
		someOf("verdict", "Verdicts", "open", "confirmed", "excused", "dismissed"), oneOf("confidence", "Confidence", "any", "any", "not-low"))...)
}

func (r *request) selection(limit int) analytics.Selection {
	return analytics.Selection{
		Kinds: listOf[analytics.Kind](r, "type"), Severities: listOf[analytics.Severity](r, "severity"), Verdicts: listOf[analytics.Verdict](r, "verdict"),
		Sure: r.text("confidence") == "not-low", Limit: int(r.number("limit", float64(limit))),
	}
}

// edge is an end of the time range that shows a finding's moments. It is text, which Grafana puts in a link unformatted.
func edge(name string, fromPeak time.Duration) column[finding] {
	return text(name, "", func(f finding) string { return strconv.FormatInt(onAxis(f.Time).Add(fromPeak).UnixMilli(), 10) })
}

var (
	findingID         = text("finding", "", func(f finding) string { return f.ID })
	findingTime       = tripTime("time", "Time", func(f finding) time.Time { return f.Time })
	findingDepot      = text("depot", "Depot", func(f finding) string { return f.Trip.Depot })
	findingLine       = text("line", "Line", func(f finding) string { return f.Trip.Route })
	findingLocomotive = text("locomotive", "Locomotive", func(f finding) string { return f.Trip.Locomotive })
	findingFrom       = edge("from_ms", -90*time.Second)
	findingTo         = edge("to_ms", 45*time.Second)
)

var findingColumns = []column[finding]{
	findingTime,
	text("severity", "Severity", func(f finding) analytics.Severity { return f.Severity }),
	text("type", "Type", func(f finding) analytics.Kind { return f.Kind }),
	optional("force_kn", "Force", kilonewton, func(f finding) *float64 { return unlessZero(f.ForceKN) }),
	optional("force_low_kn", "Range from", kilonewton, func(f finding) *float64 { return unlessZero(f.ForceLowKN) }),
	optional("force_high_kn", "to", kilonewton, func(f finding) *float64 { return unlessZero(f.ForceHighKN) }),
	optional("coupler", "Coupler", count, func(f finding) *float64 { return unlessZero(f.Coupler) }),
	number("limit_percent", "Of the limit", percent, func(f finding) float64 { return f.LimitPercent }),
	number("speed_kmh", "Speed", kmh, func(f finding) float64 { return f.SpeedKMH }),
	text("confidence", "Confidence", func(f finding) string { return string(f.Confidence) }),
	findingDepot, findingLine,
	number("km", "At", post, func(f finding) float64 { return f.Kilometre() }),
	findingLocomotive,
	text("driver_name", "Driver", func(f finding) string { return f.DriverName }),
	text("origin", "Trip is", func(f finding) string {
		if f.Trip.Simulated {
			return "simulated"
		}
		return "recorded"
	}),
	text("explanation", "What happened", func(f finding) string { return cmp.Or(f.Explanation, f.Detail()) }),
	text("remedy", "What to do", func(f finding) string { return f.Remedy }),
	text("verdict", "Verdict", func(f finding) analytics.Verdict { return f.Review.Verdict }),
	text("note", "Note", func(f finding) string { return f.Review.Note }),
	findingID, findingFrom, findingTo,
	text("trip", "", func(f finding) string { return f.Trip.ID }),
	text("driver", "", func(f finding) string { return f.Trip.Driver }),
}

var rowLimit = whole("limit", "Rows", "100", 5000)

var findingsKind = answering(kind{
	Name: "findings", Title: "Queue of findings", About: "Findings from the gravest, with their reviews", Parameters: selecting(rowLimit),
}, queued, findingColumns...)

func queued(ctx context.Context, r *request) ([]finding, error) {
	queue, err := r.store.Queue(ctx, r.scope(), r.selection(100))
	if len(queue.Findings) < queue.Count {
		r.tell("These are the gravest %d of %d.", len(queue.Findings), queue.Count)
	}
	return queue.Findings, err
}

func ofSeverity(severity analytics.Severity, label string) column[analytics.Queue] {
	return number(string(severity), label, count, func(q analytics.Queue) int { return q.BySeverity[severity] })
}

var severitiesKind = answering(kind{
	Name: "severities", Title: "Findings by severity", About: "How many findings there are of each severity", Parameters: selecting(),
}, func(ctx context.Context, r *request) ([]analytics.Queue, error) {
	return single(r.store.Queue(ctx, r.scope(), r.selection(1)))
}, ofSeverity(analytics.Severe, "Severe"), ofSeverity(analytics.Major, "Major"), ofSeverity(analytics.Moderate, "Moderate"), ofSeverity(analytics.Minor, "Minor"))

var oneFinding = parameter{Name: "finding", Label: "Finding", Hint: "its id"}

var findingKind = answering(kind{
	Name: "finding", Title: "One finding", About: "What happened, why, and its review", Parameters: []parameter{oneFinding},
}, func(ctx context.Context, r *request) ([]finding, error) {
	if r.text("finding") == "" {
		return nil, nil
	}
	return single(r.store.Finding(ctx, r.text("finding")))
}, findingColumns...)

var marksKind = answering(kind{
	Name: "marks", Title: "Findings, for annotations", About: "The latest findings in the time range, or those on the trip of one finding",
	Parameters: selecting(oneFinding, rowLimit),
}, marks,
	instant("time", "", func(f finding) time.Time { return onAxis(f.Time) }),
	// Grafana shows an annotation's text as HTML.
	text("text", "", func(f finding) string {
		return html.EscapeString(fmt.Sprintf("%s %s at km %.1f of %s: %s", f.Severity, f.Kind, f.Kilometre(), f.Trip.Route, f.Detail()))
	}),
	text("tags", "", func(f finding) string { return string(f.Kind) + "," + string(f.Severity) }),
)

func marks(ctx context.Context, r *request) ([]finding, error) {
	// A scope goes by the starts of trips, and a trip that started earlier may have findings in the range.
	const longestTrip = 72 * time.Hour
	scope, selection := r.scope(), r.selection(100)
	scope.From, scope.To, selection.Newest = r.period.From.Add(-longestTrip), r.period.To, true
	if id := r.text("finding"); id != "" {
		f, err := r.store.Finding(ctx, id)
		if err != nil {
			return nil, err
		}
		scope, selection.Limit = analytics.Scope{Trips: []string{f.Trip.ID}}, 5000
	}
	queue, err := r.store.Queue(ctx, scope, selection)
	return slices.DeleteFunc(queue.Findings, func(f finding) bool {
		at := onAxis(f.Time)
		return at.Before(r.period.From) || at.After(r.period.To)
	}), err
}

// An alert takes a table of one number and labels. No label names a person, since notifications cannot be erased.
var alarmsKind = answering(kind{
	Name: "alarms", Title: "Findings, for an alert", About: "One alert for each finding, valued by its share of the limit", Parameters: selecting(rowLimit),
}, queued, findingID, findingDepot, findingLine, findingLocomotive, findingFrom, findingTo,
	number("limit_percent", "", percent, func(f finding) float64 { return f.LimitPercent }))
