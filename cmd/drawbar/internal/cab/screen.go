package cab

import (
	"fmt"
	"math"
	"strings"

	"github.com/drawbar-rail/drawbar/analytics/report"
	"github.com/drawbar-rail/drawbar/internal/phrase"
	"github.com/drawbar-rail/drawbar/train"
)

// The layout of the screen.
const (
	labelWidth    = 10                     // characters before the chart of the forces
	minBars       = 10                     // the least width that is allowed for the chart, in characters
	barRows       = 4                      // rows of the chart above its axis, and below
	scaleStep     = 400 * train.Kilonewton // the chart's full scale is a multiple of this
	shownFindings = 2                      // how many of the latest findings, such as run-ins, are listed
)

// Screen gives the lines to show. They fit a terminal of 24 rows and 80 columns or more, but a finding may be wider.
func (c *Cab) Screen(width int) []string {
	now, track := c.State(), c.body.Track
	pace := fmt.Sprintf("pace ×%d", c.pace)
	if c.paused {
		pace = "paused"
	}
	// slope is the mean gradient in per mille between two places, in metres along the track.
	slope := func(from, to float64) float64 {
		return (track.Height(to) - track.Height(from)) / (to - from) / train.Permille
	}
	tail := now.Along - c.body.Consist.Length()
	lines := []string{
		fmt.Sprintf("%s   km %.3f   %.1f km/h   limit %.0f, in 1 km %.0f   %s", phrase.Clock(math.Floor(now.Time)),
			track.Route.Post(track.Position(now.Along))/train.Kilometre, now.Speed/train.KMH,
			c.body.Limit(now.Along)/train.KMH, c.body.Limit(now.Along+train.Kilometre)/train.KMH, pace),
		// The gradients at the head and the tail are each taken over one metre.
		fmt.Sprintf("Gradient  next km %+.1f ‰   head %+.1f ‰   tail %+.1f ‰",
			slope(now.Along, now.Along+train.Kilometre), slope(now.Along-1, now.Along), slope(tail-1, tail)),
		c.controllers(), c.brakes(),
	}
	lines = append(lines, c.forces(max(width-labelWidth-1, minBars))...)
	forces := report.OfReplay(c.Result())
	lines = append(lines, fmt.Sprintf("So far    %s kN draft, %s kN buff, %s kWh, findings: %d",
		phrase.Number(forces.MaxDraftKN), phrase.Number(forces.MaxBuffKN), phrase.Number(forces.EnergyKWh),
		len(forces.Findings)))
	for _, f := range forces.Findings[max(len(forces.Findings)-shownFindings, 0):] {
		lines = append(lines,
			fmt.Sprintf("  %s %s %s: %s", phrase.Clock(f.TimeS), f.Severity, f.Kind, f.Detail()),
			"          "+f.CauseInWords())
	}
	return lines
}

// controllers shows the notch of each group of locomotives, in brackets if the keys now control that group.
func (c *Cab) controllers() string {
	line := "Notch    "
	for group, notch := range c.notches {
		text := fmt.Sprintf("%d: power %.0f", group+1, notch)
		if notch == 0 {
			text = fmt.Sprintf("%d: idle", group+1)
		} else if notch < 0 {
			text = fmt.Sprintf("%d: dynamic brake %.0f", group+1, -notch)
		}
		if c.selected(group) {
			line += " [" + text + "]"
		} else {
			line += "  " + text + " "
		}
	}
	return line
}

// brakes shows the air brake's handle, and the pressure in three of the train's brake cylinders.
func (c *Cab) brakes() string {
	consist, h := c.body.Consist, &c.handles
	kPa := func(share, full float64) float64 { return share * full / train.Kilopascal }
	handle := fmt.Sprintf("−%.0f kPa", kPa(h.Brake, consist.AirBrake.FullReduction))
	if h.Emergency {
		handle = "EMERGENCY"
	} else if h.Brake == 0 {
		handle = "released"
	}
	n, full := len(consist.Vehicles), consist.AirBrake.FullCylinder
	line := fmt.Sprintf("Air brake %s   cylinders: head %.0f, middle %.0f, tail %.0f kPa", handle,
		kPa(c.Cylinder(0), full), kPa(c.Cylinder(n/2), full), kPa(c.Cylinder(n-1), full))
	if h.BailOff {
		line += "   bailed off"
	}
	return line
}

// forces draws a bar for each coupler, with the head at the left. Couplers that must share a bar show their greatest
// force.
// Draft is drawn upward and buff downward, and an L on the axis marks a locomotive.
func (c *Cab) forces(width int) (lines []string) {
	forces := c.Forces()
	bars := make([]float64, min(width, len(forces)))
	axis := []rune(strings.Repeat("─", len(bars)))
	for j, force := range forces {
		bar := j * len(bars) / len(forces)
		if math.Abs(float64(force)) > math.Abs(bars[bar]) {
			bars[bar] = float64(force)
		}
		vehicles := c.body.Consist.Vehicles
		// Coupler j is behind vehicle j. The last vehicle has no coupler behind it, so it is marked at the last
		// coupler.
		lastCoupler := j == len(forces)-1
		if vehicles[j].Powered() || (lastCoupler && vehicles[j+1].Powered()) {
			axis[bar] = 'L'
		}
		c.fullScale = max(c.fullScale, scaleStep, math.Ceil(math.Abs(float64(force))/scaleStep)*scaleStep)
	}
	scale := phrase.Number(c.fullScale/train.Kilonewton) + " kN"
	labels := map[int]string{barRows: scale, barRows / 2: "draft", 0: "head", -barRows / 2: "buff", -barRows: scale}
	for row := barRows; row >= -barRows && len(bars) > 0; row-- {
		line := axis
		if row != 0 {
			line = barRow(bars, row, c.fullScale/barRows)
		}
		lines = append(lines, fmt.Sprintf("%-*s%s", labelWidth, labels[row], string(line)))
	}
	return lines
}

// barRow draws one row of the bars, in half cells. Rows count from the axis, upward if positive.
// The bars are forces in newtons, and perRow is the force that one row stands for.
func barRow(bars []float64, row int, perRow float64) (line []rune) {
	// The cells are empty, half full and full.
	cells, sign := []rune(" ▄█"), 1
	if row < 0 {
		cells, sign = []rune(" ▀█"), -1
	}
	for _, force := range bars {
		// The bar's height in half cells, less those in the rows nearer the axis.
		halves := int(math.Round(2*float64(sign)*force/perRow)) - 2*(sign*row-1)
		line = append(line, cells[min(max(halves, 0), 2)])
	}
	return line
}
