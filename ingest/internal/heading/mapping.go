package heading

import (
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/drawbar-rail/drawbar/internal/spelling"
)

// Mapping is a vocabulary with the columns that the user has named laid over it.
type Mapping struct {
	*Vocabulary
	Named []Named
}

// Named is a column that the user has named. An empty Heading leaves its term unread.
type Named struct {
	Match
	Heading string
}

// Map takes headings by names such as "speed_mph". The examples are names to suggest beside those of the terms.
func (v *Vocabulary) Map(columns map[string]string, examples ...string) (Mapping, error) {
	m := Mapping{Vocabulary: v}
	for _, name := range slices.Sorted(maps.Keys(columns)) {
		match, known := v.Match(name)
		if !known || match.Guessed {
			for _, term := range v.Terms {
				examples = append(examples, term.Name)
			}
			return m, fmt.Errorf("unknown column name %q; did you mean %q?", name, spelling.Nearest(name, examples))
		}
		m.Named = append(m.Named, Named{match, columns[name]})
	}
	return m, nil
}

// find gives the index of a named column: by its heading, or by its number from 1.
func (n Named) find(cells []string) int {
	if i := slices.Index(cells, n.Heading); i >= 0 && n.Heading != "" {
		return i
	}
	if number, err := strconv.Atoi(n.Heading); err == nil && number >= 1 && number <= len(cells) {
		return number - 1
	}
	return slices.IndexFunc(cells, n.Is)
}

// Is reports whether a heading is the one named, whatever its case and punctuation, or its dotted prefix.
func (n Named) Is(heading string) bool {
	key := Key(n.Heading)
	return key != "" && (Key(heading) == key || strings.HasSuffix(heading, "."+n.Heading))
}

// Columns matches a row of headings. A named column takes the place of any other for its term.
func (m Mapping) Columns(cells []string) map[*Term]Column {
	given, others := map[*Term]Column{}, slices.Clone(cells)
	for _, n := range m.Named {
		if i := n.find(cells); i >= 0 {
			column := Column{Match: n.Match, Index: i, Heading: cells[i]}
			if own, known := m.Match(cells[i]); known && n.Unit.Name == "" {
				column.Unit, _ = n.Term.Units.Find(own.Unit.Name)
			}
			given[n.Term], others[i] = column, ""
		}
	}
	columns := m.Vocabulary.Columns(others)
	for _, n := range m.Named {
		if n.Heading == "" {
			delete(columns, n.Term)
		}
	}
	maps.Copy(columns, given)
	return columns
}

// Names reports whether the user has named a column for a term.
func (m Mapping) Names(term *Term) bool {
	return slices.ContainsFunc(m.Named, func(n Named) bool { return n.Term == term && n.Heading != "" })
}

// Numbered reports whether columns are named by number, as they must be in a file with no headings.
func (m Mapping) Numbered() bool {
	return slices.ContainsFunc(m.Named, func(n Named) bool {
		_, err := strconv.Atoi(n.Heading)
		return err == nil
	})
}

// Score counts a row's known columns. Key terms count more, so that a line of export details does not win.
func (m Mapping) Score(cells []string) (points int) {
	for term, column := range m.Columns(cells) {
		if points++; term.Key && column.Guessed {
			points++
		} else if term.Key {
			points += 2
		}
	}
	return points
}
