package datasource

// This file has the kinds of column from which a query's answer is made. The answer is a frame, which is Grafana's word
// for a table, and a column of a frame is a field. Each kind takes the field's name, which queries use, and its label,
// which people see. A column with no label is for Grafana's own use, as in links and alerts.

import (
	"slices"
	"time"

	"github.com/grafana/grafana-plugin-sdk-go/data"

	"github.com/drawbar-rail/drawbar/analytics"
	"github.com/drawbar-rail/drawbar/internal/dates"
)

// unit is one of Grafana's units, and the decimals to show. Most are plain suffixes, because Grafana's own units
// rescale a figure, as from kWh to MWh, and it would no longer be in the unit that its field's name promises.
type unit struct {
	name     string
	decimals uint16
}

var (
	// "none" is Grafana's name for a plain number. ratio serves for any plain number with one decimal.
	count      = unit{name: "none", decimals: 0}
	percent    = unit{name: "percent", decimals: 1}
	score      = unit{name: "none", decimals: 0}
	ratio      = unit{name: "none", decimals: 1}
	money      = unit{name: "the settings' currency", decimals: 0} // setCurrency replaces the name
	kwh        = unit{name: "suffix: kWh", decimals: 0}
	litres     = unit{name: "suffix: L", decimals: 0}
	kilograms  = unit{name: "suffix: kg", decimals: 0}
	tonnes     = unit{name: "suffix: t", decimals: 0}
	distance   = unit{name: "suffix: km", decimals: 0}
	positionKM = unit{name: "suffix: km", decimals: 1}
	metres     = unit{name: "suffix: m", decimals: 1}
	kmh        = unit{name: "velocitykmh", decimals: 0}
	kilonewton = unit{name: "suffix: kN", decimals: 0}
	months     = unit{name: "suffix: months", decimals: 1}
)

// column makes one field of a frame from rows.
type column[Row any] struct {
	name  string
	field func([]Row) *data.Field
}

func columnOf[Row, Value any](name string, config data.FieldConfig, value func(Row) Value) column[Row] {
	return column[Row]{name: name, field: func(rows []Row) *data.Field {
		values := make([]Value, len(rows))
		for i, row := range rows {
			values[i] = value(row)
		}
		return data.NewField(name, nil, values).SetConfig(new(config))
	}}
}

func textColumn[Row any, Text ~string](name, label string, value func(Row) Text) column[Row] {
	return columnOf(name, data.FieldConfig{DisplayNameFromDS: label}, func(row Row) string {
		return string(value(row))
	})
}

func timeColumn[Row any](name, label string, value func(Row) time.Time) column[Row] {
	return columnOf(name, data.FieldConfig{DisplayNameFromDS: label}, value)
}

// tripTimeColumn is for times that belong to trips. A time is null if its trip has no usable date, which means that the
// log gave no date, or one that cannot be true. The field is of a nullable type only if the rows have such a trip.
func tripTimeColumn[Row any](name, label string, value func(Row) time.Time) column[Row] {
	undated := func(row Row) bool { return !dates.Usable(value(row)) }
	return column[Row]{name: name, field: func(rows []Row) *data.Field {
		if !slices.ContainsFunc(rows, undated) {
			return timeColumn(name, label, value).field(rows)
		}
		return columnOf(name, data.FieldConfig{DisplayNameFromDS: label, NoValue: dates.None},
			func(row Row) *time.Time {
				if undated(row) {
					return nil
				}
				return new(value(row))
			}).field(rows)
	}}
}

// chartTime gives a time that a chart can show. The times of a trip with no usable date count from Go's zero time, in
// the year 1, which Grafana's data frames cannot hold. They are moved to count from midnight on 1 January 2000.
func chartTime(t time.Time) time.Time {
	if t.Year() > 1 {
		return t
	}
	// dates.January2000 is the span that a reset clock shows. It starts a day early, to allow for time zones.
	midnight := dates.January2000.From.AddDate(0, 0, 1)
	return midnight.Add(t.Sub(time.Time{}))
}

func numberColumn[Row any, Number int | float64](name, label string, u unit, value func(Row) Number) column[Row] {
	return optionalColumn(name, label, u, func(row Row) *float64 { return new(float64(value(row))) })
}

// optionalColumn is null where a figure does not exist, which is never the same as zero.
func optionalColumn[Row any](name, label string, u unit, value func(Row) *float64) column[Row] {
	return columnOf(name, data.FieldConfig{DisplayNameFromDS: label, Unit: u.name, Decimals: &u.decimals}, value)
}

// intervalColumns makes three columns: an estimate, and the two ends of its confidence interval. The names of the ends
// have the suffixes _low and _high.
func intervalColumns[Row any](name, label string, u unit, value func(Row) *analytics.Interval) []column[Row] {
	part := func(suffix, label string, of func(*analytics.Interval) float64) column[Row] {
		return optionalColumn(name+suffix, label, u, func(row Row) *float64 {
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

// nilIfZero is for a figure whose zero means that there is none.
func nilIfZero[Number int | float64](x Number) *float64 {
	if x == 0 {
		return nil
	}
	return new(float64(x))
}
