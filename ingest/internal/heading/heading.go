// Package heading recognises column headings and their units, in English, Russian, German, French, Spanish,
// Portuguese and Chinese, whatever their case, accents and punctuation.
package heading

import (
	"slices"
	"strings"
	"sync"
)

// Term is one kind of column.
type Term struct {
	Name  string
	Units Units
	// Key marks a column that no table of its kind is without.
	Key bool
	// Phrases are its headings, the likeliest first, set off by commas. "phrase=unit" gives the unit that one implies.
	Phrases string
	// Stems, set off by spaces, begin the words that suggest the term in a heading which is none of its phrases.
	// "=unit" is a unit that suggests it alone.
	Stems string
}

// Match is what a heading was recognised as.
type Match struct {
	Term *Term
	// Unit has no name where the heading states none.
	Unit Unit
	// Rank is lower for a surer match.
	Rank int
	// Guessed says that the heading only suggests the term, so that the column must be checked and the user told.
	Guessed bool
}

// Vocabulary is the terms of one kind of table.
type Vocabulary struct {
	Terms []*Term
	// Fillers are words that may stand in a heading without changing its meaning, set off by spaces.
	Fillers string
	// Vetoes, set off by spaces, begin the words with which a heading suggests nothing, as "limit" in "speed limit".
	Vetoes string

	once    sync.Once
	phrases map[string]Match
	fillers []string

	stemsOnce sync.Once
	vetoes    []string
	stems     map[*Term][]string
}

func (v *Vocabulary) index() {
	size := 0
	for _, term := range v.Terms {
		size += 2 + strings.Count(term.Phrases, ",")
	}
	v.phrases, v.fillers = make(map[string]Match, size), words(v.Fillers)
	for _, term := range v.Terms {
		for rank, phrase := range strings.Split(term.Name+","+term.Phrases, ",") {
			text, unit, _ := strings.Cut(phrase, "=")
			key := Key(text)
			if old, taken := v.phrases[key]; !taken || old.Term == term {
				v.phrases[key] = Match{Term: term, Unit: term.Units.Named(unit), Rank: rank}
			}
		}
	}
	delete(v.phrases, "")
}

// Match recognises a heading: a phrase, then perhaps a unit.
func (v *Vocabulary) Match(text string) (Match, bool) {
	const longest, perFiller = 120, 1000
	v.once.Do(v.index)
	if text == "" || len(text) > longest {
		return Match{}, false
	}
	parts := words(text)
	if m, found := v.exact(strings.Join(parts, "")); found {
		return m, true
	}
	// Fillers go one at a time, so that one which is also part of a phrase or a unit can stay.
	for dropped := 1; ; dropped++ {
		i := slices.IndexFunc(parts, v.filler)
		if i < 0 {
			return v.guess(words(text))
		}
		for j := len(parts) - 1; j >= i; j-- {
			if v.filler(parts[j]) {
				if m, found := v.exact(strings.Join(parts[:j], "") + strings.Join(parts[j+1:], "")); found {
					m.Rank += dropped * perFiller
					return m, true
				}
			}
		}
		parts = slices.Delete(parts, i, i+1)
	}
}

// filler includes a locomotive's number.
func (v *Vocabulary) filler(word string) bool {
	return slices.Contains(v.fillers, word) || len(word) >= 3 && strings.Trim(word, "0123456789") == ""
}

func (v *Vocabulary) exact(key string) (Match, bool) {
	for end := len(key); end > 0; end-- {
		m, found := v.phrases[key[:end]]
		if !found {
			continue
		}
		if end == len(key) {
			return m, true
		}
		if m.Unit, found = m.Term.Units.byKey(key[end:]); found {
			return m, true
		}
	}
	return Match{}, false
}

// Joins reports whether two words make one heading, as do a phrase and its unit.
func (v *Vocabulary) Joins(first, second string) bool {
	v.once.Do(v.index)
	_, found := v.exact(Key(first) + Key(second))
	return found && Key(first) != "" && Key(second) != ""
}

// Columns matches a row of headings, and keeps each term's surest column. Of equals it keeps the first.
func (v *Vocabulary) Columns(cells []string) map[*Term]Column {
	columns := map[*Term]Column{}
	for i, text := range cells {
		m, found := v.Match(text)
		if !found {
			continue
		}
		if old, taken := columns[m.Term]; !taken || m.Rank < old.Rank {
			columns[m.Term] = Column{Match: m, Index: i, Heading: text}
		} else if m.Rank == old.Rank && m.Unit == old.Unit {
			old.Rival = text
			columns[m.Term] = old
		}
	}
	return columns
}

// Column is a recognised column.
type Column struct {
	Match
	Index   int
	Heading string
	// Rival is the heading of another column that would have done as well.
	Rival string
}
