package table

import (
	"bufio"
	"encoding/csv"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"
)

// fromDelimited splits the lines itself for as long as it meets no quote, since encoding/csv allocates for each.
// From the first quote on, that reads the rest.
func (s *Sheet) fromDelimited(text *lines) {
	p := &plainRows{text: text, separator: byte(s.Separator), buffer: make([]byte, 16<<10)}
	next := p.next
	s.next = func() (Row, error) {
		row, err := next()
		if err != nil && errors.Is(err, errQuote) {
			next = p.quoted(s)
			return next()
		}
		return row, err
	}
}

// plainRows reads delimited text that has no quotes. The cells of many rows share one string.
type plainRows struct {
	text      *lines
	separator byte
	buffer    []byte
	ahead     string // what has been read, and not yet given as rows
	end       error  // what ended the reading
	line      int
	cells     []string
}

var errQuote = errors.New("the text has quotes")

func (p *plainRows) next() (Row, error) {
	for {
		length := strings.IndexByte(p.ahead, '\n')
		switch {
		case length == 0:
			p.ahead, p.line = p.ahead[1:], p.line+1
		case length > 0:
			row := Row{p.line + 1, p.split(p.ahead[:length])}
			p.ahead, p.line, p.text.pending = p.ahead[length+1:], row.Line, 0
			return row, nil
		case p.end == nil:
			if p.readMore(); strings.Contains(p.ahead, `"`) {
				return Row{}, errQuote
			}
		case p.ahead != "" && errors.Is(p.end, io.EOF):
			p.ahead += "\n"
		default:
			return Row{}, p.end
		}
	}
}

func (p *plainRows) readMore() {
	const least = 4 << 10
	p.buffer = slices.Grow(append(p.buffer[:0], p.ahead...), least)
	n, err := p.text.Read(p.buffer[len(p.ahead):cap(p.buffer)])
	p.ahead, p.end = string(p.buffer[:len(p.ahead)+n]), err
}

func (p *plainRows) split(line string) []string {
	cells, start := p.cells[:0], 0
	for i := 0; i <= len(line); i++ {
		if i < len(line) && line[i] != p.separator {
			continue
		}
		cell := line[start:i]
		if cell != "" && (cell[0] <= ' ' || cell[0] >= utf8.RuneSelf) && p.separator != '\t' {
			cell = strings.TrimLeftFunc(cell, unicode.IsSpace)
		}
		cells, start = append(cells, cell), i+1
	}
	p.cells = cells
	return cells
}

// Read gives what has not been taken as rows.
func (p *plainRows) Read(buffer []byte) (int, error) {
	switch {
	case p.ahead != "":
		n := copy(buffer, p.ahead)
		p.ahead = p.ahead[n:]
		return n, nil
	case p.end != nil:
		return 0, p.end
	}
	return p.text.Read(buffer)
}

// quoted reads the rest of the text, whose cells may be quoted.
func (p *plainRows) quoted(s *Sheet) func() (Row, error) {
	reader := csv.NewReader(bufio.NewReaderSize(p, 64<<10))
	reader.Comma, reader.FieldsPerRecord, reader.LazyQuotes, reader.ReuseRecord = rune(p.separator), -1, true, true
	reader.TrimLeadingSpace = p.separator != '\t'
	return func() (Row, error) {
		cells, err := reader.Read()
		if err != nil {
			return Row{}, err
		}
		p.text.pending = 0
		line, _ := reader.FieldPos(0)
		line += p.line
		for _, cell := range cells {
			// A stray quote would otherwise swallow the rows after it without a word.
			if _, rest, broken := strings.Cut(cell, "\n"); broken && strings.Count(rest, string(s.Separator)) >= max(len(cells)-1, 2) {
				return Row{}, fmt.Errorf("line %d: a quote is opened and not closed; remove it", line)
			}
		}
		return Row{line, cells}, nil
	}
}
