// Package cutlist reads the cuts of a train to be humped, from CSV or XLSX. docs/planner/hump.md says what it understands.
package cutlist

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/drawbar-rail/drawbar/ingest/internal/cell"
	"github.com/drawbar-rail/drawbar/ingest/internal/heading"
	"github.com/drawbar-rail/drawbar/ingest/internal/layout"
	"github.com/drawbar-rail/drawbar/ingest/internal/table"
	"github.com/drawbar-rail/drawbar/train"
)

const maxWagons = 5000

// Read gives the cuts in the order of humping. Columns has the heading for a name such as "mass_t", where one is not recognised.
func Read(file io.Reader, columns map[string]string) (cuts []train.Cut, warnings []string, err error) {
	list, err := find(file, columns)
	if err != nil {
		return nil, nil, err
	}
	if warnings, err = list.Doubts("--column", cutTerm); err != nil {
		return nil, nil, err
	}
	warnings = append(warnings, settleUnits(list)...)
	if cuts, err = cutsOf(list); err != nil {
		return nil, nil, err
	}
	if i := slices.IndexFunc(cuts, func(c train.Cut) bool {
		return slices.ContainsFunc(c.Wagons, func(w train.CutWagon) bool { return math.IsNaN(w.Resistance) })
	}); i >= 0 {
		warnings = append(warnings, fmt.Sprintf("wagons with no resistance, first in %s, were taken as anything from a good roller to a bad one, "+
			"which slows the plan; if the list has it, name it with --column resistance_kgf_t=HEADING", &cuts[i]))
	}
	return cuts, warnings, nil
}

// find reads the one sheet of a file that has tracks and weights.
func find(file io.Reader, columns map[string]string) (list *layout.Body, err error) {
	mapping, err := vocabulary.Map(columns, "mass_t", "resistance_kgf_t", "length_m")
	if err != nil {
		return nil, err
	}
	lack := errors.New("it has no rows; a cut list has the columns wagons, mass_t, resistance_kgf_t and track")
	err = table.All(file, table.Options{Headings: mapping}, func(sheet *table.Sheet) error {
		l, err := layout.Of(sheet, mapping)
		switch {
		case len(sheet.Head) == 0:
			return nil
		case !l.Has(trackTerm):
			lack = fmt.Errorf("there is no column of tracks; %s. Name it with --column track=HEADING", l.Listing())
			return nil
		case !l.Has(massTerm):
			lack = fmt.Errorf("there is no column of weights; %s. Name it with --column mass_t=HEADING", l.Listing())
			return nil
		case list != nil:
			return errors.New("it is a second cut list; keep one train in a file")
		case err != nil:
			return err
		}
		rows, err := layout.AllRows(sheet)
		if err == nil {
			numeric := map[*heading.Term]cell.Special{wagonsTerm: nil, massTerm: nil, resistanceTerm: nil, trackTerm: nil, lengthTerm: nil}
			list, err = l.ReadBody(sheet.Part(rows), numeric, nil)
		}
		return err
	})
	if err == nil && list == nil {
		err = lack
	}
	return list, err
}

// settleUnits gives a column with no unit the usual one. "1,200" is taken as tonnes by the thousand, since no cut weighs 1.2 t.
func settleUnits(list *layout.Body) (warnings []string) {
	for term, unit := range map[*heading.Term]string{massTerm: "t", resistanceTerm: "kgf/t", lengthTerm: "m"} {
		if c := list.Numbers[term]; c != nil && c.Unit.Name == "" {
			c.Unit = term.Units.Named(unit)
		}
	}
	mass := list.Numbers[massTerm]
	if sizes := list.Sizes(massTerm); len(sizes) > 0 {
		mass.Prefer(sizes[0]*mass.Unit.Factor < lightestWagon)
	}
	if resistance := list.Numbers[resistanceTerm]; resistance != nil {
		resistance.Prefer(false)
	}
	if mass.Unit.Name == "tons" {
		warnings = append(warnings, "tons were taken as metric; --column mass_short_tons=HEADING says otherwise")
	}
	if unread := list.Unread(smallCount); !list.Has(wagonsTerm) && unread != nil {
		warnings = append(warnings, fmt.Sprintf("each row was taken as one wagon; if one of %q counts them, name it with --column wagons=HEADING", unread))
	}
	return warnings
}

func smallCount(text string) bool {
	n, err := strconv.Atoi(text)
	return err == nil && n > 1 && n < 100
}

// cutsOf joins rows: by their cut if they name one, else by their track if each is one wagon.
func cutsOf(list *layout.Body) (cuts []train.Cut, err error) {
	total := 0
	for i, row := range list.Rows {
		wagons, track, err := wagonsOf(list, i)
		if err != nil {
			return nil, fmt.Errorf("line %d: %w", row.Line, err)
		}
		if total += len(wagons); total > maxWagons {
			return nil, fmt.Errorf("line %d: the train has over %d wagons, which is the limit", row.Line, maxWagons)
		}
		name := strings.Join(strings.Fields(cell.Shorten(strings.ToValidUTF8(list.Text(row, cutTerm), "\uFFFD"))), " ")
		if n := len(cuts); n > 0 {
			last := &cuts[n-1]
			sameName := name != "" && name == last.Name
			if sameName && track != last.Track {
				return nil, fmt.Errorf("line %d: cut %s is for track %d here, and for track %d on line %d", row.Line, name, track, last.Track, last.Line)
			}
			if sameName || name == "" && !list.Has(wagonsTerm) && track == last.Track {
				last.Wagons = append(last.Wagons, wagons...)
				continue
			}
		}
		cuts = append(cuts, train.Cut{Name: cmp.Or(name, strconv.Itoa(len(cuts)+1)), Line: row.Line, Track: track, Wagons: wagons})
	}
	return cuts, nil
}

// What a wagon can be. Anything else is a slip of unit or of column.
const (
	lightestWagon, heaviestWagon = 5 * train.Tonne, 400 * train.Tonne
	shortestWagon, longestWagon  = 5.0, 100.0
)

// wagonsOf shares a row's weight and length evenly among its wagons.
func wagonsOf(list *layout.Body, row int) (wagons []train.CutWagon, track int, err error) {
	written := func(term *heading.Term) string { return cell.Shorten(list.Text(list.Rows[row], term)) }
	whole := func(x, least, most float64) bool { return x >= least && x <= most && x == math.Trunc(x) }
	count, number := 1.0, list.Value(row, trackTerm)
	if list.Has(wagonsTerm) {
		count = list.Value(row, wagonsTerm)
	}
	w := train.CutWagon{Mass: list.Value(row, massTerm) / count, Length: list.Value(row, lengthTerm) / count, Resistance: list.Value(row, resistanceTerm)}
	switch {
	case !whole(count, 1, maxWagons):
		err = fmt.Errorf("wagons is %q; it must be a whole number from 1 to %d", written(wagonsTerm), maxWagons)
	case !whole(number, math.MinInt32, math.MaxInt32):
		err = fmt.Errorf("the track is %q; it must be the number of one of the yard's", written(trackTerm))
	case math.IsNaN(w.Mass):
		err = errors.New("the mass is missing")
	case w.Mass < lightestWagon || w.Mass > heaviestWagon:
		err = fmt.Errorf("a mass of %q makes %.4g t a wagon, outside %g to %g t; give the gross mass of all the row's wagons, with its unit in the heading",
			written(massTerm), w.Mass/train.Tonne, lightestWagon/train.Tonne, heaviestWagon/train.Tonne)
	case w.Length < shortestWagon || w.Length > longestWagon:
		err = fmt.Errorf("a length of %q makes %.4g m a wagon, outside %g to %g m; give the length of all the row's wagons, with its unit in the heading",
			written(lengthTerm), w.Length, shortestWagon, longestWagon)
	case w.Resistance < 0 || w.Resistance > 1:
		err = fmt.Errorf("the resistance is %q; it must be from 0 to 1000 kgf/t, and is usually 1 to 5", written(resistanceTerm))
	}
	if err != nil {
		return nil, 0, err
	}
	if math.IsNaN(w.Length) {
		w.Length = 0
	}
	return slices.Repeat([]train.CutWagon{w}, int(count)), int(number), nil
}
