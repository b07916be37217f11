package main

// This file has the ways in which a panel can show its data.

import (
	"github.com/grafana/grafana-foundation-sdk/go/cog"
	"github.com/grafana/grafana-foundation-sdk/go/common"
	"github.com/grafana/grafana-foundation-sdk/go/dashboard"
	"github.com/grafana/grafana-foundation-sdk/go/heatmap"
	"github.com/grafana/grafana-foundation-sdk/go/stat"
	"github.com/grafana/grafana-foundation-sdk/go/table"
	"github.com/grafana/grafana-foundation-sdk/go/timeseries"
	"github.com/grafana/grafana-foundation-sdk/go/trend"
)

type visualisation = cog.Builder[dashboard.Panel]

// statPanel shows each field as one large figure.
func statPanel() visualisation {
	return stat.NewPanelBuilder().
		GraphMode(common.BigValueGraphModeNone).
		ColorMode(common.BigValueColorModeNone).
		TextMode(common.BigValueTextModeValueAndName).
		Orientation(common.VizOrientationVertical).
		WideLayout(false).
		ReduceOptions(common.NewReduceDataOptionsBuilder().Calcs([]string{"lastNotNull"}))
}

func tablePanel() *table.PanelBuilder {
	const minColumnWidth = 90 // pixels
	return table.NewPanelBuilder().MinWidth(minColumnWidth)
}

// sortedTablePanel is a table that is sorted by one column, from the greatest value. It takes the column's label as
// people see it, and not the field's name.
func sortedTablePanel(label string) visualisation {
	descending := common.NewTableSortByFieldStateBuilder().DisplayName(label).Desc(true)
	return tablePanel().SortBy([]cog.Builder[common.TableSortByFieldState]{descending})
}

// axisWidth is in pixels. It is the same in the charts over time, so that those above one another line up.
const axisWidth = 80

func timeChart() *timeseries.PanelBuilder {
	return timeseries.NewPanelBuilder().Legend(legend()).Tooltip(tooltip()).LineWidth(2).AxisWidth(axisWidth)
}

// distanceChart draws against the field km, which must rise from row to row.
func distanceChart() *trend.PanelBuilder {
	return trend.NewPanelBuilder().
		XField("km").
		Legend(legend()).
		Tooltip(tooltip()).
		LineWidth(2).
		ShowPoints(common.VisibilityModeNever)
}

// couplerHeatmap has time across and the couplers down. The scheme is one of Grafana's colour schemes, such as "Reds".
func couplerHeatmap(scheme string) visualisation {
	const (
		colourSteps     = 64
		opacityExponent = 0.5 // used only if a viewer changes the colour mode to opacity
	)
	colours := heatmap.NewHeatmapColorOptionsBuilder().
		Mode(heatmap.HeatmapColorModeScheme).
		Scheme(scheme).
		Fill("red"). // like the exponent, used only in the colour mode opacity
		Exponent(opacityExponent).
		Steps(colourSteps)
	couplers := heatmap.NewYAxisConfigBuilder().
		AxisPlacement(common.AxisPlacementLeft).
		AxisLabel("Coupler").
		AxisWidth(axisWidth).
		Reverse(true).
		Decimals(0)
	return heatmap.NewPanelBuilder().
		Calculate(false). // the query gives finished cells, so Grafana need not sort values into buckets
		CellGap(0).
		Color(colours).
		CellValues(heatmap.NewCellValuesBuilder().Unit("suffix: kN").Decimals(0)).
		Tooltip(heatmap.NewHeatmapTooltipBuilder().Mode(common.TooltipDisplayModeSingle)).
		YAxis(couplers)
}

func legend() cog.Builder[common.VizLegendOptions] {
	return common.NewVizLegendOptionsBuilder().
		ShowLegend(true).
		DisplayMode(common.LegendDisplayModeList).
		Placement(common.LegendPlacementBottom).
		Calcs([]string{})
}

func tooltip() cog.Builder[common.VizTooltipOptions] {
	return common.NewVizTooltipOptionsBuilder().Mode(common.TooltipDisplayModeMulti).Sort(common.SortOrderNone)
}
