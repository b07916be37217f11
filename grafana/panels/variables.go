package main

// This file makes a dashboard's variables: the lists and text boxes along its top.

import (
	"github.com/grafana/grafana-foundation-sdk/go/cog"
	"github.com/grafana/grafana-foundation-sdk/go/dashboard"

	"github.com/drawbar-rail/drawbar/grafana/internal/datasource"
)

type variable = cog.Builder[dashboard.VariableModel]

// nameList offers the depots, lines, locomotives, drivers or trips that occur among some trips. One can be chosen.
func nameList(dimension, label string, trips parameters) *dashboard.QueryVariableBuilder {
	names := query("choices", trips.with(parameters{"of": dimension}))
	return dashboard.NewQueryVariableBuilder(dimension).
		Label(label).
		Datasource(dataSource).
		Refresh(dashboard.VariableRefreshOnTimeRangeChanged).
		Query(dashboard.StringOrMap{Map: names})
}

// nameListWithAll adds the choice All, and starts on it.
func nameListWithAll(dimension, label string, trips parameters) *dashboard.QueryVariableBuilder {
	return nameList(dimension, label, trips).
		IncludeAll(true).
		AllValue(datasource.All).
		Current(option("All", datasource.All))
}

// multiNameList lets any number of names be chosen.
func multiNameList(dimension, label string, trips parameters) variable {
	return nameListWithAll(dimension, label, trips).Multi(true)
}

// fixedList offers values that are separated by commas. One can be chosen.
func fixedList(name, label, values, initial string) *dashboard.CustomVariableBuilder {
	return dashboard.NewCustomVariableBuilder(name).
		Label(label).
		Values(dashboard.StringOrMap{String: &values}).
		AllowCustomValue(false).
		Current(option(initial, initial))
}

// multiFixedList lets any number of the values be chosen.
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
