// This file opens a file of any format, and unpacks archives down to the texts and workbooks in them.

package table

import (
	"archive/tar"
	"archive/zip"
	"bufio"
	"bytes"
	"cmp"
	"compress/gzip"
	"errors"
	"fmt"
	"io"
	"os"
	"path"
	"slices"

	"github.com/drawbar-rail/drawbar/internal/disk"
)

// Options guide the reading.
type Options struct {
	// Headings tells the right separator and encoding from the wrong ones, by the headings that each gives.
	Headings Headings
	// Encoding names the encoding of text. Empty means to detect it.
	Encoding string
	// Percents asks that a workbook's cell which is shown as 0.4% be given so, and not as 0.004. It doubles the work.
	Percents bool
}

// Headings judges what could be a table's headings.
type Headings interface {
	// Score says how well a row would serve as the headings. Zero means not at all.
	Score(cells []string) int
	// Joins reports whether two words make one heading.
	Joins(first, second string) bool
}

// MemberError is the error of one member of an archive.
type MemberError struct {
	Name string
	Err  error
}

func (e *MemberError) Error() string { return e.Name + ": " + e.Err.Error() }
func (e *MemberError) Unwrap() error { return e.Err }

// Each visits every sheet of a file. An error in a member of an archive goes to skipped, and the rest are still read.
func Each(file io.Reader, options Options, visit func(*Sheet) error, skipped func(*MemberError)) error {
	o := &opener{Options: options, visit: visit, skipped: skipped}
	if whole := plainFile(file); whole != nil {
		o.size = whole.Size()
		if o.size > maxBytes {
			return errTooLarge
		}
		// Bytes are compared with rows on purpose: a file with fewer bytes than maxRows cannot have too many lines.
		if o.size > maxRows && countLines(whole) > maxRows {
			return errTooManyRows
		}
	}
	return o.open("", file, 0)
}

// All is [Each] for a file of which every part is needed. The errors of an archive's members are returned, joined.
func All(file io.Reader, options Options, visit func(*Sheet) error) error {
	var faults []error
	err := Each(file, options, visit, func(fault *MemberError) { faults = append(faults, fault) })
	return cmp.Or(err, errors.Join(faults...))
}

// plainFile returns a second, independent reader of a regular file, and nil for anything else, such as a pipe.
func plainFile(file io.Reader) *io.SectionReader {
	if plain, ok := file.(*os.File); ok {
		if info, err := plain.Stat(); err == nil && info.Mode().IsRegular() {
			return io.NewSectionReader(plain, 0, info.Size())
		}
	}
	return nil
}

// opener is the state of one call of [Each].
type opener struct {
	Options
	visit   func(*Sheet) error
	skipped func(*MemberError)

	size     int64 // bytes in a regular file, and otherwise zero
	packed   int64 // bytes read so far from the file itself
	unpacked int64 // bytes read so far from within its archives
	members  int   // members of archives met so far
}

// sniffBytes is how much of a file is looked at to tell its format, encoding and separator.
const sniffBytes = 128 << 10

// open tells the format of a file by its first bytes, and reads it. Depth counts the archives around the file.
func (o *opener) open(name string, file io.Reader, depth int) error {
	const tarMagicAt = 257 // bytes into a tar file; POSIX
	if depth > maxNesting {
		return limitErrorf("archives are nested over %d deep, which is the limit; unpack them", maxNesting)
	}
	content := bufio.NewReaderSize(&countingReader{Reader: file, opener: o, inArchive: depth > 0}, sniffBytes)
	head, err := content.Peek(sniffBytes)
	if err != nil && !errors.Is(err, io.EOF) {
		return fmt.Errorf("it cannot be read to its end: %w", err)
	}
	starts := func(magic string) bool { return bytes.HasPrefix(head, []byte(magic)) }
	switch {
	case len(head) == 0:
		return errors.New("the file is empty")
	case starts("\x1f\x8b"):
		unzipped, err := gzip.NewReader(content)
		if err != nil {
			return fmt.Errorf("the gzip file is damaged: %w", err)
		}
		return o.open(name, unzipped, depth+1)
	// A zip file with members, and an empty one.
	case starts("PK\x03\x04"), starts("PK\x05\x06"):
		return o.openZip(name, file, content, depth)
	case len(head) > tarMagicAt+len("ustar") && bytes.HasPrefix(head[tarMagicAt:], []byte("ustar")):
		return o.openTar(name, content, depth)
	case starts("\xd0\xcf\x11\xe0"):
		return errors.New("it is a binary .xls workbook, or one with a password; " +
			"open it in a spreadsheet and save it as .xlsx or CSV")
	case starts("%PDF"):
		return errors.New("it is a PDF; export the data from the recorder's program as CSV, text or .xlsx instead")
	// RAR, 7-Zip, xz, bzip2 and zstd
	case starts("Rar!"), starts("7z\xbc\xaf"), starts("\xfd7zXZ"), starts("BZh9"), starts("\x28\xb5\x2f\xfd"):
		return errors.New("it is an archive other than zip or gzip; unpack it first")
	}
	return o.openText(name, head, content)
}

// randomAccess gives the zip reader a file that it can seek in: a regular file in place, or else the content in memory.
func randomAccess(file, content io.Reader) (*io.SectionReader, error) {
	if whole := plainFile(file); whole != nil {
		return whole, nil
	}
	held, err := io.ReadAll(io.LimitReader(content, maxHeldBytes+1))
	if err == nil && len(held) > maxHeldBytes {
		err = limitErrorf("a piped or nested archive may hold %d MB at most; give it as a plain file", maxHeldBytes>>20)
	}
	return io.NewSectionReader(bytes.NewReader(held), 0, int64(len(held))), err
}

// openZip reads a zip file, which is either an archive or an XLSX workbook.
func (o *opener) openZip(name string, file, content io.Reader, depth int) error {
	whole, err := randomAccess(file, content)
	if err != nil {
		return err
	}
	archive, err := zip.NewReader(whole, whole.Size())
	if err != nil && !errors.Is(err, zip.ErrInsecurePath) { // nothing is written, so names do no harm
		return fmt.Errorf("the archive or workbook is damaged or cut short (%w); copy it again", err)
	}
	has := func(member string) bool {
		return slices.ContainsFunc(archive.File, func(f *zip.File) bool { return f.Name == member })
	}
	declared := 0.0 // unpacked bytes; the zip reader refuses a member that gives more than it declares
	for _, member := range archive.File {
		declared += float64(member.UncompressedSize64)
	}
	if depth == 0 {
		o.packed = whole.Size()
	}
	if err := o.checkSize(float64(o.unpacked) + declared); err != nil {
		return err
	}
	switch {
	case len(archive.File) > maxMembers:
		return errTooManyMembers
	case has("xl/workbook.xml") && (declared > maxWorkbookBytes || whole.Size() > maxHeldBytes):
		return limitErrorf("the workbook is over the limit of %d MB, or %d MB unpacked; save it as CSV",
			maxHeldBytes>>20, maxWorkbookBytes>>20)
	case has("xl/workbook.xml"):
		o.unpacked += int64(declared)
		return o.openWorkbook(name, whole)
	// These mark .xlsb, OpenDocument and .docx files.
	case has("xl/workbook.bin"), has("content.xml"), has("word/document.xml"):
		return errors.New("it is an office document other than .xlsx; save it as .xlsx or CSV")
	}
	return o.openZipMembers(name, archive, depth)
}

func (o *opener) openZipMembers(name string, archive *zip.Reader, depth int) error {
	const encrypted = 1 // a bit of a member's flags in the zip format
	for _, member := range archive.File {
		if member.FileInfo().IsDir() {
			continue
		}
		err := o.openMember(path.Join(name, member.Name), depth, func() (io.ReadCloser, error) {
			if member.Flags&encrypted != 0 {
				return nil, errors.New("it has a password; unpack it first")
			}
			return member.Open()
		})
		if err != nil {
			return err
		}
	}
	return nil
}

func (o *opener) openTar(name string, content io.Reader, depth int) error {
	archive := tar.NewReader(content)
	for {
		header, err := archive.Next()
		if errors.Is(err, io.EOF) {
			return nil
		}
		if err != nil && !errors.Is(err, tar.ErrInsecurePath) {
			return fmt.Errorf("the archive is damaged or cut short: %w", err)
		}
		if header.Typeflag != tar.TypeReg {
			continue
		}
		open := func() (io.ReadCloser, error) { return io.NopCloser(archive), nil }
		if err := o.openMember(path.Join(name, header.Name), depth, open); err != nil {
			return err
		}
	}
}

// openMember reads one member of an archive. It returns an error only if a limit is passed, which stops the whole
// reading. Any other error goes to o.skipped.
func (o *opener) openMember(name string, depth int, open func() (io.ReadCloser, error)) error {
	o.members++
	if o.members > maxMembers {
		return errTooManyMembers
	}
	if disk.IsJunk(name) {
		return nil
	}
	member, err := open()
	if err == nil {
		err = o.open(name, member, depth+1)
		err = errors.Join(err, member.Close())
	}
	if errors.As(err, new(LimitError)) {
		return &MemberError{Name: name, Err: err}
	}
	if err != nil {
		o.skipped(&MemberError{Name: name, Err: err})
	}
	return nil
}

// visitSheet reads a sheet's first rows, and hands the sheet to the caller of [Each].
func (o *opener) visitSheet(sheet *Sheet) error {
	if err := sheet.readHead(); err != nil {
		return err
	}
	sheet.splitFirstColumn(o.Headings)
	return o.visit(sheet)
}
