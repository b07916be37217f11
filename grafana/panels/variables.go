package main

// This file makes a dashboard's variables: the lists and text boxes along its top.

import (
	"github.com/grafana/grafana-foundation-sdk/go/cog"
	"github.com/grafana/grafana-foundation-sdk/go/dashboard"

	"github.com/drawbar-rail/drawbar/grafana/internal/datasource"
)

type variable = cog.Builder[dashboard.VariableModel]

// nameList is a drop-down list of the depots, lines, locomotives, drivers or trips that occur among some trips.
// dimension says which of these it lists, and is also the variable's name. One entry can be chosen.
func nameList(dimension, label string, trips parameters) *dashboard.QueryVariableBuilder {
	names := query("choices", trips.with(parameters{"of": dimension}))
	return dashboard.NewQueryVariableBuilder(dimension).
		Label(label).
		Datasource(dataSource).
		Refresh(dashboard.VariableRefreshOnTimeRangeChanged).
		Query(dashboard.StringOrMap{Map: names})
}

// nameListWithAll is a nameList that also has the choice All, which is chosen at first.
func nameListWithAll(dimension, label string, trips parameters) *dashboard.QueryVariableBuilder {
	return nameList(dimension, label, trips).
		IncludeAll(true).
		AllValue(datasource.All).
		Current(option("All", datasource.All))
}

// multiNameList is a nameListWithAll in which any number of entries can be chosen.
func multiNameList(dimension, label string, trips parameters) variable {
	return nameListWithAll(dimension, label, trips).Multi(true)
}

// fixedList is a drop-down list whose entries are given in values, separated by commas. One can be chosen.
func fixedList(name, label, values, initial string) *dashboard.CustomVariableBuilder {
	return dashboard.NewCustomVariableBuilder(name).
		Label(label).
		Values(dashboard.StringOrMap{String: &values}).
		AllowCustomValue(false).
		Current(option(initial, initial))
}

// multiFixedList is a fixedList in which any number of entries can be chosen, or All.
func multiFixedList(name, label, values, initial string) variable {
	return fixedList(name, label, values, initial).Multi(true).IncludeAll(true).AllValue(datasource.All)
}

func textBox(name, label, description, initial string) *dashboard.TextBoxVariableBuilder {
	return dashboard.NewTextBoxVariableBuilder(name).
		Label(label).
		Description(description).
		DefaultValue(dashboard.StringOrMap{String: &initial}).
		Current(option(initial, initial))
}

func option(text, value string) dashboard.VariableOption {
	return dashboard.VariableOption{
		Text:  dashboard.StringOrArrayOfString{String: &text},
		Value: dashboard.StringOrArrayOfString{String: &value},
	}
}
