package pages

import (
	"bytes"
	"encoding/csv"
	"errors"
	"fmt"
	"io"
	"net/http"
	"strconv"
	"strings"
	"time"

	"github.com/xuri/excelize/v2"

	"github.com/drawbar-rail/drawbar/internal/rounded"
	"github.com/drawbar-rail/drawbar/web/internal/reply"
)

// exportTo writes the table that the request names, in its format.
func (v *view) exportTo(body *bytes.Buffer, header http.Header) (err error) {
	format := v.Get("format")
	switch {
	case v.export == nil:
		return reply.BadRequest(fmt.Errorf("this page has no table %.50q", v.Get("table")))
	case format == "csv":
		header.Set("Content-Type", "text/csv; charset=utf-8")
		err = v.export.writeCSV(body)
	case format == "xlsx":
		header.Set("Content-Type", "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet")
		err = v.export.writeXLSX(body)
	default:
		return reply.BadRequest(errors.New("give the format as csv or xlsx"))
	}
	if err == nil {
		header.Set("Content-Disposition", fmt.Sprintf(`attachment; filename="drawbar-%s.%s"`, v.export.ID, format))
	}
	return err
}

// values gives the headings and then each row, as text, numbers and times.
func (t *table) values() [][]any {
	rows := make([][]any, 1+len(t.Rows))
	for _, h := range t.Columns {
		rows[0] = append(rows[0], strings.TrimSuffix(h.Title+", "+h.Unit, ", "))
	}
	for i, row := range t.Rows {
		for _, c := range row {
			switch value := c.value.(type) {
			case nil:
				rows[i+1] = append(rows[i+1], c.Text)
			case float64:
				rows[i+1] = append(rows[i+1], rounded.To(value, 3))
			default:
				rows[i+1] = append(rows[i+1], value)
			}
		}
	}
	return rows
}

func (t *table) writeCSV(w io.Writer) error {
	if _, err := io.WriteString(w, "\ufeff"); err != nil { // or Excel takes it for another encoding
		return err
	}
	var records [][]string
	for _, row := range t.values() {
		record := make([]string, len(row))
		for i, value := range row {
			switch value := value.(type) {
			case float64:
				record[i] = strconv.FormatFloat(value, 'f', -1, 64)
			case time.Time:
				record[i] = value.Format(time.RFC3339)
			case string:
				record[i] = inert(value)
			}
		}
		records = append(records, record)
	}
	return csv.NewWriter(w).WriteAll(records)
}

// inert keeps a spreadsheet from taking text for a formula, even one that splits the line at semicolons or tabs.
func inert(text string) string {
	var safe strings.Builder
	starting := true
	for _, r := range text {
		if starting && strings.ContainsRune("=+-@＝＋－＠", r) {
			safe.WriteByte('\'')
		}
		starting = strings.ContainsRune(";\t\r\n", r) || starting && (r == ' ' || r == '"')
		safe.WriteRune(r)
	}
	return safe.String()
}

// writeXLSX needs no such care, since its cells have types.
func (t *table) writeXLSX(w io.Writer) (err error) {
	book := excelize.NewFile()
	defer func() { err = errors.Join(err, book.Close()) }()
	sheet, err := book.NewStreamWriter("Sheet1")
	if err != nil {
		return err
	}
	bold, err := book.NewStyle(&excelize.Style{Font: &excelize.Font{Bold: true}, Alignment: &excelize.Alignment{WrapText: true}})
	err = errors.Join(err, sheet.SetColWidth(1, max(len(t.Columns), 1), 18), sheet.SetPanes(&excelize.Panes{Freeze: true, YSplit: 1, TopLeftCell: "A2", ActivePane: "bottomLeft"}))
	options := excelize.RowOpts{StyleID: bold}
	for i, row := range t.values() {
		err, options = errors.Join(err, sheet.SetRow("A"+strconv.Itoa(i+1), row, options)), excelize.RowOpts{}
	}
	return errors.Join(err, sheet.Flush(), book.Write(w))
}
