package recorder

import (
	"bufio"
	"bytes"
	"context"
	"errors"
	"io"

	"github.com/drawbar-rail/drawbar/internal/charset"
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
		reader := bufio.NewReaderSize(charset.LineFeeds(input), longestLine)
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
