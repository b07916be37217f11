package recorder

import (
	"bufio"
	"bytes"
	"context"
	"errors"
	"io"
)

const longestLine = 64 << 10

// line is one of the input, or its end.
type line struct {
	text     []byte
	overlong bool
	end      error
}

func readLines(ctx context.Context, input io.Reader) <-chan line {
	lines := make(chan line, 4096)
	send := func(l line) bool {
		select {
		case lines <- l:
			return true
		case <-ctx.Done():
			return false
		}
	}
	go func() {
		reader := bufio.NewReaderSize(&lineFeeds{Reader: input}, longestLine)
		for {
			text, err := reader.ReadSlice('\n')
			l := line{text: bytes.Clone(text)}
			for errors.Is(err, bufio.ErrBufferFull) {
				l = line{overlong: true}
				_, err = reader.ReadSlice('\n')
			}
			if (len(l.text) > 0 || l.overlong) && !send(l) {
				return
			}
			if err != nil {
				send(line{end: err})
				return
			}
		}
	}()
	return lines
}

// lineFeeds turns CR, which many serial devices send, and CR LF into LF.
type lineFeeds struct {
	io.Reader
	afterReturn bool
}

func (f *lineFeeds) Read(buffer []byte) (int, error) {
	n, err := f.Reader.Read(buffer)
	kept := buffer[:0]
	for _, c := range buffer[:n] {
		if c == '\r' {
			kept = append(kept, '\n')
		} else if c != '\n' || !f.afterReturn {
			kept = append(kept, c)
		}
		f.afterReturn = c == '\r'
	}
	return len(kept), err
}
