// Package table reads rows of cells from whatever holds them: delimited text, workbooks, JSON Lines and GPX,
// plain or packed. The format is told by content, never by name.
package table

import (
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"
)

// The limits on input. docs/logs.md states them.
const (
	MaxBytes       = 4 << 30 // of a file, and of all that is unpacked from it
	MaxRows        = 20_000_000
	maxRowBytes    = 1 << 20
	maxColumns     = 2000
	maxHeldBytes   = 256 << 20 // of an archive or workbook that is not a plain file, and so must be held in memory
	maxWorkbook    = 1 << 30   // unpacked
	maxNesting     = 3         // archives within archives
	maxMembers     = 10_000
	maxMarkupDepth = 64
	headRows       = 300
)

// Options guide the reading.
type Options struct {
	// Score says how well a row would serve as the headings; zero for not at all.
	Score func(cells []string) int
	// Encoding names the encoding of text. Empty means to detect it.
	Encoding string
}

// Row is a row that is not blank. Its cells are trimmed.
type Row struct {
	Line  int
	Cells []string
}

// Cell is empty for a column that the row does not reach.
func (r Row) Cell(column int) string {
	if column < 0 || column >= len(r.Cells) {
		return ""
	}
	return r.Cells[column]
}

// Sheet is one table.
type Sheet struct {
	// Name is that of the member of an archive, or of the sheet of a workbook. It is empty for a plain file.
	Name string
	// Format describes what it was read as.
	Format string
	// Separator is that of delimited text, with ' ' for runs of spaces. It is zero for other formats.
	Separator rune
	// Dates1904 says that date serials count from 1904.
	Dates1904 bool
	// Head holds the first rows, among which the headings are.
	Head []Row
	// Notes says what was passed over.
	Notes []string

	next func() (Row, error) // io.EOF at the end; the cells may be reused
}

// Heading returns the index in Head of the first row that scores best, or −1.
func (s *Sheet) Heading(score func([]string) int) int {
	index, _ := bestRow(s.Head, score)
	return index
}

func bestRow(rows []Row, score func([]string) int) (index, best int) {
	index = -1
	for i, row := range rows {
		// A heading has words, so rows of data are passed over cheaply.
		if slices.ContainsFunc(row.Cells, startsWithWord) {
			if points := score(row.Cells); points > best {
				index, best = i, points
			}
		}
	}
	return index, best
}

func startsWithWord(cell string) bool { return cell != "" && (cell[0] < '+' || cell[0] > '9') }

// Rows visits the rows from Head[first] to the end of the sheet. It can be called once. Cells must be cloned to be kept.
func (s *Sheet) Rows(first int, visit func(Row) error) error {
	for _, row := range s.Head[first:] {
		if err := visit(row); err != nil {
			return err
		}
	}
	for {
		row, err := s.read()
		if errors.Is(err, io.EOF) {
			return nil
		}
		if err == nil {
			err = visit(row)
		}
		if err != nil {
			return err
		}
	}
}

// read returns the next row that is not blank.
func (s *Sheet) read() (Row, error) {
	for {
		row, err := s.next()
		if err != nil {
			return Row{}, err
		}
		if row.Line > MaxRows {
			return Row{}, LimitError(fmt.Sprintf("it has over %d million rows, which is the limit; split the file", MaxRows/1_000_000))
		}
		used := 0
		for i, cell := range row.Cells {
			if row.Cells[i] = trim(cell); row.Cells[i] != "" {
				used = i + 1
			}
		}
		if used > maxColumns {
			return Row{}, LimitError(fmt.Sprintf("line %d has over %d columns, which is the limit", row.Line, maxColumns))
		}
		if row.Cells = row.Cells[:used]; used > 0 {
			return row, nil
		}
	}
}

func trim(cell string) string {
	if n := len(cell); n == 0 || cell[0] > ' ' && cell[0] < 0x80 && cell[n-1] > ' ' && cell[n-1] < 0x80 {
		return cell
	}
	return strings.TrimSpace(strings.Trim(cell, " \x00\x1a\ufeff\u200b"))
}

func (s *Sheet) readHead() error {
	for len(s.Head) < headRows {
		row, err := s.read()
		if errors.Is(err, io.EOF) {
			break
		}
		if err != nil {
			return err
		}
		s.Head = append(s.Head, Row{row.Line, slices.Clone(row.Cells)})
	}
	return nil
}

// LimitError says that input is past a stated limit. Reading stops at once.
type LimitError string

func (e LimitError) Error() string { return string(e) }

// MemberError is a fault of one member of an archive. The other members are still read.
type MemberError struct {
	Name string
	Err  error
}

func (e *MemberError) Error() string { return e.Name + ": " + e.Err.Error() }
func (e *MemberError) Unwrap() error { return e.Err }
