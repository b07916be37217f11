package table

import (
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"
	"testing"
	"testing/iotest"

	"pgregory.net/rapid"
)

// rowsOf gives each row that is not blank with its line, and then the error if there is one.
func rowsOf(sheet *Sheet) (rows []string) {
	for {
		row, err := sheet.read()
		if errors.Is(err, io.EOF) {
			return rows
		} else if err != nil {
			return append(rows, err.Error())
		}
		rows = append(rows, fmt.Sprintf("%d %q", row.Line, row.Cells))
	}
}

// The quick reader of text without quotes must give the rows that encoding/csv gives, however the input arrives.
func TestPlainRowsAreThoseOfEncodingCSV(t *testing.T) {
	pieces := rapid.SampledFrom([]string{"1", "km", "é", ",", ";", "\t", " ", "\u00a0", "\x00", "\n", "\n", `"`})
	rapid.Check(t, func(t *rapid.T) {
		text := strings.Join(rapid.SliceOfN(pieces, 0, 60).Draw(t, "text"), "")
		separator := rapid.SampledFrom([]rune(",;\t")).Draw(t, "separator")

		byLibrary := &Sheet{Separator: separator}
		unread := &plainRows{text: &textReader{from: strings.NewReader(text)}, separator: byte(separator)}
		byLibrary.next = unread.quotedRows(byLibrary)

		byteByByte := &Sheet{Separator: separator}
		input := iotest.DataErrReader(iotest.OneByteReader(strings.NewReader(text)))
		byteByByte.fromDelimited(&textReader{from: input})

		if got, want := rowsOf(byteByByte), rowsOf(byLibrary); !slices.Equal(got, want) {
			t.Errorf("the rows are %q, want %q", got, want)
		}
	})
}
