package recorder

import (
	"bufio"
	"context"
	"errors"
	"io"
	"log/slog"
	"os"
	"time"

	"github.com/drawbar-rail/drawbar/internal/charset"
	"github.com/drawbar-rail/drawbar/internal/retry"
)

// OpenInput opens a file, or a serial device or named pipe. Those have no end: when one goes away it is opened again.
func OpenInput(ctx context.Context, path string, logger *slog.Logger) (io.ReadCloser, error) {
	info, err := os.Stat(path)
	if err != nil {
		return nil, err
	}
	if info.Mode().IsRegular() || info.IsDir() || path == os.DevNull || path == "/dev/stdin" {
		return os.Open(path)
	}
	reader, writer := io.Pipe()
	go func() {
		trouble := retry.Trouble{Logger: logger, Doing: "reading " + path}
		for pause := time.Duration(0); retry.Pause(ctx, pause); pause = 200 * time.Millisecond {
			device, err := os.Open(path)
			if trouble.Note(ctx, err); err != nil {
				continue
			}
			err = copyLines(writer, device)
			if _ = device.Close(); errors.Is(err, io.ErrClosedPipe) {
				return
			} else if !errors.Is(err, io.EOF) {
				trouble.Note(ctx, err)
			}
		}
	}()
	return reader, nil
}

// copyLines leaves out a last line that was cut off, which could pass for a whole one.
func copyLines(to io.Writer, from io.Reader) error {
	for reader := bufio.NewReaderSize(charset.LineFeeds(from), 2*longestLine); ; {
		text, err := reader.ReadSlice('\n')
		if err == nil || errors.Is(err, bufio.ErrBufferFull) {
			_, err = to.Write(text)
		}
		if err != nil {
			return err
		}
	}
}
