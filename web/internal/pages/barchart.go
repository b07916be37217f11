package pages

import (
	"math"
	"strconv"

	"github.com/drawbar-rail/drawbar/internal/phrase"
	"github.com/drawbar-rail/drawbar/internal/rounded"
)

// barChart is a bar chart that the server draws as SVG, so that it needs no script and prints sharp.
type barChart struct {
	Title, Unit   string
	Width, Height float64
	Legend        []series
	Bars          []bar
	Grid, Labels  []tick
}

// series has a value for each slot, or NaN. Bars are stacked in the order given, and a mark is a line across its slot.
type series struct {
	Name, Class string
	values      []float64
	mark        bool
}

type bar struct {
	X, Y, Width, Height float64
	Class, Tip          string
}

type tick struct {
	At   float64
	Text string
}

func newBarChart(title, unit string, width, height float64, slots []string, all ...series) barChart {
	const left, top, below, widestBar = 52.0, 8.0, 22.0, 44.0
	labelWidth := 45 + width/20 // a wide chart's text is enlarged on a narrow page
	p := barChart{Title: title, Unit: unit, Width: width, Height: height, Legend: all}
	type extent struct{ from, to float64 }
	extents, least, most := make([][]extent, len(slots)), 0.0, 0.0
	for i := range slots {
		base := 0.0
		for _, s := range all {
			e := extent{s.values[i], s.values[i]}
			if !math.IsNaN(e.to) {
				if !s.mark {
					e, base = extent{base, base + e.to}, base+e.to
				}
				least, most = min(least, e.to), max(most, e.to)
			}
			extents[i] = append(extents[i], e)
		}
	}
	if most == least {
		most = 1
	}
	step := roundStep((most - least) / math.Floor(height/40))
	if unit == "" { // a count
		step = max(step, 1)
	}
	least, most = step*math.Floor(least/step), step*math.Ceil(most/step)
	y := func(value float64) float64 { return hundredths(top + (height-top-below)*(most-value)/(most-least)) }
	for _, value := range multiples(step, least, most) {
		p.Grid = append(p.Grid, tick{y(value), axisFigure(value)})
	}
	slot := (width - left - 12) / float64(max(len(slots), 1))
	every, thick := int(math.Ceil(labelWidth/slot)), min(0.8*slot, widestBar)
	for i, name := range slots {
		middle := left + slot*(float64(i)+0.5)
		if i%every == 0 && middle+labelWidth/3 < width {
			p.Labels = append(p.Labels, tick{hundredths(middle), name})
		}
		for k, e := range extents[i] {
			if math.IsNaN(e.to) || all[k].values[i] == 0 {
				continue
			}
			b := bar{middle - thick/2, y(max(e.from, e.to)), thick, math.Abs(y(e.from) - y(e.to)), all[k].Class, name + ": " + all[k].Name + " " + axisFigure(all[k].values[i])}
			if all[k].mark {
				b.X, b.Y, b.Width, b.Height = middle-slot/2, b.Y-1, slot, 2
			} else if e.to < e.from {
				b.Class = "below"
			}
			b.X, b.Width, b.Height = hundredths(b.X), hundredths(b.Width), hundredths(b.Height)
			p.Bars = append(p.Bars, b)
		}
	}
	return p
}

// roundStep is the least of 1, 2 and 5 times a power of ten that is no less than a step.
func roundStep(step float64) float64 {
	power := math.Pow(10, math.Floor(math.Log10(step)))
	for _, multiple := range []float64{1, 2, 5} {
		if multiple*power >= step {
			return multiple * power
		}
	}
	return 10 * power
}

// axisFigure writes a figure in the few characters that an axis has room for.
func axisFigure(x float64) string {
	if size := math.Abs(x); size >= 1e6 && !math.IsInf(size, 0) {
		return axisFigure(x/1e6) + "M"
	} else if size >= 100 {
		return phrase.Whole(x)
	}
	return strconv.FormatFloat(rounded.To(x, 2), 'f', -1, 64)
}
