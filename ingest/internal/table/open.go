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

const sniffBytes = 128 << 10

// Each visits every sheet of a file. A fault in a member of an archive goes to skipped, and the rest are still read.
func Each(file io.Reader, options Options, visit func(*Sheet) error, skipped func(*MemberError)) error {
	o := &opener{Options: options, visit: visit, skipped: skipped}
	if whole := plainFile(file); whole != nil {
		if o.size = whole.Size(); o.size > maxBytes {
			return errTooLarge
		} else if o.size > maxRows && lineCount(whole) > maxRows {
			return errTooLong
		}
	}
	return o.open("", file, 0)
}

// All is [Each] for a file of which no part can be spared. The error lists the faults of its members.
func All(file io.Reader, options Options, visit func(*Sheet) error) error {
	var faults []error
	err := Each(file, options, visit, func(fault *MemberError) { faults = append(faults, fault) })
	return cmp.Or(err, errors.Join(faults...))
}

// plainFile gives a reader of its own on a regular file, and nil for anything else.
func plainFile(file io.Reader) *io.SectionReader {
	if plain, ok := file.(*os.File); ok {
		if info, err := plain.Stat(); err == nil && info.Mode().IsRegular() {
			return io.NewSectionReader(plain, 0, info.Size())
		}
	}
	return nil
}

var (
	errTooLarge = LimitError(fmt.Sprintf("it holds over %d GB, which is the limit; split the file", maxBytes>>30))
	errTooLong  = LimitError(fmt.Sprintf("it has over %d million rows, which is the limit; split the file", maxRows/1_000_000))
	errTooMany  = LimitError(fmt.Sprintf("the archive has over %d files, which is the limit; unpack it", maxMembers))
	errTooDense = LimitError(fmt.Sprintf("it unpacks to over %d times its size, which is the limit; if it is a real table, unpack it first", maxPacking))
)

// lineCount takes a moment, where reading the rows up to the limit takes many seconds and gigabytes.
func lineCount(file io.Reader) (count int) {
	for buffer := make([]byte, 1<<20); ; {
		n, err := file.Read(buffer)
		if count += bytes.Count(buffer[:n], []byte("\n")); err != nil {
			return count
		}
	}
}

type opener struct {
	Options
	visit   func(*Sheet) error
	skipped func(*MemberError)
	// size is that of a plain file, and otherwise zero.
	size int64
	// packed is what has been read of the file itself, and unpacked what has come out of it.
	packed, unpacked int64
	members          int
}

func (o *opener) open(name string, file io.Reader, depth int) error {
	if depth > maxNesting {
		return LimitError(fmt.Sprintf("archives are nested over %d deep, which is the limit; unpack them", maxNesting))
	}
	content := bufio.NewReaderSize(&counter{file, o, depth > 0}, sniffBytes)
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
	case starts("PK\x03\x04"), starts("PK\x05\x06"):
		return o.openZip(name, file, content, depth)
	case len(head) > 262 && string(head[257:262]) == "ustar":
		return o.openTar(name, content, depth)
	case starts("\xd0\xcf\x11\xe0"):
		return errors.New("it is a binary .xls workbook, or one with a password; open it in a spreadsheet and save it as .xlsx or CSV")
	case starts("%PDF"):
		return errors.New("it is a PDF; export the data from the recorder's program as CSV, text or .xlsx instead")
	case starts("Rar!"), starts("7z\xbc\xaf"), starts("\xfd7zXZ"), starts("BZh9"), starts("\x28\xb5\x2f\xfd"):
		return errors.New("it is an archive other than zip or gzip; unpack it first")
	}
	return o.openText(name, head, content)
}

func (o *opener) checkSize(unpacked float64) error {
	switch {
	case unpacked > maxBytes || o.packed > maxBytes:
		return errTooLarge
	case unpacked > freelyUnpacked && unpacked > maxPacking*float64(o.packed):
		return errTooDense
	}
	return nil
}

// counter stops reading at the limits on size.
type counter struct {
	io.Reader
	opener *opener
	inner  bool
}

func (c *counter) Read(buffer []byte) (int, error) {
	n, err := c.Reader.Read(buffer)
	if c.inner {
		c.opener.unpacked += int64(n)
	} else {
		c.opener.packed += int64(n)
	}
	return n, cmp.Or(c.opener.checkSize(float64(c.opener.unpacked)), err)
}

// randomAccess uses a plain file in place, and holds anything else in memory.
func randomAccess(file, content io.Reader) (*io.SectionReader, error) {
	if whole := plainFile(file); whole != nil {
		return whole, nil
	}
	held, err := io.ReadAll(io.LimitReader(content, maxHeldBytes+1))
	if err == nil && len(held) > maxHeldBytes {
		err = LimitError(fmt.Sprintf("a piped or nested archive may hold %d MB at most; give it as a plain file", maxHeldBytes>>20))
	}
	return io.NewSectionReader(bytes.NewReader(held), 0, int64(len(held))), err
}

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
	declared := 0.0 // the zip reader refuses a member that gives more than it declares
	for _, member := range archive.File {
		declared += float64(member.UncompressedSize64)
	}
	if depth == 0 {
		o.packed = whole.Size()
	}
	switch err := o.checkSize(float64(o.unpacked) + declared); {
	case err != nil:
		return err
	case len(archive.File) > maxMembers:
		return errTooMany
	case has("xl/workbook.xml") && (declared > maxWorkbook || whole.Size() > maxHeldBytes):
		return LimitError(fmt.Sprintf("the workbook is over the limit of %d MB, or %d MB unpacked; save it as CSV", maxHeldBytes>>20, maxWorkbook>>20))
	case has("xl/workbook.xml"):
		o.unpacked += int64(declared)
		return o.openWorkbook(name, whole)
	case has("xl/workbook.bin"), has("content.xml"), has("word/document.xml"):
		return errors.New("it is an office document other than .xlsx; save it as .xlsx or CSV")
	}
	for _, member := range archive.File {
		if member.FileInfo().IsDir() {
			continue
		}
		err := o.openMember(path.Join(name, member.Name), depth, func() (io.ReadCloser, error) {
			if member.Flags&1 != 0 {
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
		if err := o.openMember(path.Join(name, header.Name), depth, func() (io.ReadCloser, error) { return io.NopCloser(archive), nil }); err != nil {
			return err
		}
	}
}

func (o *opener) openMember(name string, depth int, open func() (io.ReadCloser, error)) error {
	if o.members++; o.members > maxMembers {
		return errTooMany
	}
	if disk.IsJunk(name) {
		return nil
	}
	member, err := open()
	if err == nil {
		err = errors.Join(o.open(name, member, depth+1), member.Close())
	}
	if limit := LimitError(""); errors.As(err, &limit) {
		return &MemberError{name, err}
	} else if err != nil {
		o.skipped(&MemberError{name, err})
	}
	return nil
}

func (o *opener) offer(sheet *Sheet) error {
	if err := sheet.readHead(); err != nil {
		return err
	}
	sheet.splitFirstColumn(o.Headings)
	return o.visit(sheet)
}
