package table

import (
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"strconv"
	"strings"
)

// markup gives the tokens of XML or HTML, within the limits.
type markup struct {
	*xml.Decoder
	text  *lines
	depth int
}

func newMarkup(text *lines, strict bool) *markup {
	decoder := xml.NewDecoder(text)
	decoder.CharsetReader = func(_ string, decoded io.Reader) (io.Reader, error) { return decoded, nil }
	if !strict {
		decoder.Strict, decoder.AutoClose, decoder.Entity = false, xml.HTMLAutoClose, xml.HTMLEntity
	}
	return &markup{Decoder: decoder, text: text}
}

func (m *markup) next() (xml.Token, error) {
	token, err := m.Token()
	if err != nil && !errors.Is(err, io.EOF) {
		return nil, fmt.Errorf("it is damaged or cut short: %w", err)
	}
	m.text.pending = 0
	switch token.(type) {
	case xml.StartElement:
		if m.depth++; m.depth > maxMarkupDepth {
			return nil, LimitError(fmt.Sprintf("elements are nested over %d deep, which is the limit", maxMarkupDepth))
		}
	case xml.EndElement:
		m.depth--
	}
	return token, err
}

// fromMarkup reads the rows of a web page's tables, or of Excel's XML of 2003. Programs give both the name .xls.
func (s *Sheet) fromMarkup(text *lines) {
	tokens := newMarkup(text, false)
	s.next = func() (Row, error) {
		var cells []string
		var content []byte
		size, merged := 0, 0
		for size <= maxRowBytes && len(cells) <= maxColumns {
			token, err := tokens.next()
			if err != nil {
				return Row{}, err
			}
			switch t := token.(type) {
			case xml.StartElement:
				if isCell(t.Name) {
					skipped := max(attribute(t, "index")-1-len(cells), 0)
					cells, content = append(cells, make([]string, skipped)...), nil
					merged = max(attribute(t, "colspan")-1, attribute(t, "mergeacross"))
				}
			case xml.CharData:
				content, size = append(content, t...), size+len(strings.TrimSpace(string(t)))
				content = content[:min(len(content), maxRowBytes)]
			case xml.EndElement:
				if isCell(t.Name) {
					cells = append(append(cells, string(content)), make([]string, merged)...)
				} else if strings.EqualFold(t.Name.Local, "tr") || t.Name.Local == "Row" {
					line, _ := tokens.InputPos()
					return Row{line, cells}, nil
				}
			}
		}
		return Row{}, LimitError(fmt.Sprintf("a row has over %d columns or %d MB, which is the limit", maxColumns, maxRowBytes>>20))
	}
}

func isCell(name xml.Name) bool {
	return strings.EqualFold(name.Local, "td") || strings.EqualFold(name.Local, "th") || name.Local == "Cell"
}

// attribute gives a count of cells, or zero.
func attribute(element xml.StartElement, name string) int {
	for _, a := range element.Attr {
		if count, err := strconv.Atoi(a.Value); err == nil && strings.EqualFold(a.Name.Local, name) {
			return min(max(count, 0), maxColumns)
		}
	}
	return 0
}
