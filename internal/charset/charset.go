// Package charset reads text however it was saved.
package charset

import (
	"bytes"
	"fmt"
	"io"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/htmlindex"
	"golang.org/x/text/encoding/simplifiedchinese"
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

var (
	western  = Charset{Name: "Windows-1252", Guessed: true, encoding: charmap.Windows1252}
	cyrillic = Charset{Name: "Windows-1251", Guessed: true, encoding: charmap.Windows1251}
	gbk      = Charset{Name: "GBK", Guessed: true, encoding: simplifiedchinese.GB18030}
)

// CodePages lists those to try where a guess makes no sense of a text.
func CodePages() []Charset {
	return []Charset{
		western, cyrillic, gbk,
		{Name: "KOI8-R", Guessed: true, encoding: charmap.KOI8R},
		{Name: "IBM866", Guessed: true, encoding: charmap.CodePage866},
		{Name: "IBM850", Guessed: true, encoding: charmap.CodePage850},
		{Name: "Macintosh", Guessed: true, encoding: charmap.Macintosh},
	}
}

// Detect tells the encoding from the start of a text: by its byte-order mark, by its zero bytes,
// by being valid UTF-8, and failing those by how its bytes above 127 lie.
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
	return legacy(head)
}

// Named returns the encoding with a name such as "koi8-r". With no name, or a byte-order mark, it is detected.
func Named(name string, head []byte) (Charset, error) {
	detected := Detect(head)
	if name == "" || detected.mark > 0 {
		return detected, nil
	}
	named, err := htmlindex.Get(name)
	if err != nil {
		return Charset{}, fmt.Errorf("unknown encoding %q; try utf-8, windows-1251, windows-1252 or gbk", name)
	}
	return Charset{Name: name, encoding: named}, nil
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

// legacy tells three code pages apart. Western accents stand alone inside Latin words. Cyrillic words are whole runs
// of bytes from 0xC0 up. Chinese characters are pairs, and about a third of their bytes are below 0xC0.
func legacy(head []byte) Charset {
	latin := func(i int) bool { return i >= 0 && i < len(head) && head[i]|0x20 >= 'a' && head[i]|0x20 <= 'z' }
	var high, low, runs, accents, odd int
	for first, end := 0, 0; first < len(head); first = end + 1 {
		for end = first; end < len(head) && head[end] >= 0x80; end++ {
			if head[end] < 0xc0 {
				low++
			}
		}
		length := end - first
		if length == 0 {
			continue
		}
		high, runs = high+length, runs+1
		if length == 1 || length == 2 && latin(first-1) && latin(end) {
			accents++
		}
		if length%2 == 1 && end < len(head) {
			odd++
		}
	}
	switch {
	case odd*10 <= runs && low*8 >= high && accents*2 <= runs:
		return gbk
	case high >= 2*runs && accents*4 <= 3*runs:
		return cyrillic
	}
	return western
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
