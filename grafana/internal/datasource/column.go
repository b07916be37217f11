package datasource

import (
	"slices"
	"time"

	"github.com/grafana/grafana-plugin-sdk-go/data"

	"github.com/drawbar-rail/drawbar/analytics"
	"github.com/drawbar-rail/drawbar/internal/dates"
)

// unit is in Grafana's terms. A suffix keeps a figure in the unit that its field's name promises, where Grafana's own would rescale it.
type unit struct {
	name     string
	decimals uint16
}

var (
	count      = unit{"none", 0}
	percent    = unit{"percent", 1}
	score      = unit{"none", 0}
	ratio      = unit{"none", 1}
	money      = unit{"the settings' currency", 0}
	kwh        = unit{"suffix: kWh", 0}
	litres     = unit{"suffix: L", 0}
	kilograms  = unit{"suffix: kg", 0}
	tonnes     = unit{"suffix: t", 0}
	distance   = unit{"suffix: km", 0}
	post       = unit{"suffix: km", 1}
	metres     = unit{"suffix: m", 1}
	kmh        = unit{"velocitykmh", 0}
	kilonewton = unit{"suffix: kN", 0}
	months     = unit{"suffix: months", 1}
)

// column makes one field of a frame from rows.
type column[Row any] struct {
	name  string
	field func([]Row) *data.Field
}

func columnOf[Row, Value any](name string, config data.FieldConfig, value func(Row) Value) column[Row] {
	return column[Row]{name, func(rows []Row) *data.Field {
		values := make([]Value, len(rows))
		for i, row := range rows {
			values[i] = value(row)
		}
		return data.NewField(name, nil, values).SetConfig(new(config))
	}}
}

func text[Row any, Text ~string](name, label string, value func(Row) Text) column[Row] {
	return columnOf(name, data.FieldConfig{DisplayNameFromDS: label}, func(row Row) string { return string(value(row)) })
}

func instant[Row any](name, label string, value func(Row) time.Time) column[Row] {
	return columnOf(name, data.FieldConfig{DisplayNameFromDS: label}, value)
}

// tripTime is a time on a trip. A column that has one of a trip with no usable date may be null, and is there.
func tripTime[Row any](name, label string, value func(Row) time.Time) column[Row] {
	undated := func(row Row) bool { return !dates.Usable(value(row)) }
	return column[Row]{name, func(rows []Row) *data.Field {
		if !slices.ContainsFunc(rows, undated) {
			return instant(name, label, value).field(rows)
		}
		return columnOf(name, data.FieldConfig{DisplayNameFromDS: label, NoValue: dates.None}, func(row Row) *time.Time {
			if undated(row) {
				return nil
			}
			return new(value(row))
		}).field(rows)
	}}
}

// onAxis places the times of a trip with no usable date, since a chart over time needs some. They count from a midnight.
func onAxis(t time.Time) time.Time {
	if t.Year() > 1 {
		return t
	}
	return dates.January2000.From.AddDate(0, 0, 1).Add(t.Sub(time.Time{}))
}

func number[Row any, Number int | float64](name, label string, u unit, value func(Row) Number) column[Row] {
	return optional(name, label, u, func(row Row) *float64 { return new(float64(value(row))) })
}

// optional is null where a figure does not exist, which is never the same as zero.
func optional[Row any](name, label string, u unit, value func(Row) *float64) column[Row] {
	return columnOf(name, data.FieldConfig{DisplayNameFromDS: label, Unit: u.name, Decimals: &u.decimals}, value)
}

// interval is an estimate, and the ends of its confidence interval in name_low and name_high.
func interval[Row any](name, label string, u unit, value func(Row) *analytics.Interval) []column[Row] {
	part := func(suffix, label string, of func(*analytics.Interval) float64) column[Row] {
		return optional(name+suffix, label, u, func(row Row) *float64 {
			if i := value(row); i != nil {
				return new(of(i))
			}
			return nil
		})
	}
	return []column[Row]{
		part("", label, func(i *analytics.Interval) float64 { return i.Estimate }),
		part("_low", "95 % interval from", func(i *analytics.Interval) float64 { return i.Low }),
		part("_high", "to", func(i *analytics.Interval) float64 { return i.High }),
	}
}

// unlessZero is for a figure whose zero means that there is none.
func unlessZero[Number int | float64](x Number) *float64 {
	if x == 0 {
		return nil
	}
	return new(float64(x))
}
