package recorder

import (
	"bufio"
	"bytes"
	"context"
	"errors"
	"io"

	"github.com/drawbar-rail/drawbar/internal/charset"
)

// maxLineBytes is far above any sample's length. It bounds the memory that a line with no end can take.
const maxLineBytes = 64 << 10

// line is one line of the input, or the input's end.
type line struct {
	text []byte
	// tooLong marks a line of more than maxLineBytes. Its text is not kept.
	tooLong bool
	// inputErr is set only on the last value that readLines sends, which has no text. It is io.EOF at an ordinary end.
	inputErr error
}

// readLines reads in the background, so that a read that blocks cannot hold up an interruption.
// A line may end in LF, CR LF or CR.
func readLines(ctx context.Context, input io.Reader) <-chan line {
	lines := make(chan line, 2*maxBatchLines)
	send := func(l line) {
		select {
		case lines <- l:
		case <-ctx.Done():
		}
	}
	go func() {
		reader := bufio.NewReaderSize(charset.LineFeeds(input), maxLineBytes)
		for ctx.Err() == nil {
			text, err := reader.ReadSlice('\n')
			switch {
			case errors.Is(err, bufio.ErrBufferFull):
				send(line{tooLong: true}) // at once, since its end may never come
				for errors.Is(err, bufio.ErrBufferFull) && ctx.Err() == nil {
					_, err = reader.ReadSlice('\n')
				}
			case len(text) > 0:
				send(line{text: bytes.Clone(text)})
			}
			if err != nil && ctx.Err() == nil {
				send(line{inputErr: err})
				return
			}
		}
	}()
	return lines
}
