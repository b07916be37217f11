package table

import (
	"bufio"
	"bytes"
	"cmp"
	"io"
	"slices"
	"strings"
	"unicode"
)

// printout is text whose columns are set off by spaces alone.
type printout struct {
	headings Headings
	// fields are the extents of the columns if they line up, so that a blank cell does not shift those after it.
	fields []word
}

// word is a cell's text with the places of its first character and of the one after its last.
type word struct {
	text     string
	from, to int
}

func (s *Sheet) fromSpaced(text *lines, p printout) {
	scanner, line := bufio.NewScanner(text), 0
	scanner.Buffer(make([]byte, 64<<10), 2*maxRowBytes)
	s.next = func() (Row, error) {
		if !scanner.Scan() {
			return Row{}, cmp.Or(scanner.Err(), io.EOF)
		}
		text.pending = 0
		line++
		return Row{line, p.cells(scanner.Text())}, nil
	}
}

func (p printout) cells(line string) []string {
	cells := make([]string, len(p.fields))
	for _, w := range wordsOf(line, p.headings) {
		if i := nearest(p.fields, w); i < 0 {
			cells = append(cells, w.text)
		} else {
			cells[i] = strings.TrimSpace(cells[i] + " " + w.text)
		}
	}
	return cells
}

// nearest gives the field that a word overlaps most or misses least, or −1 if there are none.
func nearest(fields []word, w word) int {
	index, most := -1, 0
	for i, f := range fields {
		if overlap := min(f.to, w.to) - max(f.from, w.from); index < 0 || overlap > most {
			index, most = i, overlap
		}
	}
	return index
}

// wordsOf keeps together a date with its time, and the words of a heading.
func wordsOf(line string, headings Headings) (words []word) {
	const tabStop = 8
	isHeading := startsWithWord(strings.TrimSpace(line)) && !strings.ContainsAny(line, "0123456789")
	// Where all but a few gaps are wide, the narrow ones lie within headings.
	wide := len(slices.DeleteFunc(strings.Split(line, "  "), func(part string) bool { return strings.TrimSpace(part) == "" }))
	wideGaps := isHeading && wide >= 3 && len(strings.Fields(line)) <= 2*wide && strings.ToUpper(line) != line
	place, from, start := 0, 0, -1
	for i, r := range line + " " {
		switch {
		case !unicode.IsSpace(r) && start < 0:
			from, start = place, i
		case unicode.IsSpace(r) && start >= 0:
			w, n := word{line[start:i], from, place}, len(words)
			if start = -1; n > 0 && len(words[n-1].text) < 100 && (belongsTo(words[n-1].text, w.text) ||
				isHeading && from-words[n-1].to == 1 && (wideGaps || headings.Joins(words[n-1].text, w.text))) {
				words[n-1].text, words[n-1].to = words[n-1].text+" "+w.text, w.to
			} else {
				words = append(words, w)
			}
		}
		if r == '\t' {
			place += tabStop - place%tabStop
		} else if r != '\f' {
			place++
		}
	}
	return words
}

func belongsTo(before, word string) bool {
	clock := func(s string) bool { return !startsWithWord(s) && strings.Contains(s, ":") }
	date := func(s string) bool {
		return !startsWithWord(s) && !clock(s) && max(strings.Count(s, "/"), strings.Count(s, "-"), strings.Count(s, ".")) == 2
	}
	switch {
	case word[0] == '(' || word[0] == '[':
		return !strings.HasSuffix(before, ")") && !strings.HasSuffix(before, "]")
	case startsWithWord(before):
		return strings.HasSuffix(before, ".") && startsWithWord(word)
	case strings.EqualFold(word, "am") || strings.EqualFold(word, "pm"):
		return clock(before)
	}
	return date(before) && clock(word) || clock(before) && !strings.Contains(before, " ") && date(word)
}

// fieldsOf lays the headings and the rows of numbers over each other. It gives the runs of places that they fill,
// or nil if they do not line up: if two numbers of a row share a run, or a run has no heading or two.
func fieldsOf(sample []byte, headingLine int, headings Headings) (fields []word) {
	lines := bytes.Split(sample, []byte("\n"))
	if headingLine >= len(lines) {
		return nil
	}
	rows := [][]word{wordsOf(string(lines[headingLine-1]), headings)}
	for _, line := range lines[headingLine : len(lines)-1] { // the last may be cut short
		words := wordsOf(string(line), headings)
		if numbers := slices.DeleteFunc(slices.Clone(words), func(w word) bool { return startsWithWord(w.text) }); len(numbers) > 1 && 2*len(numbers) >= len(words) {
			rows = append(rows, words)
		}
	}
	all := slices.Concat(rows...)
	slices.SortFunc(all, func(a, b word) int { return a.from - b.from })
	for _, w := range all {
		if n := len(fields); n > 0 && w.from < fields[n-1].to {
			fields[n-1].to = max(fields[n-1].to, w.to)
		} else {
			fields = append(fields, w)
		}
	}
	if len(fields) != len(rows[0]) || len(fields) > maxColumns {
		return nil
	}
	for i, words := range rows {
		for k := 1; k < len(words); k++ {
			if nearest(fields, words[k-1]) == nearest(fields, words[k]) && (i == 0 || !startsWithWord(words[k].text)) {
				return nil
			}
		}
	}
	return fields
}
