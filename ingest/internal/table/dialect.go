package table

import (
	"bytes"
	"encoding/csv"
	"io"
	"slices"
	"strings"

	"github.com/drawbar-rail/drawbar/internal/charset"
)

// separators has the surest first: a tab is seldom part of a value, and a space often is.
const separators = "\t|;, "

var separatorNames = map[rune]string{'\t': "tabs", '|': "bars", ';': "semicolons", ',': "commas", ' ': "spaces"}

// dialect is one way to read a text as a table.
type dialect struct {
	set       charset.Charset
	separator rune
	printout  printout
	// points is the score of the best headings that it gives, and confirmed says that no other code page gives as good ones.
	points    int
	confirmed bool
}

func (d dialect) open(sheet *Sheet, content io.Reader) {
	if text := newLines(d.set, content); d.separator == ' ' {
		sheet.fromSpaced(text, d.printout)
	} else {
		sheet.fromDelimited(text)
	}
}

// dialectOf picks the encoding and the separator that make the best headings.
func dialectOf(set charset.Charset, head []byte, headings Headings) dialect {
	if !set.Guessed {
		return bestSeparator(set, head, headings)
	}
	head = head[:min(len(head), 32<<10)] // it is read many times over
	best := bestSeparator(set, head, headings)
	best.confirmed = true
	for _, other := range charset.CodePages() {
		if other.Name == set.Name {
			continue
		}
		if d := bestSeparator(other, head, headings); d.points > best.points {
			best, best.confirmed = d, true
		} else if d.points == best.points {
			best.confirmed = false
		}
	}
	return best
}

// bestSeparator falls back on the commonest where none makes headings.
func bestSeparator(set charset.Charset, head []byte, headings Headings) dialect {
	sample := decoded(set, head)
	best, most, widest := dialect{set: set, separator: ','}, 0, 0
	for _, separator := range separators {
		count := bytes.Count(sample, []byte{byte(separator)})
		if count == 0 {
			continue
		}
		d := dialect{set: set, separator: separator, printout: printout{headings: headings}}
		trial, heading := d.try(head, headings)
		if heading >= 0 && separator == ' ' {
			d.printout.fields = fieldsOf(sample, trial.Head[heading].Line, headings)
		}
		width := trial.Width(heading + 1)
		if separator == ' ' && best.points > 1 && width < widest {
			continue // these spaces lie within the headings
		}
		everywhere := width > 1 && heading >= 0 && len(trial.Head[heading].Cells) > 1
		if !everywhere && heading+1 < len(trial.Head) {
			d.points = min(d.points, 1)
		}
		if d.points > best.points || best.points == 0 && count > most && separator != ' ' {
			best, most, widest = d, count, width
		}
		if everywhere && d.points > 1 && separator != ',' {
			break // what looks like headings after a weaker separator is pieces of these
		}
	}
	return best
}

// try reads the first rows, and scores them.
func (d *dialect) try(head []byte, headings Headings) (trial *Sheet, heading int) {
	trial = &Sheet{Separator: d.separator}
	d.open(trial, bytes.NewReader(head))
	_ = trial.readHead() // what was read before a fault is enough to judge by
	heading, d.points = bestRow(trial.Head, headings.Score)
	return trial, heading
}

// splitFirstColumn undoes what a spreadsheet does with a separator that it does not expect: it keeps each line as one cell.
func (s *Sheet) splitFirstColumn(headings Headings) {
	if s.Separator == ' ' || len(s.Head) == 0 || slices.ContainsFunc(s.Head, func(row Row) bool { return len(row.Cells) > 1 }) {
		return
	}
	_, whole := bestRow(s.Head, headings.Score)
	for _, separator := range strings.TrimSpace(separators) {
		split := func(row Row) Row {
			if len(row.Cells) > 0 {
				reader := csv.NewReader(strings.NewReader(strings.Join(row.Cells, string(separator))))
				reader.Comma, reader.LazyQuotes = separator, true
				row.Cells, _ = reader.Read() // with lazy quotes only an empty line fails
			}
			return row
		}
		var head []Row
		for _, row := range s.Head {
			if row = tidied(split(row)); len(row.Cells) > 0 && len(row.Cells) <= maxColumns {
				head = append(head, row)
			}
		}
		if _, points := bestRow(head, headings.Score); points > whole {
			next := s.next
			s.Head, s.Separator, s.next = head, separator, func() (Row, error) {
				row, err := next()
				return split(row), err
			}
			return
		}
	}
}
