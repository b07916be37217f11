package table

import (
	"bytes"
	"errors"
	"fmt"
	"io"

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
	if set.Guessed {
		sheet.CodePage = set.Name
	}
	switch start := bytes.TrimSpace(sample); {
	case looksLikeJSON(afterComments(start)):
		sheet.Format = "JSON"
		err = sheet.fromJSON(newLines(set, content), start)
	case bytes.HasPrefix(start, []byte("<")) && bytes.Contains(start, []byte("<gpx")):
		sheet.Format = GPX
		sheet.fromGPX(newLines(set, content))
	case bytes.HasPrefix(start, []byte("<")) && bytes.Contains(bytes.ToLower(start), []byte("<table")):
		sheet.Format = "a table in HTML or XML"
		sheet.fromMarkup(newLines(set, content))
	case bytes.HasPrefix(start, []byte("<")) && bytes.Contains(start, []byte("</")):
		err = errors.New("it is a web page or XML with no table; open it in a spreadsheet and save it as .xlsx or CSV")
	default:
		d := dialectOf(set, head, o.Headings)
		sheet.Separator, sheet.Format = d.separator, fmt.Sprintf("text in %s, separated by %s", d.set.Name, separatorNames[d.separator])
		if sheet.CodePage = ""; d.set.Guessed && !d.confirmed {
			sheet.CodePage = d.set.Name
		}
		sheet.LikelyRows = o.likelyRows(head)
		d.open(sheet, content)
	}
	if err != nil {
		return err
	}
	return o.offer(sheet)
}

// likelyRows goes by the lines in the start of a text, and by the size of the file if the text is all of it.
func (o *opener) likelyRows(head []byte) int {
	const spare, most = 1.05, 1 << 18
	rows := float64(bytes.Count(head, []byte("\n")) + 1)
	if o.unpacked == 0 && o.size > int64(len(head)) {
		rows *= spare * float64(o.size) / float64(len(head))
	}
	return int(min(rows, most))
}

// decoded gives the start of a text, which may end in the middle of a character.
func decoded(set charset.Charset, head []byte) []byte {
	sample := set.Decode(head)
	if bytes.IndexByte(sample, '\r') < 0 {
		return sample
	}
	fed := make([]byte, len(sample))
	n, _ := io.ReadFull(charset.LineFeeds(bytes.NewReader(sample)), fed) // it is no longer than it was
	return fed[:n]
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

// lines is decoded text whose lines end in \n. It fails if too much is read for one row.
type lines struct {
	from    io.Reader
	pending int // bytes since the last row
}

func newLines(set charset.Charset, content io.Reader) *lines {
	return &lines{from: charset.LineFeeds(set.Reader(content))}
}

func (l *lines) Read(buffer []byte) (int, error) {
	if l.pending > maxRowBytes {
		return 0, LimitError(fmt.Sprintf("a row is longer than the limit of %d MB; is a quote left open, or is this not a table?", maxRowBytes>>20))
	}
	n, err := l.from.Read(buffer)
	l.pending += n
	return n, err
}
