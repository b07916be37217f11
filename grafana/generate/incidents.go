package main

import (
	"github.com/grafana/grafana-foundation-sdk/go/cog"
	"github.com/grafana/grafana-foundation-sdk/go/common"
	"github.com/grafana/grafana-foundation-sdk/go/dashboard"

	"github.com/drawbar-rail/drawbar/grafana/internal/datasource"
)

// incidents gives its time range to the open finding, since only charts over time share their zoom and cursor. The queue has a period of its own.
func incidents() board {
	queue, open := chosen("depot", "line", "days", "type", "severity", "verdict"), chosen("finding")
	const (
		choose    = "Click a finding's time in the queue"
		sameQueue = sameTrips + "&${days:queryparam}&${type:queryparam}&${severity:queryparam}&${verdict:queryparam}"
	)
	around := func(title, about, fields string) *panel {
		return show(overTime().ShowPoints(common.VisibilityModeNever), 24, 5, title, about, ask("moments", open, "time "+fields)).otherwise(choose)
	}
	wave := func(title, scheme, field string) *panel {
		return show(alongTrain(scheme), 24, 7, title, "Each coupler's force, from the head down. A run-in is a streak along the train.", ask("wave", open, "x y "+field)).otherwise(choose)
	}
	return board{
		uid: incidentsUID, title: "Incident review", about: "Findings from the gravest, and the two minutes around each.",
		variables: []variable{
			oneWord("days", "Last days", "7,30,90,365,all", "all"), someNames("depot", "Depot", chosen("days")), someNames("line", "Line", chosen("days", "depot")),
			someWords("type", "Type", "run-in,run-out,over-limit,overspeed", datasource.All), someWords("severity", "Severity", "severe,major,moderate,minor", datasource.All),
			someWords("verdict", "Verdict", "open,confirmed,excused,dismissed", "open"),
			typed("finding", "Finding", "The id of the open finding.", "").Hide(dashboard.VariableHideHideVariable),
			typed("pages", "drawbar's pages", "Where drawbar serve is reached from this browser, for recording verdicts.", "http://127.0.0.1:8420"),
		},
		marks: marks("Findings", open),
		links: []cog.Builder[dashboard.DashboardLink]{to("Depot", depotUID), to("Driver report", driversUID)},
		panels: []*panel{
			show(figures(), 24, 3, "In the queue", "Severity goes by the share of the force limit, or by the excess of speed.", ask("severities", queue, "")),
			show(rows(), 24, 9, "Queue", "From the gravest. Within a severity, findings of low confidence come last.",
				ask("findings", queue, "time severity type force_kn limit_percent confidence line km locomotive driver_name origin verdict finding from_ms to_ms driver trip")).
				hide("finding from_ms to_ms driver trip").colour("severity", "text").
				set("severity", "custom.cellOptions", map[string]string{"type": "color-text"}).set("severity", "mappings", severityColours()).
				link("time", "Open the finding", "/d/"+incidentsUID+"?"+sameQueue+"&${pages:queryparam}&var-finding="+cell("finding")+"&from="+cell("from_ms")+"&to="+cell("to_ms")).
				link("driver_name", "The driver's report", "/d/"+driversUID+"?var-driver="+cell("driver")),
			show(rows(), 24, 6, "The open finding", "Forces are estimates. Grafana only reads: click the verdict to record one, with a note, in drawbar's own page.",
				ask("finding", open, "type force_kn force_low_kn force_high_kn coupler explanation remedy verdict note finding")).
				hide("finding").wrap("explanation remedy note").set("explanation remedy", "custom.width", 380).
				link("verdict", "Record a verdict", "${pages:raw}/findings/"+cell("finding")),
			around("Speed", "With the limit that binds the train.", "speed_kmh limit_kmh").colour("speed_kmh", "blue").colour("limit_kmh", "red"),
			around("Throttle and dynamic brake", "A negative notch is dynamic brake. Where the log has no controls they are inferred.", "notch remote_notch"),
			around("Train brake", "As a share of the full application.", "brake_percent").colour("brake_percent", "orange"),
			around("Profile", "The height of the train's head.", "height_m").colour("height_m", "text"),
			around("Greatest forces", "Draft is tension, and buff is compression.", "draft_kn buff_kn").colour("draft_kn", "blue").colour("buff_kn", "red"),
			wave("Force wave: buff", "Reds", "buff_kn"),
			wave("Force wave: draft", "Blues", "draft_kn"),
		},
	}
}

func severityColours() []dashboard.ValueMap {
	return []dashboard.ValueMap{{Type: dashboard.MappingTypeValueToText, Options: map[string]dashboard.ValueMappingResult{
		"severe": {Color: new("red")}, "major": {Color: new("orange")}, "moderate": {Color: new("yellow")},
	}}}
}
