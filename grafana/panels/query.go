package main

// This file makes the queries that panels, variables and annotations send to the data source.

import (
	"maps"

	"github.com/grafana/grafana-foundation-sdk/go/cog/variants"
	"github.com/grafana/grafana-foundation-sdk/go/common"

	"github.com/drawbar-rail/drawbar/grafana/internal/datasource"
)

// dataSource is the one that grafana/provisioning/datasources sets up.
var dataSource = common.DataSourceRef{Type: new(datasource.PluginID), Uid: new("drawbar")}

// parameters are a query's, by name. A value is a string or a list of strings.
type parameters map[string]any

// with returns a copy that has more parameters.
func (p parameters) with(more parameters) parameters {
	all := parameters{}
	maps.Copy(all, p)
	maps.Copy(all, more)
	return all
}

// fromVariables gives parameters that are filled from the dashboard's variables of the same names.
func fromVariables(names ...string) parameters {
	p := parameters{}
	for _, name := range names {
		p[name] = "$" + name
	}
	return p
}

// query makes a query of one of the data source's kinds, such as "totals". fields lists the columns wanted in the
// answer. If none is listed, the answer has them all.
func query(kind string, p parameters, fields ...string) variants.UnknownDataquery {
	if len(fields) > 0 {
		p = p.with(parameters{"fields": fields})
	}
	// refId tells a panel's queries apart. Each panel here has only one, so it is always "A".
	return variants.UnknownDataquery{"refId": "A", "datasource": dataSource, "kind": kind, "parameters": p}
}

// queryBuilder wraps a finished query, where the SDK asks for a builder.
type queryBuilder struct{ query variants.Dataquery }

func (b queryBuilder) Build() (variants.Dataquery, error) { return b.query, nil }
