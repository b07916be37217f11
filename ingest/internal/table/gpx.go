package table

import "encoding/xml"

// GPX is the [Sheet.Format] of a GPX file, in which satellite receivers save their tracks.
const GPX = "GPX"

// fromGPX makes the sheet read a GPX file, with a row for each point of a track or a route.
func (s *Sheet) fromGPX(text *textReader) {
	s.Head = []Row{{Cells: []string{"time", "latitude", "longitude", "speed_m_s", "elevation_m"}}}
	// The column for each of a point's attributes and inner elements.
	columns := map[string]int{"time": 0, "lat": 1, "lon": 2, "speed": 3, "ele": 4}
	tokens := newMarkup(text, true)
	s.next = func() (Row, error) {
		var cells []string
		column := -1 // of the element whose text is being read
		for {
			token, err := tokens.next()
			if err != nil {
				return Row{}, err
			}
			switch t := token.(type) {
			case xml.StartElement:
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
				column = -1
				if isPoint(t.Name) {
					line, _ := tokens.InputPos()
					return Row{Line: line, Cells: cells}, nil
				}
			}
		}
	}
}

func isPoint(name xml.Name) bool { return name.Local == "trkpt" || name.Local == "rtept" }
