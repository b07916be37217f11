package main

import (
	"maps"
	"strings"

	"github.com/grafana/grafana-foundation-sdk/go/cog"
	"github.com/grafana/grafana-foundation-sdk/go/cog/variants"
	"github.com/grafana/grafana-foundation-sdk/go/common"
	"github.com/grafana/grafana-foundation-sdk/go/dashboard"

	"github.com/drawbar-rail/drawbar/grafana/internal/datasource"
)

// source is the data source that provisioning/datasources makes.
var source = common.DataSourceRef{Type: new(datasource.PluginID), Uid: new("drawbar")}

const depotUID, incidentsUID, driversUID = "drawbar-depot", "drawbar-incidents", "drawbar-drivers"

type variable = cog.Builder[dashboard.VariableModel]

// board is one dashboard. Its panels fill the 24 columns from left to right.
type board struct {
	uid, title, about string
	variables         []variable
	marks             cog.Builder[dashboard.AnnotationQuery]
	links             []cog.Builder[dashboard.DashboardLink]
	panels            []*panel
}

// build makes the classic JSON, which every supported Grafana provisions from a file.
func (b board) build() (any, error) {
	built := dashboard.NewDashboardBuilder(b.title) //nolint:staticcheck // see above
	built.Uid(b.uid).Description(b.about).Tags([]string{"drawbar"}).Time("now-1y", "now").Tooltip(dashboard.DashboardCursorSyncCrosshair)
	built.Variables(b.variables).Links(b.links)
	if b.marks != nil {
		built.Annotation(b.marks)
	}
	for i, p := range b.panels {
		p.id = uint32(i + 1)
		built.WithPanel(p)
	}
	return built.Build()
}

// ready is something that needs no more building.
type ready[T any] struct{ value T }

func (r ready[T]) Build() (T, error) { return r.value, nil }

type parameters map[string]any

func (p parameters) and(more parameters) parameters {
	all := maps.Clone(p)
	maps.Copy(all, more)
	return all
}

// chosen are the parameters that are filled from the variables of the same names.
func chosen(names ...string) parameters {
	p := parameters{}
	for _, name := range names {
		p[name] = "$" + name
	}
	return p
}

// ask is a query. Its fields are separated by spaces, and none means all.
func ask(kind string, p parameters, fields string) variants.UnknownDataquery {
	if fields != "" {
		p = p.and(parameters{"fields": strings.Fields(fields)})
	}
	return variants.UnknownDataquery{"refId": "A", "datasource": source, "kind": kind, "parameters": p}
}

func option(text, value string) dashboard.VariableOption {
	return dashboard.VariableOption{Text: dashboard.StringOrArrayOfString{String: &text}, Value: dashboard.StringOrArrayOfString{String: &value}}
}

// oneName offers the names of a dimension among some trips.
func oneName(dimension, label string, among parameters) *dashboard.QueryVariableBuilder {
	return dashboard.NewQueryVariableBuilder(dimension).Label(label).Datasource(source).Refresh(dashboard.VariableRefreshOnTimeRangeChanged).
		Query(dashboard.StringOrMap{Map: ask("choices", among.and(parameters{"of": dimension}), "")})
}

func someNames(dimension, label string, among parameters) variable {
	return oneName(dimension, label, among).Multi(true).IncludeAll(true).AllValue(datasource.All).Current(option("All", datasource.All))
}

func oneWord(name, label, words, first string) *dashboard.CustomVariableBuilder {
	return dashboard.NewCustomVariableBuilder(name).Label(label).Values(dashboard.StringOrMap{String: &words}).AllowCustomValue(false).Current(option(first, first))
}

func someWords(name, label, words, first string) variable {
	return oneWord(name, label, words, first).Multi(true).IncludeAll(true).AllValue(datasource.All)
}

func typed(name, label, about, first string) *dashboard.TextBoxVariableBuilder {
	return dashboard.NewTextBoxVariableBuilder(name).Label(label).Description(about).DefaultValue(dashboard.StringOrMap{String: &first}).Current(option(first, first))
}

func marks(name string, p parameters) cog.Builder[dashboard.AnnotationQuery] {
	return dashboard.NewAnnotationQueryBuilder().Name(name).Datasource(source).Enable(true).IconColor("red").Target(ready[variants.Dataquery]{ask("marks", p, "")})
}

// to links to another dashboard, with the choice of depots and lines.
func to(title, uid string) *dashboard.DashboardLinkBuilder {
	return dashboard.NewDashboardLinkBuilder(title).Type(dashboard.DashboardLinkTypeLink).Icon("dashboard").Url("/d/" + uid + "?" + sameTrips)
}

const sameTrips = "${depot:queryparam}&${line:queryparam}"

// cell is a field of the clicked row, for a link. Ids are users' text, so they are encoded.
func cell(field string) string { return "${__data.fields." + field + ":percentencode}" }
