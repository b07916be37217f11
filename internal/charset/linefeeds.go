package charset

import (
	"bytes"
	"io"
)

// LineFeeds returns a reader in which every line ends with LF. It converts CR LF, and also CR alone,
// which old Macs write and many serial devices send.
func LineFeeds(text io.Reader) io.Reader { return &lineFeeds{text: text} }

type lineFeeds struct {
	text    io.Reader
	afterCR bool // the last byte read was CR, perhaps at the end of the previous buffer
}

func (f *lineFeeds) Read(buffer []byte) (int, error) {
	n, err := f.text.Read(buffer)
	if !f.afterCR && bytes.IndexByte(buffer[:n], '\r') < 0 {
		return n, err
	}
	kept := buffer[:0]
	for _, b := range buffer[:n] {
		if b == '\r' {
			kept = append(kept, '\n')
		} else if b != '\n' || !f.afterCR {
			kept = append(kept, b)
		}
		f.afterCR = b == '\r'
	}
	return len(kept), err
}
