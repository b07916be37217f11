// Package table reads rows of cells from whatever holds them: delimited text, workbooks, JSON Lines and GPX,
// plain or packed. The format is told by content, never by name.
package table

import (
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/drawbar-rail/drawbar/internal/lists"
)

// The limits on input. docs/depot/logs.md states them.
const (
	maxBytes       = 4 << 30 // of a file, and of all that is unpacked from it
	maxRows        = 20_000_000
	maxRowBytes    = 1 << 20
	maxColumns     = 2000
	maxHeldBytes   = 256 << 20 // of an archive or workbook that is not a plain file, and so must be held in memory
	maxWorkbook    = 1 << 30   // unpacked
	maxPacking     = 150       // times its own size that a file may unpack to, once past freelyUnpacked; logs reach about 30
	freelyUnpacked = 32 << 20
	maxNesting     = 3 // archives within archives
	maxMembers     = 10_000
	maxMarkupDepth = 64
	headRows       = 300
	maxHeadBytes   = 1 << 20
)

// Headings judges what could be a table's headings.
type Headings interface {
	// Score says how well a row would serve; zero for not at all.
	Score(cells []string) int
	// Joins reports whether two words make one heading.
	Joins(first, second string) bool
}

// Options guide the reading.
type Options struct {
	Headings Headings
	// Encoding names the encoding of text. Empty means to detect it.
	Encoding string
	// Percents asks for a workbook's cells that are shown as percentages to be given so, which doubles the work.
	Percents bool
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
	// CodePage names the encoding if it is a guess that the headings do not bear out.
	CodePage string
	// Dates1904 says that date serials count from 1904.
	Dates1904 bool
	// LikelyRows is a guess at the number of rows, by which to make room for them. It may be zero.
	LikelyRows int
	// Head holds the first rows, among which the headings are.
	Head []Row
	// Notes says what was passed over.
	Notes []string

	next func() (Row, error) // io.EOF at the end; the cells may be reused
}

// Part is a sheet like this one with only the given rows.
func (s *Sheet) Part(rows []Row) *Sheet {
	part := *s
	part.Head, part.next = rows, nil
	return &part
}

// Alter has the rows from Head[first] on changed in place, those still to be read among them.
func (s *Sheet) Alter(first int, change func(Row)) {
	for _, row := range s.Head[first:] {
		change(row)
	}
	if next := s.next; next != nil {
		s.next = func() (Row, error) {
			row, err := next()
			row = tidied(row)
			change(row)
			return row, err
		}
	}
}

// Heading returns the index in Head of the first row that scores best, or −1.
func (s *Sheet) Heading(score func([]string) int) int {
	index, _ := bestRow(s.Head[:min(len(s.Head), headRows)], score)
	return index
}

// Width is the usual number of cells in the rows from Head[first] on.
func (s *Sheet) Width(first int) int {
	widths := lists.Map(s.Head[first:min(len(s.Head), first+headRows)], func(row Row) int { return len(row.Cells) })
	if widths == nil {
		return 0
	}
	slices.Sort(widths)
	return widths[len(widths)/2]
}

func bestRow(rows []Row, score func([]string) int) (index, best int) {
	index = -1
	for i, row := range rows {
		// A heading has words, so rows of data are passed over cheaply.
		if slices.ContainsFunc(row.Cells, startsWithWord) && !mostlyNumbers(row.Cells) {
			if points := score(row.Cells); points > best {
				index, best = i, points
			}
		}
	}
	return index, best
}

func startsWithWord(cell string) bool {
	cell = strings.TrimLeft(cell, ".")
	return cell != "" && (cell[0] < '+' || cell[0] > '9')
}

// mostlyNumbers asks for one with a mark too, since inputs may be headed 1, 2, 3.
func mostlyNumbers(cells []string) bool {
	balance, marked := 0, false
	for _, cell := range cells {
		if startsWithWord(cell) {
			balance--
		} else if cell != "" {
			balance, marked = balance+1, marked || strings.ContainsAny(cell, ".,:")
		}
	}
	return balance > 0 && marked
}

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
	if s.next == nil {
		return Row{}, io.EOF
	}
	for {
		row, err := s.next()
		if err != nil {
			if errors.Is(err, io.ErrUnexpectedEOF) {
				err = errors.New("it is cut short; copy it again")
			}
			return Row{}, err
		}
		if row.Line > maxRows {
			return Row{}, errTooLong
		}
		if row = tidied(row); len(row.Cells) > maxColumns {
			return Row{}, LimitError(fmt.Sprintf("line %d has over %d columns, which is the limit", row.Line, maxColumns))
		} else if len(row.Cells) > 0 {
			return row, nil
		}
	}
}

// tidied trims the cells, and drops the blank ones at the end.
func tidied(row Row) Row {
	used := 0
	for i, cell := range row.Cells {
		if row.Cells[i] = trim(cell); row.Cells[i] != "" {
			used = i + 1
		}
	}
	return Row{row.Line, row.Cells[:used]}
}

func trim(cell string) string {
	if n := len(cell); n > 2 && cell[0] == '=' && cell[1] == '"' && cell[n-1] == '"' {
		cell = cell[2 : n-1] // how exports keep a spreadsheet from altering a value
	}
	if n := len(cell); n == 0 || cell[0] > ' ' && cell[0] < 0x80 && cell[n-1] > ' ' && cell[n-1] < 0x80 {
		return cell
	}
	return strings.TrimSpace(strings.Trim(cell, " \x00\x1a\ufeff\u200b"))
}

func (s *Sheet) readHead() error {
	for size := 0; len(s.Head) < headRows && size < maxHeadBytes; {
		row, err := s.read()
		if errors.Is(err, io.EOF) {
			break
		}
		if err != nil {
			return err
		}
		s.Head = append(s.Head, Row{row.Line, slices.Clone(row.Cells)})
		for _, cell := range row.Cells {
			size += len(cell)
		}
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
