package table

import (
	"encoding/xml"
	"errors"
	"fmt"
	"io"
)

// fromGPX gives a row for each point of a track or a route.
func (s *Sheet) fromGPX(text *lines) {
	s.Head = []Row{{Cells: []string{"time", "latitude", "longitude", "speed_m_s", "elevation_m"}}}
	columns := map[string]int{"time": 0, "lat": 1, "lon": 2, "speed": 3, "ele": 4}
	decoder, depth := xml.NewDecoder(text), 0
	decoder.CharsetReader = func(_ string, decoded io.Reader) (io.Reader, error) { return decoded, nil }
	s.next = func() (Row, error) {
		var cells []string
		column := -1
		for {
			token, err := decoder.Token()
			if errors.Is(err, io.EOF) {
				return Row{}, err
			} else if err != nil {
				return Row{}, fmt.Errorf("the GPX is damaged or cut short: %w", err)
			}
			text.pending = 0
			switch t := token.(type) {
			case xml.StartElement:
				if depth++; depth > maxMarkupDepth {
					return Row{}, LimitError(fmt.Sprintf("elements are nested over %d deep, which is the limit", maxMarkupDepth))
				}
				column = -1
				if isPoint(t.Name) {
					cells = make([]string, len(columns))
					for _, attribute := range t.Attr {
						if c, known := columns[attribute.Name.Local]; known {
							cells[c] = attribute.Value
						}
					}
				} else if c, known := columns[t.Name.Local]; known && cells != nil {
					column = c
				}
			case xml.CharData:
				if column >= 0 {
					cells[column] = string(t)
				}
			case xml.EndElement:
				depth, column = depth-1, -1
				if isPoint(t.Name) {
					line, _ := decoder.InputPos()
					return Row{line, cells}, nil
				}
			}
		}
	}
}

func isPoint(name xml.Name) bool { return name.Local == "trkpt" || name.Local == "rtept" }
