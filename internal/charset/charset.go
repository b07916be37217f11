// Package charset reads text however it was saved.
package charset

import (
	"bytes"
	"fmt"
	"io"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/htmlindex"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
)

// Charset is a text encoding.
type Charset struct {
	Name string
	// Guessed says that the text is in a code page, which nothing marks.
	Guessed  bool
	encoding encoding.Encoding // nil for UTF-8
	mark     int               // bytes of byte-order mark
}

// Detect tells the encoding from the start of a text: by its byte-order mark, by its zero bytes,
// by being valid UTF-8, by what its markup declares, and failing those by how its bytes above 127 lie.
func Detect(head []byte) Charset {
	little, big := unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM), unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM)
	for _, marked := range []struct {
		mark, name string
		encoding   encoding.Encoding
	}{
		{"\xef\xbb\xbf", "UTF-8", nil},
		{"\xff\xfe\x00\x00", "UTF-32", utf32.UTF32(utf32.LittleEndian, utf32.IgnoreBOM)},
		{"\x00\x00\xfe\xff", "UTF-32", utf32.UTF32(utf32.BigEndian, utf32.IgnoreBOM)},
		{"\xff\xfe", "UTF-16", little},
		{"\xfe\xff", "UTF-16", big},
	} {
		if bytes.HasPrefix(head, []byte(marked.mark)) {
			return Charset{Name: marked.name, encoding: marked.encoding, mark: len(marked.mark)}
		}
	}
	var zeros [2]int
	for i := bytes.IndexByte(head, 0); i >= 0 && i < len(head); i++ {
		if head[i] == 0 {
			zeros[i%2]++
		}
	}
	switch {
	case zeros[1] > len(head)/8 && zeros[1] > 8*zeros[0]:
		return Charset{Name: "UTF-16", encoding: little}
	case zeros[0] > len(head)/8 && zeros[0] > 8*zeros[1]:
		return Charset{Name: "UTF-16", encoding: big}
	case utf8.Valid(head) || mostlyUTF8(head):
		return Charset{Name: "UTF-8"}
	}
	if set, found := declared(head); found {
		return set
	}
	return guess(head)
}

// Named returns the encoding with a name such as "koi8-r". With no name, or a byte-order mark, it is detected.
func Named(name string, head []byte) (Charset, error) {
	detected := Detect(head)
	if name == "" || detected.mark > 0 {
		return detected, nil
	}
	named, known := byName(name)
	if !known {
		return Charset{}, fmt.Errorf("unknown encoding %q; try utf-8, windows-1251, windows-1252 or gbk", name)
	}
	return named, nil
}

func byName(name string) (Charset, bool) {
	named, err := htmlindex.Get(name)
	if err != nil {
		// What web pages do not use, or call otherwise than Windows does.
		named = map[string]encoding.Encoding{
			"cp932": shiftJIS.encoding, "cp936": gbk.encoding, "cp949": korean.encoding, "cp950": big5.encoding,
			"cp850": dosWestern.encoding, "ibm850": dosWestern.encoding,
		}[strings.ToLower(name)]
	}
	return Charset{Name: name, encoding: named}, named != nil
}

// declared reads the encoding that XML or HTML names at its start. The text is known to be no Unicode, whatever it says.
func declared(head []byte) (Charset, bool) {
	start := strings.ToLower(string(head[:min(len(head), 1024)]))
	for _, key := range []string{"encoding=", "charset="} {
		if _, value, found := strings.Cut(start, key); found && strings.HasPrefix(strings.TrimSpace(start), "<") {
			value = strings.TrimLeft(value, `"'`)
			set, known := byName(value[:max(strings.IndexAny(value, `"'>; `), 0)])
			return set, known && !strings.HasPrefix(value, "utf")
		}
	}
	return Charset{}, false
}

// Warning is the warning that goes with names which were read in a guessed code page.
func Warning(codePage string) string {
	return fmt.Sprintf("the file is not UTF-8, and nothing marks its encoding, so it was taken as %s; if names look wrong, save it as UTF-8", codePage)
}

// mostlyUTF8 forgives a character cut off at the end, and a few damaged among many sound ones.
func mostlyUTF8(head []byte) bool {
	sound, damaged := 0, 0
	for utf8.FullRune(head) {
		r, size := utf8.DecodeRune(head)
		if size > 1 {
			sound++
		} else if r == utf8.RuneError {
			damaged++
		}
		head = head[size:]
	}
	return damaged*4 <= sound
}

// Reader decodes a whole text, from its first byte, to UTF-8 without a byte-order mark.
func (c Charset) Reader(r io.Reader) io.Reader {
	_, _ = io.CopyN(io.Discard, r, int64(c.mark)) // a fault shows again at the next read
	if c.encoding == nil {
		return r
	}
	return c.encoding.NewDecoder().Reader(r)
}

// Decode converts a text to UTF-8 without a byte-order mark. One that is that already is not copied.
func (c Charset) Decode(text []byte) []byte {
	if text = text[c.mark:]; c.encoding != nil {
		text, _ = c.encoding.NewDecoder().Bytes(text) // a decoder does not fail; it gives U+FFFD
	}
	return text
}

// Decode converts a whole text, in the encoding that is detected.
func Decode(text []byte) []byte { return Detect(text).Decode(text) }

// IsASCII reports whether a text reads the same in every code page.
func IsASCII(text string) bool {
	for i := range len(text) {
		if text[i] >= utf8.RuneSelf {
			return false
		}
	}
	return true
}
