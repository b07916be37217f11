package pages

import (
	"fmt"
	"math"
	"time"

	"github.com/drawbar-rail/drawbar/analytics"
	"github.com/drawbar-rail/drawbar/internal/dates"
	"github.com/drawbar-rail/drawbar/internal/phrase"
)

// table is drawn on a page and exported from one description, so the two cannot differ.
type table struct {
	// ID names it in the page, and in the link that exports it.
	ID      string
	Columns []heading
	Rows    [][]cell
	// Omitted counts the rows that only the export has.
	Omitted   int
	CSV, XLSX string
}

type heading struct {
	Title, Unit string
	Numeric     bool
}

type cell struct {
	Text, Link, Note string
	// Tag is the class of a label that the text is drawn as.
	Tag                string
	Numeric, Simulated bool
	Whisker            *whisker
	// value is what is exported: a number, a time, or with nil the text.
	value any
}

// column reads one cell from each row.
type column[Row any] struct {
	heading
	of func(Row) cell
	// exportOnly is for figures that the page shows within another cell, and optional for those left out where no row has one.
	exportOnly, optional bool
}

func words[Row any](title string, of func(Row) cell) column[Row] {
	return column[Row]{heading: heading{Title: title}, of: of}
}

func counted[Row any](title string, of func(Row) int) column[Row] {
	return column[Row]{heading: heading{Title: title, Numeric: true}, of: func(r Row) cell { return cell{Text: phrase.Whole(float64(of(r))), value: float64(of(r))} }}
}

// measured takes a figure in a metric unit, or nil where there is none.
func measured[Row any](u units, title, unit string, of func(Row) *float64) column[Row] {
	return column[Row]{heading: heading{title, u.name(unit), true}, of: func(r Row) cell {
		x := of(r)
		if x == nil {
			return cell{}
		}
		return cell{Text: u.number(unit, *x), value: u.value(unit, *x)}
	}}
}

func (c column[Row]) ifAny() column[Row]    { c.optional = true; return c }
func (c column[Row]) exported() column[Row] { c.exportOnly = true; return c }

func nonZero(x float64) *float64 {
	if x == 0 {
		return nil
	}
	return &x
}

func signed(x float64) string {
	if math.Abs(x) < 0.05 {
		return "0.0"
	}
	return fmt.Sprintf("%+.1f", x)
}

func dated(at time.Time, layout, link string) cell {
	if at.Year() == 1 { // the times of a trip with no usable date count from the zero time
		return cell{Text: dates.None, Link: link}
	}
	return cell{Text: at.Format(layout), Link: link, value: at}
}

// toTheMinute is the layout of a time in a table.
const toTheMinute = "2006-01-02 15:04"

// tabulate makes a table, of which a page shows at most some rows. A request to export it is answered in place of the page.
func tabulate[Row any](v *view, id string, rows []Row, most int, columns ...column[Row]) *table {
	t := &table{ID: id, CSV: v.With("table", id, "format", "csv"), XLSX: v.With("table", id, "format", "xlsx")}
	exporting := v.query.Get("table") == id
	if exporting {
		v.export = t
	} else if len(rows) > most {
		rows, t.Omitted = rows[:most], len(rows)-most
	}
	t.Rows = make([][]cell, len(rows))
	for _, c := range columns {
		cells, filled := make([]cell, len(rows)), false
		for i, row := range rows {
			cells[i] = c.of(row)
			cells[i].Numeric, filled = c.Numeric, filled || cells[i].Text != ""
		}
		if c.exportOnly && !exporting || c.optional && !filled {
			continue
		}
		t.Columns = append(t.Columns, c.heading)
		for i := range rows {
			t.Rows[i] = append(t.Rows[i], cells[i])
		}
	}
	return t
}

// whisker draws an interval about a zero line, on a scale from 0 to 120.
type whisker struct {
	Low, Estimate, High float64
	Class               string
}

// estimated gives the columns of an interval. Above zero is good if the sign is 1, and bad if it is −1.
func estimated[Row any](title, unit string, sign float64, rows []Row, of func(Row) *analytics.Interval) []column[Row] {
	reach := 1.0
	for _, row := range rows {
		if i := of(row); i != nil {
			reach = max(reach, -i.Low, i.High)
		}
	}
	end := func(title string, pick func(*analytics.Interval) float64) column[Row] {
		return measured(metric, title, unit, func(r Row) *float64 {
			if i := of(r); i != nil {
				return new(pick(i))
			}
			return nil
		}).exported()
	}
	return []column[Row]{{heading: heading{title, unit, true}, of: func(r Row) cell {
		i := of(r)
		if i == nil {
			return cell{Note: "too few like trips"}
		}
		at := func(x float64) float64 { return hundredths(60 + 55*x/reach) }
		w := &whisker{at(i.Low), at(i.Estimate), at(i.High), "unsure"}
		if i.Above() || i.Below() {
			if w.Class = "bad"; sign*i.Estimate > 0 {
				w.Class = "good"
			}
		}
		return cell{Text: signed(i.Estimate), Note: signed(i.Low) + " to " + signed(i.High), Whisker: w, value: i.Estimate}
	}}, end("95 % interval from", func(i *analytics.Interval) float64 { return i.Low }), end("95 % interval to", func(i *analytics.Interval) float64 { return i.High })}
}
