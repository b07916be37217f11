package heading

import (
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"
)

func (v *Vocabulary) indexStems() {
	v.vetoes, v.stems = words(v.Vetoes), map[*Term][]string{}
	for _, term := range v.Terms {
		for stem := range strings.FieldsSeq(term.Stems) {
			if !strings.HasPrefix(stem, "=") {
				v.stems[term] = append(v.stems[term], Key(stem))
			}
		}
	}
}

// guess matches a heading that is no known phrase: by a word of the first term that has one, or failing that by its unit.
func (v *Vocabulary) guess(parts []string) (Match, bool) {
	const byWord, byUnit, mostWords = 100_000, 200_000, 10
	if v.stemsOnce.Do(v.indexStems); len(parts) > mostWords || mentions(parts, v.vetoes) {
		return Match{}, false
	}
	owned := Match{Rank: byUnit, Guessed: true} // by the heading's unit, which a word can then move only to a term that has it too
	for _, term := range v.Terms {
		if owned.Term == nil && strings.Contains(term.Stems, "=") {
			if unit := trailingUnit(parts, term.Units); slices.Contains(strings.Fields(term.Stems), "="+unit.Name) {
				owned.Term, owned.Unit = term, unit
			}
		}
	}
	for _, term := range v.Terms {
		if mentions(parts, v.stems[term]) {
			if unit := trailingUnit(parts, term.Units); owned.Term == nil || unit == owned.Unit {
				return Match{Term: term, Unit: unit, Rank: byWord, Guessed: true}, true
			}
		}
	}
	return owned, owned.Term != nil
}

// mentions looks for a stem anywhere in Chinese, which has no spaces, and in long words, which may be compounds.
func mentions(parts, stems []string) bool {
	return slices.ContainsFunc(stems, func(stem string) bool {
		first, _ := utf8.DecodeRuneInString(stem)
		anywhere := unicode.Is(unicode.Han, first) || len(stem) >= len("geschwindig")
		return slices.ContainsFunc(parts, func(word string) bool {
			return strings.HasPrefix(word, stem) || anywhere && strings.Contains(word, stem)
		})
	})
}

// trailingUnit is the unit that the last words spell, if any.
func trailingUnit(parts []string, units Units) Unit {
	for first := max(len(parts)-3, 1); first < len(parts); first++ {
		if unit, found := units.byKey(strings.Join(parts[first:], "")); found {
			return unit
		}
	}
	return Unit{}
}
