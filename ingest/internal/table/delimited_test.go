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

func TestPlainRowsAreThoseOfEncodingCSV(t *testing.T) {
	pieces := rapid.SampledFrom([]string{"1", "km", "é", ",", ";", "\t", " ", "\u00a0", "\x00", "\n", "\n", `"`})
	rapid.Check(t, func(t *rapid.T) {
		text, separator := strings.Join(rapid.SliceOfN(pieces, 0, 60).Draw(t, "text"),
			""), rapid.SampledFrom([]rune(",;\t")).Draw(t, "separator")
		whole, trickled := &Sheet{Separator: separator}, &Sheet{Separator: separator}
		whole.next = (&plainRows{text: &textReader{from: strings.NewReader(text)},
			separator: byte(separator)}).quotedRows(whole)
		trickled.fromDelimited(&textReader{from: iotest.DataErrReader(iotest.OneByteReader(strings.NewReader(text)))})
		if got, want := rowsOf(trickled), rowsOf(whole); !slices.Equal(got, want) {
			t.Errorf("the rows are %q, want %q", got, want)
		}
	})
}
