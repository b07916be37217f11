// Package resave gives property tests a table as people and spreadsheets might have saved it.
// Only tests use it. Start reading at [Table].
package resave

import (
	"archive/zip"
	"bytes"
	"compress/gzip"
	"encoding/csv"
	"errors"
	"io"
	"slices"
	"strconv"
	"strings"

	"github.com/xuri/excelize/v2"
	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/simplifiedchinese"
	"golang.org/x/text/encoding/unicode"
	"pgregory.net/rapid"
)

// Table returns a file that holds the rows, with a layout, format, encoding and compression drawn at random.
// The cells are strings and float64s, and the first row is the headings.
func Table(t *rapid.T, rows [][]any) []byte {
	rows = asReport(t, rows)
	save := asText
	// One file in six is a workbook.
	if rapid.IntRange(0, 5).Draw(t, "workbook") == 5 {
		save = asWorkbook
	}
	file, err := save(t, rows)
	if err == nil {
		file, err = perhapsCompressed(t, file)
	}
	if err != nil {
		t.Fatal(err)
	}
	return file
}

// asReport shuffles the columns. It may add blank columns, a title, the headings of a second page, and a footer.
func asReport(t *rapid.T, rows [][]any) (saved [][]any) {
	const blank = -1
	columns := slices.Repeat([]int{blank}, rapid.IntRange(0, 2).Draw(t, "blank columns"))
	for i := range rows[0] {
		columns = append(columns, i)
	}
	columns = rapid.Permutation(columns).Draw(t, "columns")
	upper := rapid.Bool().Draw(t, "upper case")
	for i, row := range rows {
		cells := slices.Repeat([]any{""}, len(columns))
		for k, column := range columns {
			if column != blank {
				cells[k] = row[column]
			}
			if i == 0 && upper {
				cells[k] = strings.ToUpper(cells[k].(string))
			}
		}
		saved = append(saved, cells)
	}
	if rapid.Bool().Draw(t, "pages") {
		pageBreak := rapid.IntRange(2, len(saved)).Draw(t, "page break")
		saved = slices.Insert(saved, pageBreak, []any{""}, []any{"Page 2"}, saved[0])
	}
	if rapid.Bool().Draw(t, "title") {
		title := [][]any{{"Alder depot"}, {"Exported", "2025-03-01 10:00"}, {""}}
		saved = slices.Concat(title, saved, [][]any{{"End of report"}})
	}
	return saved
}

// asText writes delimited text, with any separator, line ending, decimal mark and encoding that can hold the rows.
func asText(t *rapid.T, rows [][]any) ([]byte, error) {
	var text strings.Builder
	writer := csv.NewWriter(&text)
	writer.Comma = rapid.SampledFrom([]rune(",;\t|")).Draw(t, "separator")
	writer.UseCRLF = rapid.Bool().Draw(t, "CRLF")
	mark := rapid.SampledFrom([]string{".", ","}).Draw(t, "decimal mark")
	for _, row := range rows {
		cells := make([]string, len(row))
		for i, value := range row {
			if number, ok := value.(float64); ok {
				value = strings.Replace(strconv.FormatFloat(number, 'f', -1, 64), ".", mark, 1)
			}
			cells[i] = value.(string)
		}
		_ = writer.Write(cells) // writer.Error, below, reports a failure
	}
	writer.Flush()
	encodings := []encoding.Encoding{unicode.UTF8, unicode.UTF8BOM, unicode.UTF16(unicode.LittleEndian, unicode.UseBOM)}
	for _, codePage := range []encoding.Encoding{charmap.Windows1252, charmap.Windows1251, simplifiedchinese.GBK} {
		if _, err := codePage.NewEncoder().String(text.String()); err == nil {
			encodings = append(encodings, codePage)
			break
		}
	}
	file, err := rapid.SampledFrom(encodings).Draw(t, "encoding").NewEncoder().Bytes([]byte(text.String()))
	return file, errors.Join(writer.Error(), err)
}

func asWorkbook(_ *rapid.T, rows [][]any) ([]byte, error) {
	book := excelize.NewFile()
	for i, row := range rows {
		if err := book.SetSheetRow("Sheet1", "A"+strconv.Itoa(i+1), &row); err != nil {
			return nil, err
		}
	}
	var file bytes.Buffer
	err := errors.Join(book.Write(&file), book.Close())
	return file.Bytes(), err
}

// perhapsCompressed returns the file as it is three times in five, and otherwise as gzip or in a zip archive.
func perhapsCompressed(t *rapid.T, file []byte) ([]byte, error) {
	var archive bytes.Buffer
	var member io.Writer
	var closer io.Closer
	switch rapid.IntRange(0, 4).Draw(t, "packing") {
	case 3:
		writer := gzip.NewWriter(&archive)
		member, closer = writer, writer
	case 4:
		writer := zip.NewWriter(&archive)
		member, _ = writer.Create("table.xls") // it fails only for a name that is too long
		closer = writer
	default:
		return file, nil
	}
	_, err := member.Write(file)
	err = errors.Join(err, closer.Close())
	return archive.Bytes(), err
}
