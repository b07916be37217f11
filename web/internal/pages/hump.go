package pages

import (
	"cmp"
	"fmt"
	"io"
	"math"
	"strings"

	"github.com/drawbar-rail/drawbar/analytics/report"
	"github.com/drawbar-rail/drawbar/internal/phrase"
	"github.com/drawbar-rail/drawbar/internal/rounded"
	"github.com/drawbar-rail/drawbar/optimizer/hump"
	"github.com/drawbar-rail/drawbar/train"
)

// WriteHump writes the hump driver's card and the time-distance picture as one self-contained file. It needs no script.
func WriteHump(w io.Writer, plan *report.Hump) error {
	return pages().ExecuteTemplate(w, "hump", humpPage{frame{Title: "Humping card: " + cmp.Or(plan.Yard, "the yard")}, plan, speedPlot(plan), rollingPlots(plan)})
}

type humpPage struct {
	frame
	Plan    *report.Hump
	Speeds  *timePlot
	Rolling []*timePlot
}

// timePlot is an SVG drawing with time along the bottom, in its own pixels.
type timePlot struct {
	Label         string
	Width, Height float64
	Shapes        []shape
	Texts         []label

	left, right, bottom, top float64 // the values at the edges
}

type shape struct{ Path, Fill, Stroke, Dash, Title string }

type label struct {
	X, Y         float64
	Anchor, Text string
}

const (
	plotWidth, plotSide, plotEnd = 1100, 64, 26
	gridColour, plannedColour    = "#e2e5ea", "#174ea6"
)

func (p *timePlot) x(value float64) float64 {
	return rounded.To(plotAxis{p.left, p.right, plotSide, p.Width - plotSide}.place(value), 1)
}

func (p *timePlot) y(value float64) float64 {
	return rounded.To(plotAxis{p.top, p.bottom, plotEnd, p.Height - plotEnd}.place(value), 1)
}

// draw joins points, and keeps them inside the axes.
func (p *timePlot) draw(s shape, points ...train.Point) {
	var path strings.Builder
	for _, at := range points {
		fmt.Fprintf(&path, " %g,%g", p.x(min(max(at.X, p.left), p.right)), p.y(min(max(at.Y, min(p.top, p.bottom)), max(p.top, p.bottom))))
	}
	s.Path, s.Fill, s.Stroke = "M"+path.String(), cmp.Or(s.Fill, "none"), cmp.Or(s.Stroke, "none")
	p.Shapes = append(p.Shapes, s)
}

func (p *timePlot) level(s shape, value float64) {
	p.draw(s, train.Point{X: p.left, Y: value}, train.Point{X: p.right, Y: value})
}

func (p *timePlot) grid(timeStep, valueStep float64, unit string) {
	for _, time := range multiples(timeStep, p.left, p.right) {
		p.draw(shape{Stroke: gridColour}, train.Point{X: time, Y: p.top}, train.Point{X: time, Y: p.bottom})
		p.Texts = append(p.Texts, label{p.x(time), p.Height - 8, "middle", phrase.Clock(time)})
	}
	for _, value := range multiples(valueStep, 0, max(p.top, p.bottom)) {
		p.level(shape{Stroke: gridColour}, value)
		p.Texts = append(p.Texts, label{plotSide - 6, p.y(value) + 4, "end", fmt.Sprintf("%g %s", value, unit)})
	}
}

func speedPlot(plan *report.Hump) *timePlot {
	end, top := max(plan.Cuts[len(plan.Cuts)-1].TimeS, 1), plan.Layout.Humping.MaxSpeed
	var planned []train.Point
	for _, c := range plan.Cuts {
		planned, top = append(planned, train.Point{X: c.TimeS, Y: c.Speed / train.KMH}), max(top, c.Speed)
	}
	p := &timePlot{Label: "The pushing speed against time", Width: plotWidth, Height: 230, right: end, top: 2 * math.Ceil(top/train.KMH/2)}
	p.grid(30*math.Ceil(end/300), 2*math.Ceil(p.top/12), "km/h")
	p.level(shape{Stroke: "#4b5563", Dash: "6 4"}, plan.ConstantSpeed/train.KMH)
	p.draw(shape{Stroke: plannedColour}, planned...)
	for _, c := range plan.Cuts {
		limit := c.MaxSpeed / train.KMH
		p.draw(shape{Stroke: "#c2380c", Title: "Cut " + c.Cut}, train.Point{X: c.TimeS - end/200, Y: limit}, train.Point{X: c.TimeS + end/200, Y: limit})
	}
	return p
}

// rollingPlots draws each cut as the band between its head and its tail, from the crest into its track, some minutes to a plot.
func rollingPlots(plan *report.Hump) (plots []*timePlot) {
	const window, intoTrack = 240.0, 50.0 // s, m
	far, end := 0.0, 0.0
	for _, t := range plan.Layout.Tracks {
		far = max(far, t.From+intoTrack)
	}
	for _, c := range plan.Rolled {
		for _, at := range c.Path {
			if at.Position <= far {
				end = max(end, at.Time)
			}
		}
	}
	span := 30 * math.Ceil(max(end, 1)/math.Ceil(max(end, 1)/window)/30)
	for _, start := range multiples(span, 0, max(end-1e-3, 0)) { // no plot starts at the very end
		p := &timePlot{Label: "Each cut's distance from the crest against time", Width: plotWidth, Height: 400, left: start, right: start + span, bottom: far}
		p.layout(plan.Layout)
		p.grid(30, 50*math.Ceil(far/500), "m")
		for i, c := range plan.Rolled {
			p.band(c, plan.Cuts[i], []string{"#174ea666", "#0a936066", "#c2380c66"}[i%3])
		}
		plots = append(plots, p)
	}
	return plots
}

// layout shades the retarders and the switches' circuits, once for each place.
func (p *timePlot) layout(yard *train.Yard) {
	drawn, lastLabel := map[[2]float64]bool{}, map[string]float64{}
	zone := func(from, to float64, colour, name string) {
		if drawn[[2]float64{from, to}] {
			return
		}
		drawn[[2]float64{from, to}] = true
		p.draw(shape{Fill: colour}, train.Point{X: p.left, Y: from}, train.Point{X: p.right, Y: from}, train.Point{X: p.right, Y: to}, train.Point{X: p.left, Y: to})
		if y := p.y((from+to)/2) + 4; y > lastLabel[name]+12 {
			p.Texts, lastLabel[name] = append(p.Texts, label{p.Width - plotSide + 6, y, "start", name}), y
		}
	}
	for _, r := range yard.Retarders {
		zone(r.From, r.To, "#fdf0dd", "retarder")
	}
	for _, s := range yard.Switches {
		zone(s.CircuitFrom, s.CircuitTo, "#d6d9de", "switch")
	}
}

func (p *timePlot) band(c hump.Rolled, card report.HumpCut, colour string) {
	const margin = 3 // s beyond the edges, so that the band reaches them
	var outline []train.Point
	for _, at := range c.Path {
		if at.Time >= p.left-margin && at.Time <= p.right+margin && at.Position-c.Length <= p.bottom {
			outline = append(outline, train.Point{X: at.Time, Y: at.Position})
		}
	}
	if len(outline) < 2 {
		return
	}
	for k := len(outline) - 1; k >= 0; k-- {
		outline = append(outline, train.Point{X: outline[k].X, Y: outline[k].Y - c.Length})
	}
	p.draw(shape{Fill: colour, Title: fmt.Sprintf("Cut %s, to track %d", card.Cut, card.Track)}, outline...)
	if card.TimeS >= p.left && card.TimeS < p.right {
		p.Texts = append(p.Texts, label{p.x(card.TimeS), plotEnd - 6, "middle", fmt.Sprintf("%.4s", card.Cut)})
	}
}
