// Package charset converts text to UTF-8, however it was saved.
//
// Start at [Detect], which finds the encoding. Where nothing marks it, guess.go picks a code page,
// which is one of the older encodings that each serve one group of languages.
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
	// Guessed is true for a code page that was chosen only by the look of the bytes.
	Guessed    bool
	encoding   encoding.Encoding // nil for UTF-8
	markLength int               // of the byte-order mark, in bytes
}

// Detect finds the encoding from the start of a text. It tries, in order: a byte-order mark, the zero bytes of UTF-16,
// valid UTF-8, a declaration in XML or HTML, and last a guess from the bytes above 127.
func Detect(head []byte) Charset {
	if set, found := byMark(head); found {
		return set
	}
	if set, found := byZeroBytes(head); found {
		return set
	}
	if utf8.Valid(head) || mostlyUTF8(head) {
		return Charset{Name: "UTF-8"}
	}
	if set, found := declared(head); found {
		return set
	}
	return guess(head)
}

// byMark finds an encoding of Unicode by its byte-order mark.
func byMark(head []byte) (Charset, bool) {
	for _, marked := range []struct {
		mark, name string
		encoding   encoding.Encoding
	}{
		{"\xef\xbb\xbf", "UTF-8", nil},
		{"\xff\xfe\x00\x00", "UTF-32", utf32.UTF32(utf32.LittleEndian, utf32.IgnoreBOM)},
		{"\x00\x00\xfe\xff", "UTF-32", utf32.UTF32(utf32.BigEndian, utf32.IgnoreBOM)},
		{"\xff\xfe", "UTF-16", unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM)},
		{"\xfe\xff", "UTF-16", unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM)},
	} {
		if bytes.HasPrefix(head, []byte(marked.mark)) {
			return Charset{Name: marked.name, encoding: marked.encoding, markLength: len(marked.mark)}, true
		}
	}
	return Charset{}, false
}

// byZeroBytes finds UTF-16 that has no byte-order mark. In UTF-16 every ASCII character has a zero byte, and those
// bytes are either all at even offsets or all at odd ones.
func byZeroBytes(head []byte) (Charset, bool) {
	const (
		bytesPerZero = 8 // more than one byte in this many must be zero
		imbalance    = 8 // and zeros must be this many times commoner at odd offsets than at even ones, or the reverse
	)
	var zeros [2]int // at even and at odd offsets
	for i := bytes.IndexByte(head, 0); i >= 0 && i < len(head); i++ {
		if head[i] == 0 {
			zeros[i%2]++
		}
	}
	even, odd := zeros[0], zeros[1]
	switch {
	case odd > len(head)/bytesPerZero && odd > imbalance*even:
		return Charset{Name: "UTF-16", encoding: unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM)}, true
	case even > len(head)/bytesPerZero && even > imbalance*odd:
		return Charset{Name: "UTF-16", encoding: unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM)}, true
	}
	return Charset{}, false
}

// Named returns the encoding with a name such as "koi8-r". If the name is empty, the encoding is detected from head,
// the start of the text. A byte-order mark in head overrides the name.
func Named(name string, head []byte) (Charset, error) {
	detected := Detect(head)
	if name == "" || detected.markLength > 0 {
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
		// Package htmlindex has only the names that web pages use. These are the names that Windows and DOS use.
		named = map[string]encoding.Encoding{
			"cp932": shiftJIS.encoding, "cp936": gbk.encoding, "cp949": korean.encoding, "cp950": big5.encoding,
			"cp850": dosWestern.encoding, "ibm850": dosWestern.encoding,
		}[strings.ToLower(name)]
	}
	return Charset{Name: name, encoding: named}, named != nil
}

// declared reads the encoding that XML or HTML names at its start.
// It ignores a declaration of UTF-8 or UTF-16, because the caller has already found that the bytes are neither.
func declared(head []byte) (Charset, bool) {
	const searchedBytes = 1024
	start := strings.ToLower(string(head[:min(len(head), searchedBytes)]))
	if !strings.HasPrefix(strings.TrimSpace(start), "<") {
		return Charset{}, false
	}
	for _, key := range []string{"encoding=", "charset="} {
		_, value, found := strings.Cut(start, key)
		if !found {
			continue
		}
		value = strings.TrimLeft(value, `"'`)
		end := max(strings.IndexAny(value, `"'>; `), 0)
		set, known := byName(value[:end])
		return set, known && !strings.HasPrefix(value, "utf")
	}
	return Charset{}, false
}

// Warning tells the user that a file was read in a guessed code page.
func Warning(codePage string) string {
	return fmt.Sprintf("the file is not UTF-8, and nothing marks its encoding, so it was taken as %s; "+
		"if names look wrong, save it as UTF-8", codePage)
}

// mostlyUTF8 reports whether a text is UTF-8 apart from small faults: a character that is cut off at the end, or a few
// damaged ones among many valid ones.
func mostlyUTF8(head []byte) bool {
	const validPerDamaged = 4 // the fewest valid characters for each damaged one
	valid, damaged := 0, 0    // of the characters beyond ASCII
	for utf8.FullRune(head) {
		r, size := utf8.DecodeRune(head)
		if size > 1 {
			valid++
		} else if r == utf8.RuneError {
			damaged++
		}
		head = head[size:]
	}
	return valid >= validPerDamaged*damaged
}

// Reader decodes a whole text, from its first byte, to UTF-8 without a byte-order mark.
func (c Charset) Reader(r io.Reader) io.Reader {
	_, _ = io.CopyN(io.Discard, r, int64(c.markLength)) // a read error comes again at the next read
	if c.encoding == nil {
		return r
	}
	return c.encoding.NewDecoder().Reader(r)
}

// Decode converts a text to UTF-8 without a byte-order mark. A text that is already UTF-8 is not copied.
func (c Charset) Decode(text []byte) []byte {
	text = text[c.markLength:]
	if c.encoding != nil {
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
