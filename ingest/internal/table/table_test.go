package table

import (
	"archive/tar"
	"archive/zip"
	"bytes"
	"compress/gzip"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	. "github.com/drawbar-rail/drawbar/internal/testkit/fixture"
)

// kmHeading takes any row with a cell "km" for the headings.
type kmHeading struct{}

func (kmHeading) Score(cells []string) int {
	if slices.Contains(cells, "km") {
		return weakScore + 2
	}
	return 0
}

func (kmHeading) Joins(_, _ string) bool { return false }

// readAll gives each row as its sheet's name and its cells, and each member that was skipped as its fault.
func readAll(file io.Reader) (rows []string, err error) {
	const maxKept = 100 // so that endless input takes no memory
	err = Each(file, Options{Headings: kmHeading{}}, func(sheet *Sheet) error {
		return sheet.Rows(0, func(row Row) error {
			if len(rows) < maxKept {
				rows = append(rows, sheet.Name+fmt.Sprintf("%q", row.Cells))
			}
			return nil
		})
	}, func(fault *MemberError) { rows = append(rows, fault.Error()) })
	return rows, err
}

func gzipped(t testing.TB, content string) string {
	var file bytes.Buffer
	writer := gzip.NewWriter(&file)
	Must(io.WriteString(writer, content))(t)
	return Must(&file, writer.Close())(t).String()
}

// zipped makes a zip archive. Its arguments come in pairs: a member's name, and its content.
func zipped(t testing.TB, members ...string) string {
	var file bytes.Buffer
	writer := zip.NewWriter(&file)
	for member := range slices.Chunk(members, 2) {
		Must(io.WriteString(Must(writer.Create(member[0]))(t), member[1]))(t)
	}
	return Must(&file, writer.Close())(t).String()
}

func tarred(t testing.TB, name, content string) string {
	var file bytes.Buffer
	writer := tar.NewWriter(&file)
	Check(t, writer.WriteHeader(&tar.Header{Name: name, Size: int64(len(content))}))
	Must(io.WriteString(writer, content))(t)
	return Must(&file, writer.Close())(t).String()
}

func TestContainers(t *testing.T) {
	const text = "km;v\r1,5; 2 ;;\r\r"
	rows := func(name string) []string { return []string{name + `["km" "v"]`, name + `["1,5" "2"]`} }
	for name, c := range map[string]struct {
		file string
		want []string
	}{
		"plain":       {file: text, want: rows("")},
		"tar in gzip": {file: gzipped(t, tarred(t, "a.csv", text)), want: rows("a.csv")},
		"zip in zip":  {file: zipped(t, "in.zip", zipped(t, "a.csv", text)), want: rows("in.zip/a.csv")},
		"bad member": {
			file: zipped(t, "a.csv", "", "__MACOSX/b", "x", "b.csv", text),
			want: append([]string{"a.csv: the file is empty"}, rows("b.csv")...),
		},
		"Excel 2003": {
			file: `<Workbook><Table><Row><Cell><Data>km</Data></Cell>` +
				`<Cell ss:Index="3"><Data>v</Data></Cell></Row></Table></Workbook>`,
			want: []string{`["km" "" "v"]`},
		},
	} {
		if diff := cmp.Diff(c.want, Must(readAll(strings.NewReader(c.file)))(t)); diff != "" {
			t.Errorf("%s: %s", name, diff)
		}
	}
}

func TestOtherFormatsAreRefusedWithWhatToDo(t *testing.T) {
	long := gzipped(t, "km,v\n"+strings.Repeat("1,2\n", 100_000))
	for message, file := range map[string]string{
		"save it as .xlsx or CSV":     "\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1",
		"it is a PDF; export":         "%PDF-1.7",
		"unpack it first":             "7z\xbc\xaf",
		"an office document":          zipped(t, "content.xml", "<a/>"),
		"the workbook is damaged":     zipped(t, "xl/workbook.xml", "<"),
		"damaged or cut short":        zipped(t, "a.csv", "km")[:40],
		"it is cut short; copy it":    long[:len(long)-20],
		"it is not text":              strings.Repeat("\x00\x01\x02\x03", 100),
		"the file is empty":           "",
		"XML with no table":           "<log><a>1</a></log>",
		"the JSON list is cut short":  `[{"km": 1}, {"km": 2}`,
		"line 2: a quote is opened a": "km,v\n\"1,2\n3,4\n5,6\n",
	} {
		_, err := readAll(strings.NewReader(file))
		Refused(t, err, message)
	}
}

// endless repeats a text, and counts what is read of it.
type endless struct {
	text string
	read int
}

func (e *endless) Read(buffer []byte) (int, error) {
	for i := range buffer {
		buffer[i] = e.text[(e.read+i)%len(e.text)]
	}
	e.read += len(buffer)
	return len(buffer), nil
}

func refusedAtLimit(t *testing.T, file io.Reader, message string) {
	t.Helper()
	_, err := readAll(file)
	Refused(t, err, message)
	if !errors.As(err, new(LimitError)) {
		t.Errorf("%v is no LimitError", err)
	}
}

func TestEndlessInputIsRefusedEarly(t *testing.T) {
	for _, c := range []struct{ start, repeated, message string }{
		{start: "km,v\n", repeated: "1", message: "a row is longer"},
		{start: "km,v\n", repeated: "\n", message: "a row is longer"},
		{start: "km,v\n\"", repeated: "1\n", message: "a row is longer"},
		{start: `{"km": "`, repeated: "1", message: "a row is longer"},
		{start: "<gpx>", repeated: "<a>", message: "nested over 64 deep"},
		{start: "<table><tr>", repeated: "<td>1</td>", message: "over 2000 columns"},
	} {
		rest := &endless{text: c.repeated}
		refusedAtLimit(t, io.MultiReader(strings.NewReader(c.start), rest), c.message)
		if rest.read > 2*maxRowBytes {
			t.Errorf("%d bytes were read after %q", rest.read, c.start)
		}
	}
}

func TestLimits(t *testing.T) {
	// This text compresses very well, and is just long enough for the limit on compression to apply.
	compressible := "km,v\n" + strings.Repeat(strings.Repeat("1", 1000)+",2\n", ratioAppliesFrom/900)
	for _, c := range []struct{ message, file string }{
		{message: "over 2000 columns", file: "km" + strings.Repeat(",v", maxColumns)},
		{message: "nested over 3 deep", file: gzipped(t, gzipped(t, gzipped(t, gzipped(t, "km"))))},
		{message: "over 150 times its size", file: gzipped(t, compressible)},
		{message: "over 150 times its size", file: zipped(t, "xl/workbook.xml", compressible)},
		{message: "over 10000 files", file: zipped(t, slices.Repeat([]string{"a", ""}, maxMembers+1)...)},
	} {
		refusedAtLimit(t, strings.NewReader(c.file), c.message)
	}
}

func TestAPlainFileOverALimitIsRefusedUnread(t *testing.T) {
	if testing.Short() {
		t.Skip("it writes a large file")
	}
	file := Must(os.Create(filepath.Join(t.TempDir(), "long.csv")))(t)
	defer func() { _ = file.Close() }()
	Must(file.WriteAt(bytes.Repeat([]byte("1\n"), maxRows+1), 0))(t)
	refusedAtLimit(t, file, "over 20 million rows")
	Check(t, file.Truncate(maxBytes+1))
	refusedAtLimit(t, file, "over 4 GB")
	if read := Must(file.Seek(0, io.SeekCurrent))(t); read != 0 {
		t.Errorf("%d bytes were parsed", read)
	}
}
