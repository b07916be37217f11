package datasource

import (
	"context"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/drawbar-rail/drawbar/analytics"
	"github.com/drawbar-rail/drawbar/internal/lists"
)

type (
	scorecard  = analytics.Scorecard
	lesson     = analytics.Lesson
	driverTrip = analytics.DriverTrip
)

var driversKind = answering(kind{
	Name: "drivers", Title: "Drivers' scores", About: "Energy, smoothness and handling from 0 to 100, and the standing on like trips", Parameters: scoped(),
}, inScope((*analytics.Store).Drivers),
	slices.Concat([]column[scorecard]{
		text("driver", "", func(c scorecard) string { return c.Driver }),
		text("name", "Driver", func(c scorecard) string { return c.Name }),
		number("trips", "Trips", count, func(c scorecard) int { return c.Trips }),
		number("distance_km", "Distance", distance, func(c scorecard) float64 { return c.DistanceKM }),
		optional("energy", "Energy", score, func(c scorecard) *float64 { return c.Energy }),
		optional("smoothness", "Smoothness", score, func(c scorecard) *float64 { return c.Smoothness }),
		optional("handling", "Handling", score, func(c scorecard) *float64 { return c.Handling }),
		number("like_trips", "Like trips", count, func(c scorecard) int { return c.LikeTrips }),
		text("rank", "Rank", func(c scorecard) string {
			if c.Rank == 0 {
				return "not ranked"
			}
			return fmt.Sprintf("%d of %d", c.Rank, c.Ranked)
		}),
	}, interval("against_peers", "Energy points over peers", ratio, func(c scorecard) *analytics.Interval { return c.AgainstPeers }))...,
)

// ofOneDriver are the parameters of a driver's report.
func ofOneDriver() []parameter {
	others := slices.DeleteFunc(scoped(), func(p parameter) bool { return p.Name == "driver" })
	return append([]parameter{{Name: "driver", Label: "Driver", Hint: "trips with none"}}, others...)
}

// inReport gives a part of one driver's report as rows.
func inReport[Row any](part func(analytics.DriverReport) []Row) rowsOf[Row] {
	return func(ctx context.Context, r *request) ([]Row, error) {
		report, err := r.store.DriverReport(ctx, r.text("driver"), r.scope())
		return part(report), err
	}
}

// rule is how one was kept, with what the depot asks.
type rule struct {
	analytics.RuleScore
	asks string
}

var rulesKind = answering(kind{
	Name: "rules", Title: "A driver's handling rules", About: "How each rule was kept, or that it was not assessed", Parameters: ofOneDriver(),
}, inReport(func(report analytics.DriverReport) []rule {
	return lists.Map(report.Scorecard.Rules, func(s analytics.RuleScore) rule { return rule{s, report.Thresholds.Asks(s.Rule)} })
}),
	text("rule", "Rule", func(r rule) string { return r.Rule.Title() }),
	text("asks", "It asks", func(r rule) string { return r.asks }),
	optional("score", "Score", score, func(r rule) *float64 { return r.Score }),
	text("result", "Result", func(r rule) string {
		if r.Assessed == 0 {
			return "not assessed: it needs " + r.Rule.Needs()
		}
		return fmt.Sprintf("kept on %d of %d", r.Assessed-r.Broken, r.Assessed)
	}),
)

var lessonsKind = answering(kind{
	Name: "lessons", Title: "What a driver should change", About: "The three things most worth changing, and where", Parameters: ofOneDriver(),
}, inReport(func(report analytics.DriverReport) []lesson { return report.Lessons }),
	text("topic", "Topic", func(l lesson) string { return l.Topic }),
	text("advice", "What to change", func(l lesson) string { return l.Advice }),
	text("places", "Where", func(l lesson) string {
		return strings.Join(lists.Map(l.Places, func(p analytics.Place) string { return fmt.Sprintf("%s km %.1f, %s", p.Line, p.KM, p.Direction) }), "; ")
	}),
	text("evidence", "What was seen", func(l lesson) string { return l.Evidence }),
)

var driverTripsKind = answering(kind{
	Name: "driver-trips", Title: "A driver's trips", About: "The latest trips of the report", Parameters: ofOneDriver(),
}, inReport(func(report analytics.DriverReport) []driverTrip { return report.Trips }),
	tripTime("time", "Start", func(t driverTrip) time.Time { return t.StartTime }),
	text("line", "Line", func(t driverTrip) string { return t.Line }),
	text("direction", "Direction", func(t driverTrip) string { return t.Direction }),
	text("locomotive", "Locomotive", func(t driverTrip) string { return t.Locomotive }),
	number("mass_t", "Mass", tonnes, func(t driverTrip) float64 { return t.MassT }),
	number("distance_km", "Distance", distance, func(t driverTrip) float64 { return t.DistanceKM }),
	optional("saving_percent", "Share to save", percent, func(t driverTrip) *float64 { return t.SavingPercent }),
	optional("impacts", "Run-ins and run-outs", count, func(t driverTrip) *float64 {
		if t.Impacts == nil {
			return nil
		}
		return new(float64(*t.Impacts))
	}),
	number("breaches", "Breaches of rules", count, func(t driverTrip) int { return t.Breaches }),
	text("trip", "", func(t driverTrip) string { return t.ID }),
)
