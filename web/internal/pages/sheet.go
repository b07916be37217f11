package pages

import (
	"fmt"
	"io"
	"math"
	"strconv"
	"strings"

	"github.com/drawbar-rail/drawbar/analytics/report"
	"github.com/drawbar-rail/drawbar/internal/phrase"
)

// WriteSheet writes a planning result as a page. Its plots are SVG, so that it prints sharply and needs no script.
func WriteSheet(w io.Writer, sheet *report.Sheet) error {
	page := struct {
		frame
		Sheet    *report.Sheet
		Drawings []drawing
	}{frame: frame{Title: sheet.Title}, Sheet: sheet}
	for _, plot := range sheet.Plots {
		if d, drawn := drawingOf(plot); drawn {
			page.Drawings = append(page.Drawings, d)
		}
	}
	return pages().ExecuteTemplate(w, "sheet", page)
}

// drawing is a plot in the coordinates of its SVG, which is 1,000 wide.
type drawing struct {
	report.Plot
	Height, Floor int
	Across, Up    []axisTick
	Strokes       []plotStroke
	Blocks        []plotBlock
}

type axisTick struct {
	At    int
	Label string
}

type plotStroke struct {
	Name, Path, Colour, Dashes string
	Width                      float64
}

type plotBlock struct {
	Name, Label string
	Top, Width  int
}

// plotAxis maps figures to coordinates.
type plotAxis struct{ low, high, from, to float64 }

func (a plotAxis) place(x float64) float64 { return a.from + (x-a.low)/(a.high-a.low)*(a.to-a.from) }

// ticks gives up to about so many round figures.
func (a plotAxis) ticks(most float64) (ticks []axisTick) {
	step := roundStep((a.high - a.low) / most)
	for _, value := range multiples(step, a.low, a.high) {
		ticks = append(ticks, axisTick{int(math.Round(a.place(value))), strconv.FormatFloat(value, 'g', 7, 64)})
	}
	return ticks
}

func drawingOf(plot report.Plot) (drawing, bool) {
	if len(plot.Bars) > 0 {
		return barsOf(plot), true
	}
	d := drawing{Plot: plot, Height: 230, Floor: 195}
	if len(plot.Curves) == 1 {
		d.Height, d.Floor = 140, 105
	}
	across, up := plotAxis{math.Inf(1), math.Inf(-1), 50, 985}, plotAxis{math.Inf(1), math.Inf(-1), float64(d.Floor), 8}
	for _, curve := range plot.Curves {
		for _, p := range curve.Points {
			across.low, across.high, up.low, up.high = min(across.low, p.X), max(across.high, p.X), min(up.low, p.Y), max(up.high, p.Y)
		}
	}
	if !(across.high > across.low) {
		return d, false
	}
	up.high += max(0.06*(up.high-up.low), 1)
	d.Across, d.Up = across.ticks(12), up.ticks(float64(d.Floor)/30)
	colours := []string{"#174ea6", "#d97706", "#0a7a50", "#9333ea", "#0891b2", "#be185d"}
	for i, curve := range plot.Curves {
		stroke, format := plotStroke{Name: curve.Name, Colour: colours[i%len(colours)], Dashes: "none", Width: 1.6}, "L%.1f %.1f"
		switch {
		case curve.Guide:
			stroke.Colour, stroke.Dashes, stroke.Width = "#b42318", "5 4", 1
		case curve.Dots:
			stroke.Colour, stroke.Width, format = "#111827", 8, "M%.1f %.1fh0"
		}
		var path strings.Builder
		for _, p := range curve.Points {
			fmt.Fprintf(&path, format, across.place(p.X), up.place(p.Y))
		}
		if path.Len() > 0 {
			stroke.Path = "M" + path.String()[1:]
			d.Strokes = append(d.Strokes, stroke)
		}
	}
	return d, true
}

func barsOf(plot report.Plot) drawing {
	const pitch, longest, most = 26, 520, 20
	d, greatest := drawing{Plot: plot}, 1e-9
	for _, bar := range plot.Bars {
		greatest = max(greatest, bar.Amount)
	}
	for _, bar := range plot.Bars[:min(len(plot.Bars), most)] {
		d.Blocks = append(d.Blocks, plotBlock{bar.Name, phrase.Number(bar.Amount) + " " + plot.X, d.Height, int(longest * max(bar.Amount, 0) / greatest)})
		d.Height += pitch
	}
	return d
}
