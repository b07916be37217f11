package table

import (
	"bytes"
	"cmp"
	"io"
	"slices"
	"strings"
	"unicode"
)

// printout reads text whose columns are separated by spaces alone, as in a report made for a printer.
type printout struct {
	headings Headings
	// columns are the extents of the columns, so that a blank cell does not shift the cells after it.
	// They are nil if the columns do not line up.
	columns []word
}

// word is a piece of a line. from and to count characters from the left: from is at the word's first character, and to
// is just past its last.
type word struct {
	text     string
	from, to int
}

// fromPrintout makes the sheet read its rows as a printout.
func (s *Sheet) fromPrintout(text *textReader, p printout) {
	scanner := newLineScanner(text)
	line := 0
	s.next = func() (Row, error) {
		if !scanner.Scan() {
			return Row{}, cmp.Or(scanner.Err(), io.EOF)
		}
		text.bytesSinceRow = 0
		line++
		return Row{Line: line, Cells: p.cells(scanner.Text())}, nil
	}
}

// cells puts each word of a line in its nearest column, or in a cell of its own if the columns do not line up.
func (p printout) cells(line string) []string {
	cells := make([]string, len(p.columns))
	for _, w := range wordsOf(line, p.headings) {
		if i := nearestColumn(p.columns, w); i < 0 {
			cells = append(cells, w.text)
		} else {
			cells[i] = strings.TrimSpace(cells[i] + " " + w.text)
		}
	}
	return cells
}

// nearestColumn returns the column that a word overlaps most or misses least, or −1 if there are no columns.
func nearestColumn(columns []word, w word) int {
	nearest, bestOverlap := -1, 0
	for i, column := range columns {
		overlap := min(column.to, w.to) - max(column.from, w.from)
		if nearest < 0 || overlap > bestOverlap {
			nearest, bestOverlap = i, overlap
		}
	}
	return nearest
}

// wordsOf splits a line at its spaces. It keeps together a date and its time, and the words of one heading.
func wordsOf(line string, headings Headings) (words []word) {
	const (
		tabStop        = 8   // characters
		maxJoinedBytes = 100 // bounds the work on a line of prose
	)
	isHeadings := startsWithWord(strings.TrimSpace(line)) && !strings.ContainsAny(line, "0123456789")
	joinSingleSpaces := isHeadings && hasWideGaps(line)
	continues := func(last, next word) bool {
		if len(last.text) >= maxJoinedBytes {
			return false
		}
		return isOneCell(last.text, next.text) ||
			isHeadings && next.from-last.to == 1 && (joinSingleSpaces || headings.Joins(last.text, next.text))
	}
	place := 0           // characters from the left
	from, start := 0, -1 // where the current word began: its place, and its index in the line
	for i, r := range line + " " {
		switch {
		case !unicode.IsSpace(r) && start < 0:
			from, start = place, i
		case unicode.IsSpace(r) && start >= 0:
			next := word{text: line[start:i], from: from, to: place}
			start = -1
			if last := len(words) - 1; last >= 0 && continues(words[last], next) {
				words[last].text += " " + next.text
				words[last].to = next.to
			} else {
				words = append(words, next)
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

// hasWideGaps reports whether a line's headings are mostly two or more spaces apart. If so, words that are only one
// space apart belong to the same heading. A line all in capitals does not count.
func hasWideGaps(line string) bool {
	const (
		minHeadings        = 3 // a judgement, not a measured value
		maxWordsPerHeading = 2 // on average; a judgement
	)
	headings := 0
	for part := range strings.SplitSeq(line, "  ") {
		if strings.TrimSpace(part) != "" {
			headings++
		}
	}
	return headings >= minHeadings && len(strings.Fields(line)) <= maxWordsPerHeading*headings &&
		strings.ToUpper(line) != line
}

// isOneCell reports whether two neighbouring words belong together: a heading and its unit in brackets, an
// abbreviation and the next word, a time and its am or pm, or a date and a time.
func isOneCell(first, second string) bool {
	switch {
	case second[0] == '(' || second[0] == '[':
		return !strings.HasSuffix(first, ")") && !strings.HasSuffix(first, "]")
	case startsWithWord(first):
		return strings.HasSuffix(first, ".") && startsWithWord(second)
	case strings.EqualFold(second, "am") || strings.EqualFold(second, "pm"):
		return looksLikeTime(first)
	}
	return looksLikeDate(first) && looksLikeTime(second) ||
		looksLikeTime(first) && !strings.Contains(first, " ") && looksLikeDate(second)
}

func looksLikeTime(text string) bool { return !startsWithWord(text) && strings.Contains(text, ":") }

// looksLikeDate reports whether a text is three numbers with slashes, dashes or points between them, or much like that.
func looksLikeDate(text string) bool {
	return !startsWithWord(text) && !looksLikeTime(text) &&
		max(strings.Count(text, "/"), strings.Count(text, "-"), strings.Count(text, ".")) == 2
}

// alignedColumns finds the extents of the columns, by merging the words that lie above one another in the headings and
// the rows of numbers. It returns nil if they do not line up: if a column has no heading, two headings, or two numbers
// of one row. headingLine counts from 1.
func alignedColumns(sample []byte, headingLine int, headings Headings) (columns []word) {
	lines := bytes.Split(sample, []byte("\n"))
	if headingLine >= len(lines) {
		return nil
	}
	rows := [][]word{wordsOf(string(lines[headingLine-1]), headings)}
	for _, line := range lines[headingLine : len(lines)-1] { // the last line may be cut short
		if words := wordsOf(string(line), headings); isRowOfNumbers(words) {
			rows = append(rows, words)
		}
	}
	allWords := slices.Concat(rows...)
	slices.SortFunc(allWords, func(a, b word) int { return a.from - b.from })
	for _, w := range allWords {
		if last := len(columns) - 1; last >= 0 && w.from < columns[last].to {
			columns[last].to = max(columns[last].to, w.to)
		} else {
			columns = append(columns, w)
		}
	}
	if len(columns) != len(rows[0]) || len(columns) > maxColumns {
		return nil
	}
	for i, words := range rows {
		for k := 1; k < len(words); k++ {
			sharesColumn := nearestColumn(columns, words[k-1]) == nearestColumn(columns, words[k])
			if sharesColumn && (i == 0 || !startsWithWord(words[k].text)) {
				return nil
			}
		}
	}
	return columns
}

// isRowOfNumbers reports whether a line has two or more numbers, which make up at least half of its words.
func isRowOfNumbers(words []word) bool {
	numbers := 0
	for _, w := range words {
		if !startsWithWord(w.text) {
			numbers++
		}
	}
	return numbers > 1 && 2*numbers >= len(words)
}
