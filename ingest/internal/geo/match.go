package geo

import (
	"math"

	"github.com/drawbar-rail/drawbar/train"
)

// Reach is how far from a line a fix may lie and still be on it, in metres.
const Reach = 60

// Index finds the segments near a place without trying them all.
type Index struct{ cells map[[2]int][]int }

// cellSize, in degrees, is wider than Reach up to 80° of latitude.
const cellSize = 0.004

func cellOf(p Place) [2]int {
	return [2]int{int(math.Floor(p.Latitude / cellSize)), int(math.Floor(p.Longitude / cellSize))}
}

// Add files a segment under a number.
func (x *Index) Add(number int, from, to Place) {
	const mostSteps = 2000 // a longer segment is a fault of the file
	if x.cells == nil {
		x.cells = map[[2]int][]int{}
	}
	north, east := to.Latitude-from.Latitude, to.Longitude-from.Longitude
	steps := min(math.Ceil(max(math.Abs(north), math.Abs(east))/cellSize*4), mostSteps)
	for k := 0.0; k <= steps; k++ {
		share := k / max(steps, 1)
		cell := cellOf(Place{from.Latitude + share*north, from.Longitude + share*east})
		if filed := x.cells[cell]; len(filed) == 0 || filed[len(filed)-1] != number {
			x.cells[cell] = append(filed, number)
		}
	}
}

// Near visits the numbers of the segments that may lie within Reach of a place, some more than once.
func (x *Index) Near(p Place, visit func(number int)) {
	centre := cellOf(p)
	for north := -1; north <= 1; north++ {
		for east := -1; east <= 1; east++ {
			for _, number := range x.cells[[2]int{centre[0] + north, centre[1] + east}] {
				visit(number)
			}
		}
	}
}

// Match gives the position on a line of each fix, or NaN for one that is not on it.
func Match(line []train.Waypoint, fixes []Place) []float64 {
	m, positions := NewMatcher(line), make([]float64, len(fixes))
	for row, fix := range fixes {
		positions[row] = m.Next(fix)
	}
	return positions
}

// Matcher follows a train along a line, fix by fix.
type Matcher struct {
	line   []train.Waypoint
	index  Index
	before float64
}

// NewMatcher indexes a line.
func NewMatcher(line []train.Waypoint) *Matcher {
	m := &Matcher{line: line, before: math.NaN()}
	for i := range len(line) - 1 {
		m.index.Add(i, Of(line[i]), Of(line[i+1]))
	}
	return m
}

// Next gives the position of a fix, or NaN if it is not on the line.
// Where the line passes a place twice, as in a spiral, the position that goes on from the fix before wins.
func (m *Matcher) Next(fix Place) float64 {
	const continuity = 0.02 // metres aside that a metre along is worth
	line, best, found := m.line, math.Inf(1), math.NaN()
	if !fix.Valid() {
		return found
	}
	m.index.Near(fix, func(i int) {
		share, aside, overshoot := fix.Onto(Of(line[i]), Of(line[i+1]))
		position := line[i].Position + share*(line[i+1].Position-line[i].Position)
		cost := aside
		if !math.IsNaN(m.before) {
			cost += continuity * max(math.Abs(position-m.before)-5*Reach, 0)
		}
		if aside <= Reach && cost < best {
			// Past an end of the line the train goes on, and must not seem to stand there.
			if i == 0 && overshoot < 0 || i == len(line)-2 && overshoot > 0 {
				position += overshoot
			}
			best, found = cost, position
		}
	})
	if !math.IsNaN(found) {
		m.before = found
	}
	return found
}
