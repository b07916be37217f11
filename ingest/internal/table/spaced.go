package table

import (
	"bufio"
	"cmp"
	"io"
	"strings"
)

// fromSpaced reads a printout, whose columns are set off by spaces alone.
func (s *Sheet) fromSpaced(text *lines) {
	scanner, line := bufio.NewScanner(text), 0
	scanner.Buffer(make([]byte, 64<<10), 2*maxRowBytes)
	s.next = func() (Row, error) {
		if !scanner.Scan() {
			return Row{}, cmp.Or(scanner.Err(), io.EOF)
		}
		text.pending = 0
		line++
		return Row{line, splitSpaced(scanner.Text())}, nil
	}
}

// splitSpaced keeps together a date with its time, and the words of a heading.
func splitSpaced(line string) []string {
	line = strings.TrimSpace(strings.ReplaceAll(line, "\t", "  "))
	if startsWithWord(line) && !strings.ContainsAny(line, "0123456789") {
		// Where all but a few gaps are wide, the narrow ones lie within headings.
		var wide []string
		for part := range strings.SplitSeq(line, "  ") {
			if part = strings.TrimSpace(part); part != "" {
				wide = append(wide, part)
			}
		}
		if words := strings.Fields(line); len(wide) >= 3 && len(words) <= 2*len(wide) && strings.ToUpper(line) != line {
			return wide
		}
	}
	var cells []string
	for word := range strings.FieldsSeq(line) {
		if n := len(cells); n > 0 && belongsTo(cells[n-1], word) {
			cells[n-1] += " " + word
		} else {
			cells = append(cells, word)
		}
	}
	return cells
}

func belongsTo(before, word string) bool {
	clock := func(s string) bool { return !startsWithWord(s) && strings.Contains(s, ":") }
	date := func(s string) bool {
		return !startsWithWord(s) && !clock(s) && max(strings.Count(s, "/"), strings.Count(s, "-"), strings.Count(s, ".")) == 2
	}
	switch {
	case word[0] == '(' || word[0] == '[':
		return true
	case startsWithWord(before):
		return strings.HasSuffix(before, ".") && startsWithWord(word)
	case strings.EqualFold(word, "am") || strings.EqualFold(word, "pm"):
		return clock(before)
	}
	return date(before) && clock(word) || clock(before) && !strings.Contains(before, " ") && date(word)
}
