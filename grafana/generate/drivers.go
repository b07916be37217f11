package main

import (
	"github.com/grafana/grafana-foundation-sdk/go/cog"
	"github.com/grafana/grafana-foundation-sdk/go/dashboard"

	"github.com/drawbar-rail/drawbar/grafana/internal/datasource"
)

func drivers() board {
	everyone, driver, report := chosen("depot", "line"), chosen("depot", "line", "driver"), chosen("depot", "line", "driver", "trip")
	const notAssessed, here = "not assessed", "/d/" + driversUID + "?${__url_time_range}&" + sameTrips
	return board{
		uid: driversUID, title: "Driver report", about: "A driver's scores for a period or a trip, and the three things most worth changing.",
		variables: []variable{
			someNames("depot", "Depot", parameters{}), someNames("line", "Line", chosen("depot")), oneName("driver", "Driver", everyone),
			oneName("trip", "Trip", driver).IncludeAll(true).AllValue(datasource.All).Current(option("All", datasource.All)),
		},
		links: []cog.Builder[dashboard.DashboardLink]{to("Depot", depotUID).KeepTime(true), to("Incident review", incidentsUID)},
		panels: []*panel{
			show(figures(), 12, 4, "Scores", "From 0 to 100, the best. Logs of low confidence, and excused or dismissed findings, count in none.",
				ask("drivers", report, "energy smoothness handling")).otherwise(notAssessed),
			show(figures(), 12, 4, "Trips in this report", "The saving is against the least-energy run that keeps the same times.",
				ask("totals", report, "trips simulated_trips distance_km saving saving_percent")),
			show(rows(), 24, 8, "Most worth changing", "Three things at most, from the latest 60 trips. Safety comes before money.", ask("lessons", report, "")).
				wrap("advice places evidence").set("topic", "custom.width", 120).otherwise("Nothing to change"),
			show(rows(), 24, 9, "Handling rules", "A rule whose channel was not recorded is not assessed. The thresholds are the depot's.", ask("rules", report, "")).
				wrap("asks result").set("score", "custom.width", 120).otherwise(notAssessed),
			show(overDistance(), 24, 9, "The trip against its plan", "The chosen trip, or else the latest. The plan has a gap where a leg could not be compared.", ask("trajectory", report, "")).
				colour("recorded_kmh", "blue").colour("recommended_kmh", "green").colour("limit_kmh", "red").colour("height_m", "gray").right("height_m"),
			show(rows(), 24, 8, "Trips", "The latest 60. Click a start for that trip's report.", ask("driver-trips", driver, "")).
				hide("trip").link("time", "This trip's report", here+"&${driver:queryparam}&var-trip="+cell("trip")).set("saving_percent impacts", "noValue", notAssessed),
			show(rows(), 24, 8, "Drivers, like with like", "Ranked by energy on the same stretch, direction and type of locomotive, adjusted for train mass, and not on too few trips.",
				ask("drivers", everyone, "")).hide("driver").link("name", "This driver's report", here+"&var-driver="+cell("driver")).set("energy smoothness handling", "noValue", notAssessed),
		},
	}
}
