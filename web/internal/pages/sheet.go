package pages

import (
	"io"

	"github.com/drawbar-rail/drawbar/analytics/report"
	"github.com/drawbar-rail/drawbar/web/internal/chart"
)

// WriteSheet writes a planning result, such as a regime card or a timetable, as a file to print.
func WriteSheet(w io.Writer, sheet *report.Sheet) error {
	page := sheetPage{layout: layout{Title: sheet.Title}, Sheet: sheet}
	for _, plot := range sheet.Plots {
		if len(plot.Bars) > 0 {
			page.Charts = append(page.Charts, chart.Ranking(plot))
		} else if curves := chart.Curves(plot); curves != nil {
			page.Charts = append(page.Charts, curves)
		}
	}
	return render(w, metric, "sheet", page)
}

type sheetPage struct {
	layout
	Sheet  *report.Sheet
	Charts []*chart.Chart
}
