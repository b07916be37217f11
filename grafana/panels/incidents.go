package main

import (
	"slices"

	"github.com/grafana/grafana-foundation-sdk/go/common"
	"github.com/grafana/grafana-foundation-sdk/go/dashboard"

	"github.com/drawbar-rail/drawbar/grafana/internal/datasource"
)

// incidentsDashboard has the queue of findings, and the minutes around the open finding, which is the one that was
// clicked. A finding is something in a trip that deserves a look, such as a run-in, and a verdict is a reviewer's
// decision on it. The verdict "open" has another sense: the finding has not been reviewed yet.
//
// Grafana's charts share their zoom and cursor only if they are drawn against the dashboard's time range. That range is
// therefore set to the minutes around the open finding, and the queue has its own period in the variable "days".
func incidentsDashboard() dashboardSpec {
	queue := fromVariables("depot", "line", "days", "type", "severity", "verdict")
	openFinding := fromVariables("finding")
	return dashboardSpec{
		uid:         incidentsUID,
		title:       "Incident review",
		description: "Findings from the most severe, and the two minutes around each.",
		variables: []variable{
			fixedList("days", "Last days", "7,30,90,365,all", "all"),
			multiNameList("depot", "Depot", fromVariables("days")),
			multiNameList("line", "Line", fromVariables("days", "depot")),
			multiFixedList("type", "Type", "run-in,run-out,over-limit,overspeed", datasource.All),
			multiFixedList("severity", "Severity", "severe,major,moderate,minor", datasource.All),
			multiFixedList("verdict", "Verdict", "open,confirmed,excused,dismissed", "open"),
			textBox("finding", "Finding", "The id of the open finding.", "").Hide(dashboard.VariableHideHideVariable),
			textBox("pages", "drawbar's pages",
				"Where drawbar serve is reached from this browser, for recording verdicts.", "http://127.0.0.1:8420"),
		},
		annotation: findingMarks("Findings", openFinding),
		links:      []link{linkTo("Depot", depotUID), linkTo("Driver report", driversUID)},
		panels:     slices.Concat(queuePanels(queue), findingPanels(openFinding), heatmapPanels(openFinding)),
	}
}

// noFindingOpen is what a chart says until a finding is chosen.
const noFindingOpen = "Click a finding's time in the queue"

// queuePanels count and list the findings.
func queuePanels(queue parameters) []panel {
	const keepVariables = keepDepotsAndLines +
		"&${days:queryparam}&${type:queryparam}&${severity:queryparam}&${verdict:queryparam}&${pages:queryparam}"
	// The link opens this dashboard again on the clicked finding. from_ms and to_ms are the time range around it.
	findingURL := "/d/" + incidentsUID + "?" + keepVariables +
		"&var-finding=" + clickedRow("finding") + "&from=" + clickedRow("from_ms") + "&to=" + clickedRow("to_ms")
	return []panel{
		{
			title:         "In the queue",
			description:   "Severity goes by the share of the force limit, or by the excess of speed.",
			visualisation: statPanel(),
			size:          size{width: 24, height: 3},
			query:         query("severities", queue),
		},
		{
			title:         "Queue",
			description:   "From the most severe. Within a severity, findings of low confidence come last.",
			visualisation: tablePanel(),
			size:          size{width: 24, height: 9},
			query: query("findings", queue,
				"time", "severity", "type", "force_kn", "limit_percent", "confidence", "line", "km", "locomotive",
				"driver_name", "origin", "verdict", "finding", "from_ms", "to_ms", "driver", "trip"),
			overrides: []override{
				hidden("finding", "from_ms", "to_ms", "driver", "trip"),
				// "text" is Grafana's name for the ordinary colour of text. Minor findings keep that colour, and the
				// mappings give each other severity its own.
				coloured("severity", "text"),
				set("custom.cellOptions", map[string]string{"type": "color-text"}, "severity"),
				set("mappings", severityColours(), "severity"),
				linked("time", "Open the finding", findingURL),
				linked("driver_name", "The driver's report", "/d/"+driversUID+"?var-driver="+clickedRow("driver")),
			},
		},
	}
}

func severityColours() []dashboard.ValueMap {
	colours := map[string]dashboard.ValueMappingResult{
		"severe":   {Color: new("red")},
		"major":    {Color: new("orange")},
		"moderate": {Color: new("yellow")},
	}
	return []dashboard.ValueMap{{Type: dashboard.MappingTypeValueToText, Options: colours}}
}

// findingPanels describe the open finding, and draw the minutes around it.
func findingPanels(finding parameters) []panel {
	chart := func() visualisation { return timeChart().ShowPoints(common.VisibilityModeNever) }
	return []panel{
		{
			title: "The open finding",
			description: "Forces are estimates. Grafana only reads: click the verdict to record one, with a note, " +
				"in drawbar's own page.",
			visualisation: tablePanel(),
			size:          size{width: 24, height: 6},
			query: query("finding", finding,
				"type", "force_kn", "force_low_kn", "force_high_kn", "coupler", "explanation", "remedy", "verdict",
				"note", "finding"),
			overrides: []override{
				hidden("finding"),
				wrapped("explanation", "remedy", "note"),
				columnWidth(380, "explanation", "remedy"),
				linked("verdict", "Record a verdict", "${pages:raw}/findings/"+clickedRow("finding")),
			},
		},
		{
			title:         "Speed",
			description:   "With the speed limit that applies to the train.",
			visualisation: chart(),
			size:          size{width: 24, height: 5},
			query:         query("moments", finding, "time", "speed_kmh", "limit_kmh"),
			noValue:       noFindingOpen,
			overrides: []override{
				coloured("speed_kmh", "blue"),
				coloured("limit_kmh", "red"),
			},
		},
		{
			title:         "Notch",
			description:   "A negative notch is dynamic brake. Where the log has no controls they are inferred.",
			visualisation: chart(),
			size:          size{width: 24, height: 5},
			query:         query("moments", finding, "time", "notch", "remote_notch"),
			noValue:       noFindingOpen,
		},
		{
			title:         "Air brake",
			description:   "As a share of the full application.",
			visualisation: chart(),
			size:          size{width: 24, height: 5},
			query:         query("moments", finding, "time", "brake_percent"),
			noValue:       noFindingOpen,
			overrides:     []override{coloured("brake_percent", "orange")},
		},
		{
			title:         "Profile",
			description:   "The height of the train's head.",
			visualisation: chart(),
			size:          size{width: 24, height: 5},
			query:         query("moments", finding, "time", "height_m"),
			noValue:       noFindingOpen,
			overrides:     []override{coloured("height_m", "text")}, // "text" is the ordinary colour of text
		},
		{
			title:         "Greatest forces",
			description:   "Draft is tension, and buff is compression.",
			visualisation: chart(),
			size:          size{width: 24, height: 5},
			query:         query("moments", finding, "time", "draft_kn", "buff_kn"),
			noValue:       noFindingOpen,
			overrides: []override{
				coloured("draft_kn", "blue"),
				coloured("buff_kn", "red"),
			},
		},
	}
}

// heatmapPanels show every coupler's force around the open finding, in one map for buff and one for draft.
func heatmapPanels(finding parameters) []panel {
	return []panel{
		{
			title:         "Force wave: buff",
			description:   "Each coupler's force, from the head down. A run-in is a streak along the train.",
			visualisation: couplerHeatmap("Reds"),
			size:          size{width: 24, height: 7},
			query:         query("wave", finding, "x", "y", "buff_kn"),
			noValue:       noFindingOpen,
		},
		{
			title:         "Force wave: draft",
			description:   "Each coupler's force, from the head down. A run-out is a streak along the train.",
			visualisation: couplerHeatmap("Blues"),
			size:          size{width: 24, height: 7},
			query:         query("wave", finding, "x", "y", "draft_kn"),
			noValue:       noFindingOpen,
		},
	}
}
