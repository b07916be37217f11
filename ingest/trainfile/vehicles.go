package trainfile

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/drawbar-rail/drawbar/ingest/internal/cell"
	"github.com/drawbar-rail/drawbar/ingest/internal/heading"
	"github.com/drawbar-rail/drawbar/ingest/internal/layout"
	"github.com/drawbar-rail/drawbar/train"
)

// groupsOf gives a group for each row of a wagon list, from the head.
func (d *draft) groupsOf(list *layout.Body) (groups []group, err error) {
	const mostListed = 8
	library := train.Library()
	library[someLocomotive] = library[usualLocomotive]
	var unknown []string
	vehicles := 0
	for _, i := range d.order(list) {
		row := list.Rows[i]
		written := list.Text(row, typeTerm)
		g := group{Type: libraryType(written)}
		if g.Type == "" && written != "" && len(unknown) < mostListed && !slices.Contains(unknown, cell.Shorten(written)) {
			unknown = append(unknown, cell.Shorten(written))
		}
		g.Type = cmp.Or(g.Type, usualWagon)
		if err := g.fill(list, i, library[g.Type]); err != nil {
			return nil, fmt.Errorf("line %d: %w", row.Line, err)
		}
		if vehicles += g.Count; vehicles > train.MaxVehicles {
			return nil, fmt.Errorf("line %d: the train has over %d vehicles, which is the limit", row.Line, train.MaxVehicles)
		}
		if g.Count > 0 {
			groups = append(groups, g)
		}
	}
	if unknown != nil {
		d.warn("types that the library lacks were taken as unpowered wagons: %q", unknown)
	}
	switch {
	case list.Has(grossTerm):
	case !list.Has(loadTerm):
		d.warn("the list has tares but no loads, so every wagon was taken as empty; name the loads with --train-column load_t=HEADING")
	case !list.Has(tareTerm):
		d.warn("the list has loads but no tares, so the library's tares were assumed")
	}
	return groups, nil
}

// order lists the rows by their places in the train, if those are numbered 1, 2, 3 in any order, and without a last row that sums the others.
func (d *draft) order(list *layout.Body) []int {
	n := len(list.Rows)
	if sumsTheOthers(list, n-1) {
		n--
	}
	written, byPlace := make([]int, n), slices.Repeat([]int{-1}, n)
	for i := range n {
		written[i] = i
		if place, ok := cell.ParseNumber(list.Text(list.Rows[i], placeTerm)); ok && place.Value >= 1 && place.Value <= float64(n) {
			byPlace[int(place.Value)-1] = i
		}
	}
	if slices.Contains(byPlace, -1) || slices.IsSorted(byPlace) {
		return written
	}
	d.warn("the rows were put in the order of column %q", list.Columns[placeTerm].Heading)
	return byPlace
}

func sumsTheOthers(list *layout.Body, last int) bool {
	if last < 2 || list.Text(list.Rows[last], typeTerm) != "" || list.Text(list.Rows[last], placeTerm) != "" {
		return false
	}
	return slices.ContainsFunc([]*heading.Term{grossTerm, tareTerm, loadTerm}, func(term *heading.Term) bool {
		sum := 0.0
		for row := range last {
			if mass := list.Value(row, term); mass > 0 {
				sum += mass
			}
		}
		return sum > 100*train.Tonne && math.Abs(list.Value(last, term)-sum) <= train.Tonne
	})
}

func (g *group) fill(list *layout.Body, row int, stock train.Stock) error {
	const heaviestAxle, heaviestWagon = 50 * train.Tonne, 200 * train.Tonne
	value := func(term *heading.Term, otherwise float64) float64 {
		if v := list.Value(row, term); !math.IsNaN(v) {
			return v
		}
		return otherwise
	}
	mass := value(grossTerm, value(tareTerm, stock.Mass)+value(loadTerm, 0))
	count, length, axles := value(countTerm, 1), value(lengthTerm, 0), value(axlesTerm, 0)
	weighed := value(grossTerm, math.NaN())
	if !list.Has(grossTerm) {
		weighed = value(tareTerm, list.Value(row, loadTerm))
	}
	masses := train.Range{Least: 3, Most: max(heaviestWagon, heaviestAxle*axles, 1.5*stock.Mass) / train.Tonne, Unit: "t"}
	lengths := train.Range{Least: 4, Most: 150, Unit: "m", OrZero: true}
	switch {
	case !stock.Powered() && math.IsNaN(weighed):
		return errors.New("the wagon has no weight")
	case count < 0 || count > 1e6 || count != math.Trunc(count) || axles < 0 || axles > 100 || axles != math.Trunc(axles):
		return errors.New("the count and the axles must be whole numbers, and not negative")
	case !masses.Holds(mass / train.Tonne):
		return fmt.Errorf("%.6g t is not the weight of one vehicle; check its unit, and give that of each where a row stands for several%s",
			mass/train.Tonne, masses.Hint(mass/train.Tonne))
	case !lengths.Holds(length):
		return fmt.Errorf("%.6g m is not the length of one vehicle; give it in metres%s", length, lengths.Hint(length))
	}
	g.Count, g.MassT, g.LengthM, g.Axles = int(count), mass/train.Tonne, length, int(axles)
	return nil
}
