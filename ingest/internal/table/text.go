package table

import (
	"bufio"
	"bytes"
	"encoding/csv"
	"errors"
	"fmt"
	"io"
	"strings"

	"github.com/drawbar-rail/drawbar/internal/charset"
)

func (o *opener) openText(name string, head []byte, content io.Reader) error {
	set, err := charset.Named(o.Encoding, head)
	if err != nil {
		return err
	}
	sample := decoded(set, head)
	if binary(sample) {
		return errors.New("it is not text, a workbook or an archive; export the data from the recorder's program as CSV, text or .xlsx")
	}
	sheet := &Sheet{Name: name}
	switch start := bytes.TrimSpace(sample); {
	case looksLikeJSON(afterComments(start)):
		sheet.Format = "JSON"
		err = sheet.fromJSON(&lines{from: set.Reader(content)}, start)
	case bytes.HasPrefix(start, []byte("<")) && bytes.Contains(start, []byte("<gpx")):
		sheet.Format = GPX
		sheet.fromGPX(&lines{from: set.Reader(content)})
	case bytes.HasPrefix(start, []byte("<")) && bytes.Contains(bytes.ToLower(start), []byte("<table")):
		sheet.Format = "a table in HTML or XML"
		sheet.fromMarkup(&lines{from: set.Reader(content)})
	case bytes.HasPrefix(start, []byte("<")) && bytes.Contains(start, []byte("</")):
		err = errors.New("it is a web page or XML with no table; open it in a spreadsheet and save it as .xlsx or CSV")
	default:
		d := dialectOf(set, head, o.Headings)
		sheet.Separator, sheet.Format = d.separator, fmt.Sprintf("text in %s, separated by %s", d.set.Name, separatorNames[d.separator])
		if d.set.Guessed && !d.confirmed {
			sheet.CodePage = d.set.Name
		}
		d.open(sheet, content)
	}
	if err != nil {
		return err
	}
	return o.offer(sheet)
}

// decoded gives the start of a text, which may end in the middle of a character.
func decoded(set charset.Charset, head []byte) []byte {
	sample, _ := io.ReadAll(&lines{from: set.Reader(bytes.NewReader(head))})
	return sample
}

func binary(sample []byte) bool {
	controls := 0
	for _, b := range sample {
		if b < '\t' || b > '\r' && b < 0x1a {
			controls++
		}
	}
	return controls > 4+len(sample)/16
}

// lines turns every kind of line end into \n, and fails if too much is read for one row.
type lines struct {
	from    io.Reader
	afterCR bool
	pending int // bytes since the last row
}

func (l *lines) Read(buffer []byte) (int, error) {
	if l.pending > maxRowBytes {
		return 0, LimitError(fmt.Sprintf("a row is longer than the limit of %d MB; is a quote left open, or is this not a table?", maxRowBytes>>20))
	}
	n, err := l.from.Read(buffer)
	l.pending += n
	if !l.afterCR && bytes.IndexByte(buffer[:n], '\r') < 0 {
		return n, err
	}
	kept := buffer[:0]
	for _, b := range buffer[:n] {
		if b == '\r' {
			kept = append(kept, '\n')
		} else if b != '\n' || !l.afterCR {
			kept = append(kept, b)
		}
		l.afterCR = b == '\r'
	}
	return len(kept), err
}

func (s *Sheet) fromDelimited(text *lines) {
	reader := csv.NewReader(bufio.NewReaderSize(text, 64<<10))
	reader.Comma, reader.FieldsPerRecord, reader.LazyQuotes, reader.ReuseRecord = s.Separator, -1, true, true
	reader.TrimLeadingSpace = s.Separator != '\t'
	s.next = func() (Row, error) {
		cells, err := reader.Read()
		if err != nil {
			return Row{}, err
		}
		text.pending = 0
		line, _ := reader.FieldPos(0)
		for _, cell := range cells {
			// A stray quote would otherwise swallow the rows after it without a word.
			if _, rest, broken := strings.Cut(cell, "\n"); broken && strings.Count(rest, string(s.Separator)) >= max(len(cells)-1, 2) {
				return Row{}, fmt.Errorf("line %d: a quote is opened and not closed; remove it", line)
			}
		}
		return Row{line, cells}, nil
	}
}
