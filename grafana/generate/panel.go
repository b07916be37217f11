package main

import (
	"strings"

	"github.com/grafana/grafana-foundation-sdk/go/cog"
	"github.com/grafana/grafana-foundation-sdk/go/cog/variants"
	"github.com/grafana/grafana-foundation-sdk/go/common"
	"github.com/grafana/grafana-foundation-sdk/go/dashboard"
	"github.com/grafana/grafana-foundation-sdk/go/heatmap"
	"github.com/grafana/grafana-foundation-sdk/go/stat"
	"github.com/grafana/grafana-foundation-sdk/go/table"
	"github.com/grafana/grafana-foundation-sdk/go/timeseries"
	"github.com/grafana/grafana-foundation-sdk/go/trend"
)

// panel is a look, with what every panel has. Units and the names of fields come with the data.
type panel struct {
	look              cog.Builder[dashboard.Panel]
	id, width, height uint32
	title, about      string
	query             variants.Dataquery
	noValue           string
	overrides         []dashboard.DashboardFieldConfigSourceOverrides
}

func show(look cog.Builder[dashboard.Panel], width, height uint32, title, about string, query variants.Dataquery) *panel {
	return &panel{look: look, width: width, height: height, title: title, about: about, query: query, noValue: "–"}
}

func (p *panel) Build() (dashboard.Panel, error) {
	built, err := p.look.Build()
	built.Id, built.Title, built.Description, built.GridPos = &p.id, &p.title, &p.about, &dashboard.GridPos{W: p.width, H: p.height}
	built.Datasource, built.Targets = &source, []variants.Dataquery{p.query}
	built.PluginVersion = new("13.2.3") // with none, Grafana takes the options for an old format and rewrites them
	if built.FieldConfig == nil {
		built.FieldConfig = dashboard.NewFieldConfigSource()
	}
	built.FieldConfig.Defaults.NoValue, built.FieldConfig.Overrides = &p.noValue, append(built.FieldConfig.Overrides, p.overrides...)
	return built, err
}

// otherwise is what stands for a missing value, and for no rows.
func (p *panel) otherwise(words string) *panel {
	p.noValue = words
	return p
}

// set gives some fields, separated by spaces, a property.
func (p *panel) set(fields, property string, value any) *panel {
	for field := range strings.FieldsSeq(fields) {
		p.overrides = append(p.overrides, dashboard.DashboardFieldConfigSourceOverrides{
			Matcher: dashboard.MatcherConfig{Id: "byName", Options: field}, Properties: []dashboard.DynamicConfigValue{{Id: property, Value: value}},
		})
	}
	return p
}

func (p *panel) hide(fields string) *panel { return p.set(fields, "custom.hideFrom.viz", true) }
func (p *panel) wrap(fields string) *panel { return p.set(fields, "custom.wrapText", true) }
func (p *panel) right(fields string) *panel {
	return p.set(fields, "custom.axisPlacement", common.AxisPlacementRight)
}

func (p *panel) colour(fields, colour string) *panel {
	return p.set(fields, "color", dashboard.FieldColor{Mode: dashboard.FieldColorModeIdFixed, FixedColor: &colour})
}

func (p *panel) link(field, title, url string) *panel {
	return p.set(field, "links", []map[string]string{{"title": title, "url": url}})
}

func figures() cog.Builder[dashboard.Panel] {
	return stat.NewPanelBuilder().GraphMode(common.BigValueGraphModeNone).ColorMode(common.BigValueColorModeNone).TextMode(common.BigValueTextModeValueAndName).
		Orientation(common.VizOrientationVertical).WideLayout(false).ReduceOptions(common.NewReduceDataOptionsBuilder().Calcs([]string{"lastNotNull"}))
}

func rows() *table.PanelBuilder { return table.NewPanelBuilder().MinWidth(90) }

// sortedRows takes the display name of a field, and puts its greatest value first.
func sortedRows(label string) cog.Builder[dashboard.Panel] {
	return rows().SortBy([]cog.Builder[common.TableSortByFieldState]{common.NewTableSortByFieldStateBuilder().DisplayName(label).Desc(true)})
}

func legend() cog.Builder[common.VizLegendOptions] {
	return common.NewVizLegendOptionsBuilder().ShowLegend(true).DisplayMode(common.LegendDisplayModeList).Placement(common.LegendPlacementBottom).Calcs([]string{})
}

func tooltip() cog.Builder[common.VizTooltipOptions] {
	return common.NewVizTooltipOptionsBuilder().Mode(common.TooltipDisplayModeMulti).Sort(common.SortOrderNone)
}

// axisWidth is the same in every chart, in pixels, so that those above one another line up.
const axisWidth = 80

func overTime() *timeseries.PanelBuilder {
	return timeseries.NewPanelBuilder().Legend(legend()).Tooltip(tooltip()).LineWidth(2).AxisWidth(axisWidth)
}

func overDistance() *trend.PanelBuilder {
	return trend.NewPanelBuilder().XField("km").Legend(legend()).Tooltip(tooltip()).LineWidth(2).ShowPoints(common.VisibilityModeNever)
}

func alongTrain(scheme string) cog.Builder[dashboard.Panel] {
	return heatmap.NewPanelBuilder().Calculate(false).CellGap(0).
		Color(heatmap.NewHeatmapColorOptionsBuilder().Mode(heatmap.HeatmapColorModeScheme).Scheme(scheme).Fill("red").Exponent(0.5).Steps(64)).
		CellValues(heatmap.NewCellValuesBuilder().Unit("suffix: kN").Decimals(0)).
		Tooltip(heatmap.NewHeatmapTooltipBuilder().Mode(common.TooltipDisplayModeSingle)).
		YAxis(heatmap.NewYAxisConfigBuilder().AxisPlacement(common.AxisPlacementLeft).AxisLabel("Coupler").AxisWidth(axisWidth).Reverse(true).Decimals(0))
}
