package main

import (
	"github.com/grafana/grafana-foundation-sdk/go/cog"
	"github.com/grafana/grafana-foundation-sdk/go/dashboard"
)

// dashboardSpec describes one dashboard.
type dashboardSpec struct {
	uid, title, description string
	variables               []variable
	// annotation draws marks at certain times on the charts that have a time axis. It may be nil.
	annotation cog.Builder[dashboard.AnnotationQuery]
	links      []link
	// panels fill Grafana's 24 columns from left to right, row after row.
	panels []panel
}

// The dashboards' ids, which are part of their URLs.
const (
	depotUID     = "drawbar-depot"
	incidentsUID = "drawbar-incidents"
	driversUID   = "drawbar-drivers"
)

// build makes Grafana's classic JSON. The SDK deprecates that form, but every supported Grafana loads it from a file.
func (d dashboardSpec) build() (any, error) {
	builder := dashboard.NewDashboardBuilder(d.title) //nolint:staticcheck // the classic form is wanted
	builder.Uid(d.uid).
		Description(d.description).
		Tags([]string{"drawbar"}).
		Time("now-1y", "now").
		Tooltip(dashboard.DashboardCursorSyncCrosshair).
		Variables(d.variables).
		Links(d.links)
	if d.annotation != nil {
		builder.Annotation(d.annotation)
	}
	for i, p := range d.panels {
		p.id = uint32(i + 1)
		builder.WithPanel(p)
	}
	return builder.Build()
}

// findingMarks is an annotation with a mark at each finding that the parameters choose. A finding is something in a
// trip that deserves a look, such as a run-in.
func findingMarks(name string, findings parameters) cog.Builder[dashboard.AnnotationQuery] {
	return dashboard.NewAnnotationQueryBuilder().
		Name(name).
		Datasource(dataSource).
		Enable(true).
		IconColor("red").
		Target(queryBuilder{query: query("marks", findings)})
}

type link = cog.Builder[dashboard.DashboardLink]

// keepDepotsAndLines is the part of a URL that passes the chosen depots and lines on to another dashboard.
const keepDepotsAndLines = "${depot:queryparam}&${line:queryparam}"

// linkTo is a link at the top of a dashboard, which leads to another.
func linkTo(title, uid string) *dashboard.DashboardLinkBuilder {
	return dashboard.NewDashboardLinkBuilder(title).
		Type(dashboard.DashboardLinkTypeLink).
		Icon("dashboard").
		Url("/d/" + uid + "?" + keepDepotsAndLines)
}
