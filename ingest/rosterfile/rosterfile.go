// Package rosterfile reads people's names by their ids, from CSV or XLSX.
package rosterfile

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"
	"unicode"

	"golang.org/x/text/unicode/norm"

	"github.com/drawbar-rail/drawbar/ingest/internal/table"
)

// The headings of each column, from the likeliest, as key writes them.
var (
	idHeadings   = []string{"driverid", "id", "driver", "staffnumber", "employeeid", "табельныйномер"}
	nameHeadings = []string{"name", "fullname", "drivername", "фио"}
)

type headings struct{}

func key(heading string) string {
	return strings.Map(func(r rune) rune {
		if unicode.IsLetter(r) {
			return unicode.ToLower(r)
		}
		return -1
	}, heading)
}

// find gives −1 where no cell is one of some headings.
func find(cells, among []string) int {
	for _, heading := range among {
		if i := slices.IndexFunc(cells, func(cell string) bool { return key(cell) == heading }); i >= 0 {
			return i
		}
	}
	return -1
}

func (headings) Score(cells []string) int {
	return min(find(cells, idHeadings)+1, 1) * min(find(cells, nameHeadings)+1, 1)
}

func (headings) Joins(first, second string) bool {
	return slices.Contains(slices.Concat(idHeadings, nameHeadings), key(first+second))
}

// Read takes every sheet that has the columns id and name. Other columns are not kept.
func Read(file io.Reader) (names map[string]string, warnings []string, err error) {
	names = map[string]string{}
	var faults []error
	err = table.Each(file, table.Options{Headings: headings{}}, func(sheet *table.Sheet) error {
		at := sheet.Heading(headings{}.Score)
		if at < 0 {
			return nil
		}
		if sheet.CodePage != "" {
			warnings = append(warnings, "it is not UTF-8, and was read as "+sheet.CodePage+"; if the names look wrong, save it as UTF-8 and give it again")
		}
		heading := slices.Clone(sheet.Head[at].Cells)
		return sheet.Rows(at+1, func(row table.Row) error { return add(names, row, heading) })
	}, func(fault *table.MemberError) { faults = append(faults, fault) })
	if err = cmp.Or(err, errors.Join(faults...)); err == nil && len(names) == 0 {
		err = errors.New("it names nobody; a roster is a table with the headings id and name, and a row for each person")
	}
	return names, warnings, err
}

func add(names map[string]string, row table.Row, heading []string) error {
	const longest = 200 // bytes
	id, name := row.Cell(find(heading, idHeadings)), norm.NFC.String(strings.Join(strings.Fields(row.Cell(find(heading, nameHeadings))), " "))
	switch {
	case slices.Equal(row.Cells, heading) || id == "" && name == "":
		return nil
	case id == "" || name == "":
		return fmt.Errorf("line %d lacks an id or a name; give both, or remove the line", row.Line)
	case len(row.Cells) > len(heading) && strings.Join(row.Cells[len(heading):], "") != "":
		return fmt.Errorf("line %d has more cells than there are headings; put a name that has a comma in quotes", row.Line)
	case max(len(id), len(name)) > longest:
		return fmt.Errorf("line %d has an id or a name of over %d bytes; look for a quote that is not closed", row.Line, longest)
	case strings.ContainsFunc(id+name, func(r rune) bool { return r == unicode.ReplacementChar || unicode.IsControl(r) }):
		return fmt.Errorf("line %d has a character that cannot be shown; type it again", row.Line)
	case cmp.Or(names[id], name) != name:
		return fmt.Errorf("line %d gives the id %q a second name; keep one", row.Line, id)
	}
	names[id] = name
	return nil
}
