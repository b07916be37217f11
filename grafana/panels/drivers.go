package main

import "slices"

// driversDashboard is one driver's report, with a list of all drivers below it.
func driversDashboard() dashboardSpec {
	// Each of these is a choice of trips, made by the dashboard's variables of the names given.
	allDrivers := fromVariables("depot", "line")
	oneDriver := fromVariables("depot", "line", "driver")
	reportedTrips := fromVariables("depot", "line", "driver", "trip")
	return dashboardSpec{
		uid:         driversUID,
		title:       "Driver report",
		description: "A driver's scores for a period or a trip, and the three things most worth changing.",
		variables: []variable{
			multiNameList("depot", "Depot", nil),
			multiNameList("line", "Line", fromVariables("depot")),
			nameList("driver", "Driver", allDrivers),
			nameListWithAll("trip", "Trip", oneDriver),
		},
		links:  []link{linkTo("Depot", depotUID).KeepTime(true), linkTo("Incident review", incidentsUID)},
		panels: slices.Concat(reportPanels(reportedTrips), otherReportsPanels(oneDriver, allDrivers)),
	}
}

// notAssessed is shown in place of a score that cannot be worked out from the trip logs.
const notAssessed = "not assessed"

// reportPanels are about all the chosen driver's trips, or about one of them if a trip is chosen.
func reportPanels(trips parameters) []panel {
	return []panel{
		{
			title: "Scores",
			description: "From 0 to 100, the best. Logs of low confidence, and excused or dismissed findings, " +
				"count in no score.",
			visualisation: statPanel(),
			size:          size{width: 12, height: 4},
			query:         query("drivers", trips, "energy", "smoothness", "handling"),
			noValue:       notAssessed,
		},
		{
			title:         "Trips in this report",
			description:   "The saving is against the recommended run, which keeps the same times.",
			visualisation: statPanel(),
			size:          size{width: 12, height: 4},
			query: query("totals", trips,
				"trips", "simulated_trips", "distance_km", "saving", "saving_percent"),
		},
		{
			title:         "Most worth changing",
			description:   "Three things at most, from the latest 60 trips. Safety comes before money.",
			visualisation: tablePanel(),
			size:          size{width: 24, height: 8},
			query:         query("lessons", trips),
			noValue:       "Nothing to change",
			overrides: []override{
				wrapped("advice", "places", "evidence"),
				columnWidth(120, "topic"),
			},
		},
		{
			title:         "Handling rules",
			description:   "A rule whose channel was not recorded is not assessed. The thresholds are the depot's.",
			visualisation: tablePanel(),
			size:          size{width: 24, height: 9},
			query:         query("rules", trips),
			noValue:       notAssessed,
			overrides: []override{
				wrapped("asks", "result"),
				columnWidth(120, "score"),
			},
		},
		{
			title: "The trip against its plan",
			description: "The chosen trip, or else the latest. The plan has a gap where a leg could not be " +
				"compared.",
			visualisation: distanceChart(),
			size:          size{width: 24, height: 9},
			query:         query("trajectory", trips),
			overrides: []override{
				coloured("recorded_kmh", "blue"),
				coloured("recommended_kmh", "green"),
				coloured("limit_kmh", "red"),
				coloured("height_m", "gray"),
				onRightAxis("height_m"),
			},
		},
	}
}

// otherReportsPanels list the chosen driver's trips, and all the drivers. Each row links to its own report.
func otherReportsPanels(oneDriver, allDrivers parameters) []panel {
	const thisDashboard = "/d/" + driversUID + "?${__url_time_range}&" + keepDepotsAndLines
	return []panel{
		{
			title:         "Trips",
			description:   "The latest 60. Click a start time for that trip's report.",
			visualisation: tablePanel(),
			size:          size{width: 24, height: 8},
			query:         query("driver-trips", oneDriver),
			overrides: []override{
				hidden("trip"),
				linked("time", "This trip's report",
					thisDashboard+"&${driver:queryparam}&var-trip="+clickedRow("trip")),
				set("noValue", notAssessed, "saving_percent", "impacts"),
			},
		},
		{
			title: "Drivers on comparable trips",
			description: "Ranked by energy on the same stretch, direction and type of locomotive, adjusted for " +
				"train mass. A driver with too few comparable trips is not ranked.",
			visualisation: tablePanel(),
			size:          size{width: 24, height: 8},
			query:         query("drivers", allDrivers),
			overrides: []override{
				hidden("driver"),
				linked("name", "This driver's report", thisDashboard+"&var-driver="+clickedRow("driver")),
				set("noValue", notAssessed, "energy", "smoothness", "handling"),
			},
		},
	}
}
