package table

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"path"

	"github.com/xuri/excelize/v2"
)

// Workbook is the Format of a workbook's sheets.
const Workbook = "XLSX workbook"

func (o *opener) openWorkbook(name string, content io.Reader) (err error) {
	defer func() {
		// The library indexes by what the file says, and a damaged file can make it panic.
		if fault := recover(); fault != nil {
			err = fmt.Errorf("the workbook is damaged (%v); open it in a spreadsheet and save it again", fault)
		}
	}()
	raw := excelize.Options{RawCellValue: true, UnzipSizeLimit: maxWorkbook}
	book, err := excelize.OpenReader(content, raw)
	if err != nil {
		return fmt.Errorf("the workbook is damaged (%w); open it in a spreadsheet and save it again", err)
	}
	defer func() { err = errors.Join(err, book.Close()) }()
	properties, err := book.GetWorkbookProps()
	if err != nil {
		return err
	}
	for _, title := range book.GetSheetList() {
		rows, err := book.Rows(title)
		if err != nil {
			continue // a chart, not a sheet of cells
		}
		line := 0
		sheet := &Sheet{Name: path.Join(name, title), Format: Workbook, Dates1904: properties.Date1904 != nil && *properties.Date1904}
		sheet.next = func() (Row, error) {
			if !rows.Next() {
				return Row{}, cmp.Or(rows.Error(), io.EOF)
			}
			line++
			cells, err := rows.Columns(raw)
			return Row{line, cells}, err
		}
		if err := errors.Join(o.offer(sheet), rows.Close()); err != nil {
			return fmt.Errorf("sheet %q: %w", title, err)
		}
	}
	return nil
}
