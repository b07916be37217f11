package trainfile

import (
	"errors"
	"fmt"
	"io"
	"slices"

	"github.com/drawbar-rail/drawbar/ingest/internal/cell"
	"github.com/drawbar-rail/drawbar/ingest/internal/heading"
	"github.com/drawbar-rail/drawbar/ingest/internal/layout"
	"github.com/drawbar-rail/drawbar/ingest/internal/table"
	"github.com/drawbar-rail/drawbar/train"
)

func fromWagonList(name string, file io.Reader, options Options) (*Train, error) {
	list, err := findList(file, options.Columns)
	if err != nil {
		return nil, err
	}
	d := &draft{Name: name}
	if d.warnings, err = list.Doubts("--train-column", typeTerm); err != nil {
		return nil, err
	}
	d.settleUnits(list)
	groups, err := d.groupsOf(list)
	if err == nil {
		groups, err = d.putLocomotives(groups, options.Locomotives)
	}
	if err != nil {
		return nil, err
	}
	for _, g := range groups {
		d.add(g)
	}
	return d.finish()
}

// findList reads the one sheet of a file that has a column of weights.
func findList(file io.Reader, columns map[string]string) (list *layout.Body, err error) {
	mapping, err := vocabulary.Map(columns, "mass_t", "mass_kg", "tare_t", "load_t", "length_m")
	if err != nil {
		return nil, err
	}
	listing := "it has no rows"
	err = table.All(file, table.Options{Headings: mapping}, func(sheet *table.Sheet) error {
		l, err := layout.Of(sheet, mapping)
		if !l.Has(grossTerm) && !l.Has(tareTerm) && !l.Has(loadTerm) {
			if len(sheet.Head) > 0 {
				listing = l.Listing()
			}
			return nil
		}
		if list != nil {
			return errors.New("it is a second wagon list; keep one train in a file")
		}
		if err == nil {
			list, err = readList(sheet, l)
		}
		return err
	})
	if err == nil && list == nil {
		err = fmt.Errorf("it is neither a train file, which has the key vehicles, nor a wagon list with a column of weights; %s. "+
			"Name the column with --train-column mass_t=HEADING", listing)
	}
	return list, err
}

func readList(sheet *table.Sheet, l *layout.Layout) (*layout.Body, error) {
	rows, err := layout.AllRows(sheet)
	if err != nil {
		return nil, err
	}
	if l.Has(grossTerm) {
		// The gross weight is enough, and "load" may head the commodity.
		delete(l.Columns, loadTerm)
	}
	numeric := map[*heading.Term]cell.Special{countTerm: nil, grossTerm: nil, tareTerm: nil, loadTerm: empty, lengthTerm: nil, axlesTerm: nil}
	// A row with a vehicle's type or number is no note, even if its weight is missing.
	return l.ReadBody(sheet.Part(rows), numeric, func(row table.Row) bool {
		n, numbered := cell.ParseNumber(row.Cell(0))
		return numbered && n.Suffix == "" || libraryType(l.Text(row, typeTerm)) != "" && !slices.Equal(row.Cells, l.Headings)
	})
}

func empty(text string) (float64, string, bool) {
	return 0, "", slices.Contains([]string{"empty", "mt", "порожнии", "пор", "leer", "vide", "vacio", "vazio", "空"}, heading.Key(text))
}

// settleUnits goes by size: no vehicle weighs 1,000 t, or is 1,000 m long. Tons are short where lengths are in feet.
func (d *draft) settleUnits(list *layout.Body) {
	usual := func(term *heading.Term) float64 {
		sizes := append(list.Sizes(term), 0)
		return sizes[(len(sizes)-1)/2]
	}
	length := list.Numbers[lengthTerm]
	if length != nil && length.Unit.Name == "" {
		if length.Unit = heading.Length.Named("m"); usual(lengthTerm) >= 1000 {
			length.Unit = heading.Unit{Name: "mm", Factor: train.Millimetre}
		} else if usual(lengthTerm) > 38 {
			length.Unit = heading.Length.Named("ft")
		}
	}
	inFeet, tons := length != nil && length.Unit.Name == "ft", ""
	for _, term := range []*heading.Term{grossTerm, tareTerm, loadTerm} {
		c := list.Numbers[term]
		if c == nil {
			continue
		}
		c.Prefer(c.Unit.Name == "kg" || c.Unit.Name == "lb")
		switch large := usual(term) >= 1000; {
		case c.Unit.Name == "" && large && inFeet:
			c.Unit, tons = heading.Mass.Named("lb"), "pounds"
		case c.Unit.Name == "" && large:
			c.Unit = heading.Mass.Named("kg")
		case inFeet && (c.Unit.Name == "" || c.Unit.Name == "tons"):
			c.Unit, tons = heading.Mass.Named("short-tons"), "short tons"
		case c.Unit.Name == "tons":
			tons = "metric tonnes"
		case c.Unit.Name == "":
			c.Unit = heading.Mass.Named("t")
		}
	}
	if tons != "" {
		d.warn("weights were taken as %s; --train-column mass_t=HEADING or mass_short_tons=HEADING says otherwise", tons)
	}
}

// putLocomotives adds those that were given at the head, in the place of any that the list has there but does not name.
// With none at all, they are a guess. It returns the groups that follow.
func (d *draft) putLocomotives(groups []group, given string) ([]group, error) {
	library := train.Library()
	powered := func(g group) bool { return g.Type == someLocomotive || library[g.Type].Traction != nil }
	for given != "" && len(groups) > 0 && groups[0].Type == someLocomotive {
		groups = groups[1:]
	}
	if given != "" && len(groups) > 0 && powered(groups[0]) {
		return nil, errors.New("the list has its own locomotives at the head, so leave --locomotives out")
	}
	mass, unnamed := 0.0, false
	for i, g := range groups {
		if mass += float64(g.Count) * g.MassT * train.Tonne; g.Type == someLocomotive {
			groups[i].Type, unnamed = usualLocomotive, true
		}
	}
	if unnamed {
		d.warn("locomotives of no known type were assumed to be %s", usualLocomotive)
	}
	if given == "" && !slices.ContainsFunc(groups, powered) {
		given = locomotivesFor(max(mass, 1))
		d.warn("the list has no locomotive that the library knows, so %s at the head was assumed; give --locomotives", given)
	}
	return groups, d.addLocomotives(given)
}
