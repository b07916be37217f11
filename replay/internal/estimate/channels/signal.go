package channels

// Reading whether a signal's aspect, as a recorder writes it, tells the driver to slow down or stop.

import (
	"slices"
	"strings"
	"unicode"

	"golang.org/x/text/unicode/norm"
)

// Aspects remembers what each signal aspect of a log means, since a log has few and repeats them.
type Aspects map[string]bool

// Restrictive reports whether an aspect tells the driver to slow down or stop.
func (a Aspects) Restrictive(aspect string) bool {
	meaning, known := a[aspect]
	if !known {
		meaning = restrictive(aspect)
		a[aspect] = meaning
	}
	return meaning
}

// restrictive judges an aspect by its whole words, clause by clause.
func restrictive(aspect string) bool {
	if slices.Contains(restrictiveCodes, strings.Join(wordsOf(aspect), "")) {
		return true
	}
	clauses := strings.FieldsFunc(aspect, func(r rune) bool { return strings.ContainsRune(",;:()，；", r) })
	return slices.ContainsFunc(clauses, restrictiveClause)
}

// restrictiveClause reports whether a clause has a restrictive word that is neither negated ("not red") nor lifted
// ("restriction lifted"), or a clearing word that is negated ("not clear").
func restrictiveClause(clause string) bool {
	words := wordsOf(clause)
	negation := "" // the one that acts on this word, if any
	for i, word := range words {
		role := roleOf(word)
		// In Portuguese "no" means "at the", as in "parado no vermelho".
		portugueseColour := strings.HasPrefix(word, "vermelh") || strings.HasPrefix(word, "amarel")
		negated := negation != "" && (negation != "no" || !portugueseColour)
		lifted := i+1 < len(words) && roleOf(words[i+1]) == lifting
		if role == restricting && !negated && !lifted || role == clearing && negated {
			return true
		}
		if role == negating {
			negation = word
		} else if role != linking {
			negation = ""
		}
	}
	return false
}

// wordsOf gives the words of a text, in lower case and without accents.
// Words that were run together, as in "doubleyellow" or "unrestricted", are split.
func wordsOf(text string) (words []string) {
	var spaced strings.Builder
	var before rune
	for _, r := range norm.NFKD.String(text) {
		if unicode.IsMark(r) {
			continue
		}
		// A Chinese character is a word. So is a number, and a capital after a small letter starts one.
		if unicode.Is(unicode.Han, r) || unicode.Is(unicode.Han, before) ||
			unicode.IsDigit(r) != unicode.IsDigit(before) || unicode.IsUpper(r) && unicode.IsLower(before) {
			spaced.WriteByte(' ')
		}
		spaced.WriteRune(unicode.ToLower(r))
		before = r
	}
	separates := func(r rune) bool { return !unicode.IsLetter(r) && !unicode.IsDigit(r) }
	for word := range strings.FieldsFuncSeq(spaced.String(), separates) {
		if parts := knownParts(word); parts != nil {
			words = append(words, parts...)
		} else {
			words = append(words, word)
		}
	}
	return words
}

// knownParts splits a word into known ones, the longest first. It gives nil if any letter would be left over,
// so "cleared" holds no "red".
func knownParts(word string) []string {
	const longest = 60 // bytes; it bounds the search, and three long words of Russian fit
	for end := len(word); end > 0 && len(word) <= longest; end-- {
		if roleOf(word[:end]) == unknown {
			continue
		}
		if rest := knownParts(word[end:]); rest != nil || end == len(word) {
			return append([]string{word[:end]}, rest...)
		}
	}
	return nil
}
