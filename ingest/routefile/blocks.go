package routefile

import (
	"fmt"
	"slices"
	"strings"

	"github.com/drawbar-rail/drawbar/ingest/internal/cell"
	"github.com/drawbar-rail/drawbar/ingest/internal/heading"
	"github.com/drawbar-rail/drawbar/ingest/internal/table"
)

// describesLine reports whether some columns give places, and something that holds at them.
func describesLine(columns map[*heading.Term]heading.Column) bool {
	has := func(term *heading.Term) bool { _, found := columns[term]; return found }
	return (has(fromTerm) || has(lengthTerm)) &&
		slices.ContainsFunc([]*heading.Term{gradientTerm, elevationTerm, limitTerm, radiusTerm, degreeTerm, stationTerm}, has)
}

func startsWithDigit(text string) bool {
	text = strings.TrimLeft(text, "-+")
	return text != "" && text[0] >= '0' && text[0] <= '9' && !strings.HasPrefix(text, "1 in")
}

// blocks cuts a sheet into the tables that stand on it one below another, or side by side. Each starts with its headings.
func blocks(rows []table.Row, m heading.Mapping) (found [][]table.Row) {
	var starts []int
	for i, row := range rows {
		repeated := len(starts) > 0 && slices.Equal(row.Cells, rows[starts[len(starts)-1]].Cells) // at the top of each page
		if len(row.Cells) > 1 && !repeated && !slices.ContainsFunc(row.Cells, startsWithDigit) && describesLine(m.Columns(row.Cells)) {
			// Of headings in two rows, each of which would do, the first stands for both.
			if n := len(starts); n == 0 || slices.ContainsFunc(rows[starts[n-1]:i], func(r table.Row) bool { return len(r.Cells) > 1 && slices.ContainsFunc(r.Cells, startsWithDigit) }) {
				starts = append(starts, i)
			}
		}
	}
	if starts == nil {
		return [][]table.Row{rows}
	}
	for k, start := range starts {
		end := len(rows)
		if k+1 < len(starts) {
			end = starts[k+1]
		}
		found = append(found, sideBySide(rows[start:end], m)...)
	}
	return found
}

// sideBySide cuts after a blank heading, or where the first is repeated, if what lies on each side is a table.
func sideBySide(rows []table.Row, m heading.Mapping) [][]table.Row {
	headings := rows[0].Cells
	for i := 1; i < len(headings); i++ {
		if headings[i] == "" || headings[i-1] != "" && headings[i] != headings[0] ||
			!describesLine(m.Columns(headings[:i])) || !describesLine(m.Columns(headings[i:])) {
			continue
		}
		var left, right []table.Row
		for _, row := range rows {
			cut := min(i, len(row.Cells))
			if left = append(left, table.Row{Line: row.Line, Cells: row.Cells[:cut]}); cut < len(row.Cells) {
				right = append(right, table.Row{Line: row.Line, Cells: row.Cells[cut:]})
			}
		}
		return append([][]table.Row{left}, sideBySide(right, m)...)
	}
	return [][]table.Row{rows}
}

// clarifyEnds settles, by what lies below them, headings such as "from" and "to": they may head posts, dates or stations.
// It also joins a post that is spread over columns into the first of them.
func clarifyEnds(rows []table.Row, m heading.Mapping) {
	headings, body := rows[0].Cells, rows[1:]
	for i, text := range headings {
		match, _ := m.Match(text)
		if match.Term != fromTerm && match.Term != toTerm || m.Names(match.Term) {
			continue
		}
		var dates, posts, names int
		for _, row := range body {
			_, _, post := cell.Post(row.Cell(i))
			_, number := cell.ParseNumber(row.Cell(i))
			if stamp, ok := cell.ParseStamp(row.Cell(i)); post || number {
				posts++
			} else if ok && stamp.Date != (cell.Date{}) {
				dates++
			} else if row.Cell(i) != "" {
				names++
			}
		}
		switch {
		case posts > 0:
			joinPost(rows, i, match.Unit)
		case dates > 0 && match.Term == fromTerm:
			headings[i] = sinceTerm.Name
		case dates > 0:
			headings[i] = untilTerm.Name
		case names > 0 && match.Unit.Name == "":
			headings[i] = ""
		}
	}
}

// joinPost takes in the picket, or the metres or chains, in the columns after one of whole kilometres or miles.
func joinPost(rows []table.Row, column int, unit heading.Unit) {
	heads := func(offset int, words string) bool {
		return slices.ContainsFunc(strings.Fields(strings.NewReplacer(",", " ", "_", " ").Replace(rows[0].Cell(column+offset))), func(word string) bool {
			return among(word, words)
		})
	}
	var format string
	parts := 2
	switch {
	case unit.Name == "km" && heads(1, "пк пикет") && heads(2, "м метр плюс") && len([]rune(rows[0].Cell(column+2))) <= len([]rune("плюс")):
		format, parts = "%s км %s пк %s м", 3
	case unit.Name == "km" && heads(1, "пк пикет"):
		format = "%s км %s пк"
	case unit.Name == "km" && among(rows[0].Cell(column+1), "m м плюс"):
		format = "%s+%s"
	case unit.Name == "mi" && heads(1, "ch chains"):
		format = "%sm %sch"
	default:
		return
	}
	for k, row := range rows {
		var values []any
		for i := column; i < column+parts; i++ {
			if values = append(values, row.Cell(i)); row.Cell(i) == "" {
				values[len(values)-1] = "0"
			} else if i > column {
				row.Cells[i] = ""
			}
		}
		if k > 0 && startsWithDigit(row.Cell(column)) {
			row.Cells[column] = fmt.Sprintf(format, values...)
		}
	}
}
