package table

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"math"
	"path"
	"strconv"
	"strings"

	"github.com/xuri/excelize/v2"
)

// Workbook is the Format of a workbook's sheets.
const Workbook = "XLSX workbook"

// openWorkbook visits each sheet of an XLSX workbook.
func (o *opener) openWorkbook(name string, content io.Reader) (err error) {
	defer func() {
		// excelize uses numbers from the file as indices, so a damaged file can make it panic.
		if fault := recover(); fault != nil {
			err = fmt.Errorf("the workbook is damaged (%v); open it in a spreadsheet and save it again", fault)
		}
	}()
	book, err := excelize.OpenReader(content, excelize.Options{UnzipSizeLimit: maxWorkbookBytes})
	if err != nil {
		return fmt.Errorf("the workbook is damaged (%w); open it in a spreadsheet and save it again", err)
	}
	defer func() { err = errors.Join(err, book.Close()) }()
	properties, err := book.GetWorkbookProps()
	if err != nil {
		return err
	}
	dates1904 := properties.Date1904 != nil && *properties.Date1904
	for _, title := range book.GetSheetList() {
		sheet := &Sheet{Name: path.Join(name, title), Format: Workbook, Dates1904: dates1904}
		if err := o.openSheet(book, title, sheet); err != nil {
			return fmt.Errorf("sheet %q: %w", title, err)
		}
	}
	return nil
}

// openSheet reads cells as they are stored, and not as they are shown, which may be rounded.
func (o *opener) openSheet(book *excelize.File, title string, sheet *Sheet) (err error) {
	rows, err := book.Rows(title)
	if err != nil {
		return nil // a chart, not a sheet of cells
	}
	defer func() { err = errors.Join(err, rows.Close()) }()
	var shown *excelize.Rows // a second pass over the same rows, for the cells as they are shown
	if o.Percents {
		shown, err = book.Rows(title)
		if err != nil {
			return err
		}
		defer func() { err = errors.Join(err, shown.Close()) }()
	}
	line := 0
	sheet.next = func() (Row, error) {
		if !rows.Next() {
			return Row{}, cmp.Or(rows.Error(), io.EOF)
		}
		line++
		cells, err := rows.Columns(excelize.Options{RawCellValue: true})
		if err == nil && shown != nil && shown.Next() {
			err = markPercents(cells, shown)
		}
		return Row{Line: line, Cells: cells}, err
	}
	return o.visitSheet(sheet)
}

// markPercents rewrites the cells that are shown as percentages. A cell shown as 0.4% may be stored as 0.00412, and
// then becomes 0.412%, written with an exponent.
func markPercents(cells []string, shown *excelize.Rows) error {
	texts, err := shown.Columns()
	for i, text := range texts[:min(len(texts), len(cells))] {
		value, parseErr := strconv.ParseFloat(cells[i], 64)
		if parseErr != nil || !strings.HasSuffix(text, "%") {
			continue
		}
		// Some formats add the % sign without multiplying by 100. Such a cell is left as it is stored.
		displayed, _ := strconv.ParseFloat(strings.TrimSpace(strings.TrimSuffix(text, "%")), 64)
		if math.Abs(displayed-100*value) < math.Abs(displayed-value) {
			cells[i] = strconv.FormatFloat(100*value, 'e', 12, 64) + "%"
		}
	}
	return err
}
