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

// fromDelimited makes the sheet read CSV, with the sheet's separator.
// encoding/csv allocates for each row, so it is used only from the first quote on. Most logs have none.
func (s *Sheet) fromDelimited(text *textReader) {
	plain := &plainRows{text: text, separator: byte(s.Separator), buffer: make([]byte, 16<<10)}
	next := plain.next
	s.next = func() (Row, error) {
		row, err := next()
		if err != nil && errors.Is(err, errQuote) {
			next = plain.quotedRows(s)
			return next()
		}
		return row, err
	}
}

// plainRows reads delimited text that has no quotes. The cells of many rows share one string.
type plainRows struct {
	text      *textReader
	separator byte
	buffer    []byte
	ahead     string   // the text that has been read, and not yet given as rows
	readErr   error    // what ended the reading of the text, such as io.EOF
	line      int      // the number of lines given so far
	cells     []string // reused for each row
}

var errQuote = errors.New("the text has quotes")

// next returns the next line's cells, or errQuote as soon as the text ahead has a quote.
func (p *plainRows) next() (Row, error) {
	for {
		length := strings.IndexByte(p.ahead, '\n')
		switch {
		case length == 0: // an empty line
			p.ahead = p.ahead[1:]
			p.line++
		case length > 0:
			cells := p.split(p.ahead[:length])
			p.ahead = p.ahead[length+1:]
			p.line++
			p.text.bytesSinceRow = 0
			return Row{Line: p.line, Cells: cells}, nil
		case p.readErr == nil:
			p.readMore()
			if strings.Contains(p.ahead, `"`) {
				return Row{}, errQuote
			}
		case p.ahead != "" && errors.Is(p.readErr, io.EOF): // a last line with no line end
			p.ahead += "\n"
		default:
			return Row{}, p.readErr
		}
	}
}

func (p *plainRows) readMore() {
	const minReadBytes = 4 << 10
	p.buffer = append(p.buffer[:0], p.ahead...)
	p.buffer = slices.Grow(p.buffer, minReadBytes)
	n, err := p.text.Read(p.buffer[len(p.ahead):cap(p.buffer)])
	p.ahead = string(p.buffer[:len(p.ahead)+n])
	p.readErr = err
}

// split cuts a line into cells. It drops their leading spaces, as quotedRows does.
func (p *plainRows) split(line string) []string {
	cells := p.cells[:0]
	start := 0
	for i := 0; i <= len(line); i++ {
		if i < len(line) && line[i] != p.separator {
			continue
		}
		cell := line[start:i]
		if cell != "" && (cell[0] <= ' ' || cell[0] >= utf8.RuneSelf) && p.separator != '\t' {
			cell = strings.TrimLeftFunc(cell, unicode.IsSpace)
		}
		cells = append(cells, cell)
		start = i + 1
	}
	p.cells = cells
	return cells
}

// Read gives the text that has not been taken as rows, so that encoding/csv can go on from there.
func (p *plainRows) Read(buffer []byte) (int, error) {
	switch {
	case p.ahead != "":
		n := copy(buffer, p.ahead)
		p.ahead = p.ahead[n:]
		return n, nil
	case p.readErr != nil:
		return 0, p.readErr
	}
	return p.text.Read(buffer)
}

// quotedRows returns a function that reads the remaining rows, whose cells may be quoted.
func (p *plainRows) quotedRows(s *Sheet) func() (Row, error) {
	reader := csv.NewReader(bufio.NewReaderSize(p, 64<<10))
	reader.Comma = rune(p.separator)
	reader.FieldsPerRecord = -1
	reader.LazyQuotes = true
	reader.ReuseRecord = true
	reader.TrimLeadingSpace = p.separator != '\t' // trimming would swallow empty cells between tabs
	return func() (Row, error) {
		cells, err := reader.Read()
		if err != nil {
			return Row{}, err
		}
		p.text.bytesSinceRow = 0
		line, _ := reader.FieldPos(0)
		line += p.line
		for _, cell := range cells {
			// A stray quote silently takes the following rows into its cell. The sign of that is a cell of several
			// lines, whose later lines have about as many separators as a row.
			_, laterLines, multiline := strings.Cut(cell, "\n")
			if multiline && strings.Count(laterLines, string(s.Separator)) >= max(len(cells)-1, 2) {
				return Row{}, fmt.Errorf("line %d: a quote is opened and not closed; remove it", line)
			}
		}
		return Row{Line: line, Cells: cells}, nil
	}
}
