package main

import (
	"github.com/grafana/grafana-foundation-sdk/go/cog"
	"github.com/grafana/grafana-foundation-sdk/go/common"
	"github.com/grafana/grafana-foundation-sdk/go/dashboard"
)

func depot() board {
	trips := chosen("depot", "line", "locomotive", "driver")
	trend := trips.and(chosen("period"))
	periods := func() cog.Builder[dashboard.Panel] {
		return overTime().ShowPoints(common.VisibilityModeAlways).AxisSoftMin(0)
	}
	steps := func() cog.Builder[dashboard.Panel] {
		return overDistance().LineInterpolation(common.LineInterpolationStepAfter).FillOpacity(20)
	}
	return board{
		uid: depotUID, title: "Depot: energy and handling", about: "Where energy and money go, and where trains are handled hard.",
		variables: []variable{
			someNames("depot", "Depot", parameters{}), someNames("line", "Line", chosen("depot")),
			someNames("locomotive", "Locomotive", chosen("depot", "line")), someNames("driver", "Driver", chosen("depot", "line")),
			oneWord("by", "Group by", "depot,line,locomotive,driver", "driver"), oneWord("period", "Period", "auto,day,week,month,year", "auto"),
			typed("at", "Date of a change", "As YYYY-MM-DD, for the comparison of before and after.", ""),
			typed("cost", "Investment", "What it costs at the start. Left empty, it is that of drawbar's settings.", ""),
		},
		marks: marks("Severe run-ins", trips.and(parameters{"type": "run-in", "severity": "severe", "confidence": "not-low", "verdict": []string{"open", "confirmed", "excused"}})),
		links: []cog.Builder[dashboard.DashboardLink]{to("Incident review", incidentsUID), to("Driver report", driversUID).KeepTime(true)},
		panels: []*panel{
			show(figures(), 12, 4, "Energy used", "Net of regeneration. Electricity and fuel meet only as money and CO2.",
				ask("totals", trips, "trips simulated_trips distance_km electric_kwh fuel_l cost")),
			show(figures(), 8, 4, "Attainable saving", "Against the least-energy run that keeps the same times, over the legs that can be compared.",
				ask("totals", trips, "saving saving_percent saving_co2_kg")),
			show(figures(), 4, 4, "Run-ins", "Those of low confidence, and those that a reviewer dismissed, are left out.",
				ask("totals", trips, "run_ins_per_1000_km severe_run_ins")).link("severe_run_ins", "Review them", "/d/"+incidentsUID+"?"+sameTrips+"&var-severity=severe&var-type=run-in"),

			show(periods(), 8, 8, "Cost and attainable saving", "For each period, in UTC.", ask("totals", trend, "time cost saving")).colour("cost", "blue").colour("saving", "green"),
			show(periods(), 8, 8, "Specific consumption against the norm", "Per 1,000 gross tonne-km: electricity on the left, and diesel fuel on the right. Norms are in drawbar's settings.",
				ask("totals", trend, "time kwh_per_1000_gtkm attainable_kwh_per_1000_gtkm norm_kwh_per_1000_gtkm l_per_1000_gtkm attainable_l_per_1000_gtkm norm_l_per_1000_gtkm")).
				right("l_per_1000_gtkm attainable_l_per_1000_gtkm norm_l_per_1000_gtkm"),
			show(periods(), 8, 8, "Run-ins per 1,000 km", "Over the distance whose forces do not have low confidence.",
				ask("totals", trend, "time run_ins_per_1000_km")).colour("run_ins_per_1000_km", "orange"),

			show(sortedRows("Attainable saving"), 24, 8, "By $by", "Rates are ratios of sums. Drivers' trips differ, so compare drivers in the driver report. Click a name to see only its trips.",
				ask("totals", trips.and(chosen("by")), "name trips distance_km cost saving saving_percent saving_co2_kg kwh_per_1000_gtkm electric_over_norm_percent "+
					"l_per_1000_gtkm diesel_over_norm_percent run_ins_per_1000_km key")).
				hide("key").link("name", "Only these trips", "/d/"+depotUID+"?${__url_time_range}&var-${by}="+cell("key")),

			show(steps(), 14, 8, "Waste along the line", "Energy drawn beyond the plan at each kilometre. It is negative where the plan spends more, to save later.",
				ask("along-line", trips, "km waste_rising waste_falling")),
			show(rows(), 10, 8, "Where most is wasted", "The worst kilometres of all the chosen lines.", ask("kilometres", trips, "line direction km trips waste")),
			show(steps(), 14, 8, "Run-ins along the line", "By the position of the train's head.", ask("along-line", trips, "km run_ins_rising run_ins_falling")),
			show(rows(), 10, 8, "Where run-ins cluster", "The worst kilometres of all the chosen lines.",
				ask("kilometres", trips.and(parameters{"order": "run-ins"}), "line direction km trips run_ins")).otherwise("No run-ins"),

			show(rows(), 24, 7, "Locomotives against their peers", "Against others of the type on the same stretch, adjusted for train mass. "+
				"Only one judged by its meter can show a defect, and only an interval wholly above zero is evidence.", ask("locomotives", trips, "")).otherwise("too few like trips"),
			show(rows(), 24, 4, "Before and after a change", "The change on like trips, adjusted for train mass and line. It cannot be told from whatever else changed then, such as the season.",
				ask("change", trips.and(chosen("at")), "")).otherwise("too few like trips"),
			show(figures(), 24, 4, "Return on an investment", "The observed saving, scaled to a year. The share that is realised, the discount rate and the years are in drawbar's settings.",
				ask("economics", trips.and(chosen("cost")), "")),
		},
	}
}
