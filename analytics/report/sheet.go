package report

import (
	"fmt"

	"github.com/drawbar-rail/drawbar/train"
)

// Sheet is a result laid out for a person, such as a plan or a study. The terminal and the printable page both show it.
type Sheet struct {
	Title, Subject, Verdict string
	Facts                   [][2]string
	Plots                   []Plot
	Listings                []Listing
}

// Listing is a table of text.
type Listing struct {
	Title    string
	Headings []string
	Rows     [][]string
}

// Plot is curves on common axes, or bars.
type Plot struct {
	Title, X, Y string
	Curves      []PlotCurve
	Bars        []PlotBar
}

// PlotCurve is a named line, or dots. A Guide, such as a limit, is drawn faintly.
type PlotCurve struct {
	Name        string
	Points      train.Table
	Guide, Dots bool
}

// PlotBar is a named amount.
type PlotBar struct {
	Name   string
	Amount float64
}

// AddFact adds a name, and a text in the manner of [fmt.Sprintf].
func (s *Sheet) AddFact(name, format string, args ...any) {
	s.Facts = append(s.Facts, [2]string{name, fmt.Sprintf(format, args...)})
}

// AddRow adds a row, with a cell for each heading.
func (l *Listing) AddRow(cells ...string) { l.Rows = append(l.Rows, cells) }
